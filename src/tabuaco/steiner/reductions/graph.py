"""A subproblem as reductions edit it, and the edits that they can make."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Indices, Ints, frozen, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.problem import NO_ROOT, TERMINAL, new_problem, signed_prizes
from tabuaco.steiner.subproblem import History, Subproblem

NONE = -1
_NOTHING = np.zeros(0, np.int64)
_TALLY = np.dtype(
    [
        ("paid", np.float64),  # the offset: costs and prizes that no tree can avoid any more
        ("removed", np.int64),  # nodes and edges, less the edges that were added
        ("edges", np.int64),  # this and the next two: how many have been used, ever
        ("parts", np.int64),
        ("ids", np.int64),
        ("needs_rebuilding", np.bool_),  # before the next test, because some node is outdated
    ],
    align=True,
)


class ReducedGraph(NamedTuple):
    """A graph under reduction. Arcs keep their places, and there is room to double the edges."""

    tally: AnyArray  # one _TALLY record
    first: Indices
    head: Indices
    twin: Indices
    edge: Indices
    ends: Ints
    costs: Floats
    is_edge_present: Flags
    prizes: Floats  # by node; a negative one is the node's cost
    fixed_root: int  # that of a directed graph, or NO_ROOT
    successor: Ints  # by node: itself while it is there, the node that it was merged into, or NONE
    is_outdated: Flags  # by node: it has gained edges that its arcs do not list
    ids: Ints  # by element, as in a subproblem
    parts: Ints  # what the subproblem's history gains


def editable(sub: Subproblem) -> ReducedGraph:
    """Copy a subproblem into a graph that reductions can edit."""
    problem = sub.problem
    arcs = problem.arcs
    node_count = len(problem.prizes)
    edge_count = len(problem.costs)
    return ReducedGraph(
        tally=np.array([(sub.offset, 0, edge_count, 0, sub.id_count, False)], _TALLY),
        first=arcs.first,
        head=arcs.head.copy(),
        twin=arcs.twin.copy(),
        edge=arcs.edge.copy(),
        ends=np.concatenate([problem.edges, problem.edges]),
        costs=np.concatenate([problem.costs, problem.costs]),
        is_edge_present=np.arange(2 * edge_count) < edge_count,
        prizes=signed_prizes(problem),
        fixed_root=problem.root if problem.directed else NO_ROOT,
        successor=np.arange(node_count),
        is_outdated=np.zeros(node_count, bool),
        ids=np.concatenate([sub.ids, sub.ids[node_count:]]),
        parts=np.empty((node_count + 4 * edge_count, 2), np.int64),
    )


def rebuilt(graph: ReducedGraph, sub: Subproblem) -> Subproblem:
    """Make a subproblem of what is left of `editable(sub)`. The graph cannot be used afterwards."""
    tally = graph.tally[0]
    new_number = np.full(len(graph.prizes), NO_ROOT)
    node_count, edge_count = _renumber(graph, new_number)
    prizes = graph.prizes[:node_count].copy()
    ids = graph.ids[: node_count + edge_count].copy()
    root = NO_ROOT
    if graph.fixed_root != NO_ROOT:
        root = int(new_number[graph.fixed_root])
    elif node_count > 0 and prizes.max() == TERMINAL:
        root = int(prizes.argmax())
    node_costs = None
    if sub.problem.node_costs is not None:
        node_costs = np.maximum(-prizes, 0)
        prizes = np.maximum(prizes, 0)
    problem = new_problem(
        edges=graph.ends[:edge_count].copy(),
        costs=graph.costs[:edge_count].copy(),
        prizes=prizes,
        root=root,
        origin=frozen(ids[node_count:]),
        directed=sub.problem.directed,
        node_costs=node_costs,
    )
    history = History(graph.parts[: tally["parts"]].copy(), sub.history)
    return Subproblem(problem, float(tally["paid"]), ids, int(tally["ids"]), history)


def make_terminals(graph: ReducedGraph, nodes: Ints) -> None:
    """Let every tree hold these nodes, and so pay their costs."""
    graph.tally["paid"] -= np.minimum(graph.prizes[nodes], 0).sum()
    graph.prizes[nodes] = TERMINAL


def delete_nodes(graph: ReducedGraph, nodes: Ints) -> None:
    _delete_all(graph, nodes, _NOTHING)


def delete_edges(graph: ReducedGraph, edges: Ints) -> None:
    _delete_all(graph, _NOTHING, edges)


@compiled
def _delete_all(graph: ReducedGraph, nodes: Ints, edges: Ints) -> None:
    for node in nodes:
        delete_node(graph, node)
    for edge in edges:
        delete_edge(graph, edge)


@compiled
def _renumber(graph: ReducedGraph, new_number: Ints) -> tuple[int, int]:
    """Move what is left to the front of its arrays, and return how many nodes and edges that is.

    Edges that have become loops go.
    """
    old_node_count = len(new_number)
    node_count = 0
    for node in range(old_node_count):
        if graph.successor[node] == node:
            new_number[node] = node_count
            graph.prizes[node_count] = graph.prizes[node]
            graph.ids[node_count] = graph.ids[node]
            node_count += 1
    edge_count = 0
    for edge in range(graph.tally[0].edges):
        if not graph.is_edge_present[edge]:
            continue
        one = survivor(graph, graph.ends[edge, 0])
        other = survivor(graph, graph.ends[edge, 1])
        if one != other:
            graph.ends[edge_count, 0] = new_number[one]
            graph.ends[edge_count, 1] = new_number[other]
            graph.costs[edge_count] = graph.costs[edge]
            graph.ids[node_count + edge_count] = graph.ids[old_node_count + edge]
            edge_count += 1
    return node_count, edge_count


@called
def survivor(graph: ReducedGraph, node: int) -> int:
    """Return the node itself, or the one into which it has been merged."""
    while graph.successor[node] != node:
        graph.successor[node] = graph.successor[graph.successor[node]]
        node = graph.successor[node]
    return node


@called
def is_present(graph: ReducedGraph, arc: int) -> bool:
    return bool(graph.is_edge_present[graph.edge[arc]])


@called
def node_cost(graph: ReducedGraph, node: int) -> float:
    return float(max(-graph.prizes[node], 0.0))


@called
def mark_outdated(graph: ReducedGraph, node: int) -> None:
    """Note that the node's arcs no longer list all its edges, so that no test relies on them."""
    graph.is_outdated[node] = True
    graph.tally[0].needs_rebuilding = True


@called
def delete_edge(graph: ReducedGraph, edge: int) -> None:
    """Delete the edge, unless it has gone already."""
    graph.tally[0].removed += graph.is_edge_present[edge]
    graph.is_edge_present[edge] = False


@called
def delete_node(graph: ReducedGraph, node: int) -> None:
    """Delete the node and its edges. Every tree now forgoes its prize."""
    for arc in range(graph.first[node], graph.first[node + 1]):
        delete_edge(graph, signed(graph.edge[arc]))
    graph.tally[0].paid += max(graph.prizes[node], 0.0)
    graph.tally[0].removed += 1
    graph.prizes[node] = 0.0
    graph.successor[node] = NONE


@called
def contract(graph: ReducedGraph, node: int, edge: int, into: int) -> None:
    """Merge the node and one of its edges, which its prize must pay for, into the other end."""
    cost = graph.costs[edge]
    gain = graph.prizes[node] - cost
    # As far as the gain offsets a cost of the other end, a tree pays it with that end or without.
    graph.tally[0].paid += cost + min(gain, node_cost(graph, into))
    graph.tally[0].removed += 2
    graph.prizes[into] += gain
    graph.prizes[node] = 0.0
    graph.successor[node] = into
    graph.is_edge_present[edge] = False
    add_part(graph, node, into)
    add_part(graph, len(graph.prizes) + edge, into)


@called
def add_edge(graph: ReducedGraph, one_arc: int, other_arc: int) -> None:
    """Add an edge that stands for two arcs out of one node, and for that node.

    It leads from the first arc's head to the second's.
    """
    tally = graph.tally[0]
    node_count = len(graph.prizes)
    edge = tally.edges
    element = node_count + edge
    middle_node = signed(graph.head[graph.twin[one_arc]])
    graph.costs[edge] = node_cost(graph, middle_node)
    graph.is_edge_present[edge] = True
    graph.ids[element] = tally.ids
    tally.edges += 1
    tally.ids += 1
    tally.removed -= 1
    for side, arc in enumerate((one_arc, other_arc)):
        graph.ends[edge, side] = graph.head[arc]
        graph.costs[edge] += graph.costs[graph.edge[arc]]
        mark_outdated(graph, signed(graph.head[arc]))
        add_part(graph, node_count + graph.edge[arc], element)
    add_part(graph, middle_node, element)


@called
def add_part(graph: ReducedGraph, part: int, element: int) -> None:
    """Record that the element also stands for the part from now on."""
    row = graph.tally[0].parts
    graph.parts[row, 0] = graph.ids[part]
    graph.parts[row, 1] = graph.ids[element]
    graph.tally[0].parts += 1


@called
def two_cheapest_arcs(graph: ReducedGraph, node: int) -> tuple[int, int]:
    """Return the node's cheapest arc and its second cheapest, with NONE for any that it lacks."""
    cheapest = second = NONE
    cheapest_cost = second_cost = np.inf
    for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
        cost = graph.costs[graph.edge[arc]]
        if cost < second_cost and is_present(graph, arc):
            if cost < cheapest_cost:
                second = cheapest
                second_cost = cheapest_cost
                cheapest = arc
                cheapest_cost = cost
            else:
                second = arc
                second_cost = cost
    return cheapest, second
