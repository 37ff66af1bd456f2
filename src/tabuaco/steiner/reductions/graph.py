"""A subproblem as reductions edit it, and the edits that they can make."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Indices, Ints, frozen, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, new_problem
from tabuaco.steiner.subproblem import History, Subproblem

NONE = -1
_TALLY = np.dtype(
    [
        ("paid", np.float64),
        ("removed", np.int64),  # nodes and edges, less the edges that were added
        ("edges", np.int64),  # this and the next two: how many have been used, ever
        ("parts", np.int64),
        ("ids", np.int64),
        ("outdated", np.bool_),  # some node is, so the graph must be rebuilt before the next test
    ],
    align=True,
)


class ReducedGraph(NamedTuple):
    """Arcs keep their places. The arrays by edge have room for as many edges again."""

    tally: AnyArray  # one _TALLY record
    first: Indices
    head: Indices
    twin: Indices
    edge: Indices
    ends: Ints
    costs: Floats
    present: Flags  # by edge
    prizes: Floats
    successor: Ints  # by node: itself while it is there, the node that it was merged into, or NONE
    outdated: Flags  # by node: it has gained edges that its arcs do not list
    ids: Ints
    parts: Ints  # what the subproblem's history gains


def editable(sub: Subproblem) -> ReducedGraph:
    problem, arcs = sub.problem, sub.problem.arcs
    nodes, edges = len(problem.prizes), len(problem.costs)
    return ReducedGraph(
        tally=np.array([(sub.offset, 0, edges, 0, sub.id_count, False)], _TALLY),
        first=arcs.first,
        head=arcs.head.copy(),
        twin=arcs.twin.copy(),
        edge=arcs.edge.copy(),
        ends=np.concatenate([problem.edges, problem.edges]),
        costs=np.concatenate([problem.costs, problem.costs]),
        present=np.arange(2 * edges) < edges,
        prizes=problem.prizes.copy(),
        successor=np.arange(nodes),
        outdated=np.zeros(nodes, bool),
        ids=np.concatenate([sub.ids, sub.ids[nodes:]]),
        parts=np.empty((nodes + 4 * edges, 2), np.int64),
    )


def rebuilt(graph: ReducedGraph, sub: Subproblem) -> Subproblem:
    """The subproblem of the elements that are still there, numbered afresh. It ends the graph."""
    tally = graph.tally[0]
    nodes, edges = _renumber(graph, np.empty(len(graph.prizes), np.int64))
    prizes, ids = graph.prizes[:nodes].copy(), graph.ids[: nodes + edges].copy()
    root = int(prizes.argmax()) if nodes and prizes.max() == TERMINAL else NO_ROOT
    ends, costs = graph.ends[:edges].copy(), graph.costs[:edges].copy()
    problem = new_problem(ends, costs, prizes, root, frozen(ids[nodes:]))
    history = History(graph.parts[: tally["parts"]].copy(), sub.history)
    return Subproblem(problem, float(tally["paid"]), ids, int(tally["ids"]), history)


@compiled
def _renumber(graph: ReducedGraph, number: Ints) -> tuple[int, int]:
    """Move what is there to the front of its arrays. Edges that have become loops go."""
    nodes = edges = 0
    for node in range(len(number)):
        if graph.successor[node] == node:
            number[node], graph.prizes[nodes] = nodes, graph.prizes[node]
            graph.ids[nodes] = graph.ids[node]
            nodes += 1
    for edge in range(graph.tally[0].edges):
        if graph.present[edge]:
            one, other = survivor(graph, graph.ends[edge, 0]), survivor(graph, graph.ends[edge, 1])
            graph.ends[edges, 0], graph.ends[edges, 1] = number[one], number[other]
            graph.costs[edges] = graph.costs[edge]
            graph.ids[nodes + edges] = graph.ids[len(number) + edge]
            edges += one != other
    return nodes, edges


@called
def survivor(graph: ReducedGraph, node: int) -> int:
    """The node itself, or the one into which it has been merged."""
    while graph.successor[node] != node:
        graph.successor[node] = graph.successor[graph.successor[node]]
        node = graph.successor[node]
    return node


@called
def is_there(graph: ReducedGraph, arc: int) -> bool:
    return bool(graph.present[graph.edge[arc]])


@called
def delete_edge(graph: ReducedGraph, edge: int) -> None:
    graph.tally[0].removed += graph.present[edge]
    graph.present[edge] = False


@called
def delete_node(graph: ReducedGraph, node: int) -> None:
    """With its edges. Its prize is forgone."""
    for arc in range(graph.first[node], graph.first[node + 1]):
        delete_edge(graph, signed(graph.edge[arc]))
    graph.tally[0].paid += graph.prizes[node]
    graph.tally[0].removed += 1
    graph.prizes[node], graph.successor[node] = 0.0, NONE


@called
def contract(graph: ReducedGraph, node: int, edge: int, into: int) -> None:
    """Merge the node and one of its edges, which its prize must pay for, into the other end."""
    cost = graph.costs[edge]
    graph.tally[0].paid += cost
    graph.tally[0].removed += 2
    graph.prizes[into] += graph.prizes[node] - cost
    graph.prizes[node], graph.successor[node], graph.present[edge] = 0.0, into, False
    add_part(graph, node, into)
    add_part(graph, len(graph.prizes) + edge, into)


@called
def add_edge(graph: ReducedGraph, one_arc: int, other_arc: int) -> None:
    """Add an edge that stands for two arcs out of one node, and for that node."""
    tally, nodes = graph.tally[0], len(graph.prizes)
    edge = tally.edges
    graph.costs[edge], graph.present[edge], graph.ids[nodes + edge] = 0.0, True, tally.ids
    tally.edges, tally.ids, tally.removed = edge + 1, tally.ids + 1, tally.removed - 1
    for side, arc in enumerate((one_arc, other_arc)):
        graph.ends[edge, side] = graph.head[arc]
        graph.costs[edge] += graph.costs[graph.edge[arc]]
        graph.outdated[graph.head[arc]] = tally.outdated = True
        add_part(graph, nodes + graph.edge[arc], nodes + edge)
    add_part(graph, signed(graph.head[graph.twin[one_arc]]), nodes + edge)


@called
def add_part(graph: ReducedGraph, part: int, element: int) -> None:
    """From now on the element also stands for the part."""
    row = graph.tally[0].parts
    graph.parts[row, 0], graph.parts[row, 1] = graph.ids[part], graph.ids[element]
    graph.tally[0].parts += 1


@compiled
def delete_all(graph: ReducedGraph, nodes: Ints, edges: Ints) -> None:
    for node in nodes:
        delete_node(graph, node)
    for edge in edges:
        delete_edge(graph, edge)


@called
def two_cheapest_arcs(graph: ReducedGraph, node: int) -> tuple[int, int]:
    """As far as the node has them; else NONE."""
    cheap, dear, least, second = NONE, NONE, np.inf, np.inf
    for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
        cost = graph.costs[graph.edge[arc]]
        if cost < second and is_there(graph, arc):
            if cost < least:
                cheap, dear, least, second = arc, cheap, cost, least
            else:
                dear, second = arc, cost
    return cheap, dear
