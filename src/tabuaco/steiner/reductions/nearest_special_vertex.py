"""The nearest special vertex test: contract an edge on a short link between two terminals.

Take a path between two terminals in a minimum spanning tree, and the cut that one of its edges
makes in that tree. Every Steiner tree crosses the cut between the two. If each other edge across
it costs as much as the whole path, the path can take its place. This covers the short links test.
Duin and Volgenant (1989), Networks 19.
"""

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Ints, frozen, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heuristics.pruning import Forest, group_of, new_forest, span_forest
from tabuaco.steiner.problem import TERMINAL
from tabuaco.steiner.reductions.graph import ReducedGraph, contract, survivor
from tabuaco.steiner.reductions.interface import Context

# By node, of the tree's edge above it.
_BRANCH = np.dtype(
    [
        ("below", np.float64),  # the distance from the node to the nearest terminal below the edge
        ("second", np.float64),  # likewise by another way
        ("above", np.float64),  # to the nearest beyond the edge
        ("chord", np.float64),  # the cost of the cheapest other edge across its cut
        ("place", np.int64),  # lower than that of every node above it
        ("group", np.uint32),  # union-find, which skips edges whose chord is known
    ],
    align=True,
)


def apply(graph: ReducedGraph, context: Context) -> None:
    nodes, edges = len(graph.prizes), graph.present.nonzero()[0]
    edges = edges[np.argsort(graph.costs[edges], kind="stable")]
    forest, costs = new_forest(nodes), frozen(graph.costs.view())
    span_forest(forest, np.arange(nodes), graph.prizes, edges, graph.ends[edges], costs)
    _test_edges(graph, forest, edges, np.empty(nodes + 1, _BRANCH))
    context.limits.spend(20 * (nodes + len(edges)))


@compiled
def _test_edges(graph: ReducedGraph, forest: Forest, edges: Ints, branches: AnyArray) -> None:
    sky = len(graph.prizes)
    for place in range(sky):
        node = signed(forest.folded[place])
        branch = branches[node]
        branch.below = branch.second = 0.0 if graph.prizes[node] == TERMINAL else np.inf
        branch.above, branch.chord, branch.place, branch.group = np.inf, np.inf, place, node
    _measure_paths(graph, forest, branches)
    for edge in edges:
        one, other = signed(graph.ends[edge, 0]), signed(graph.ends[edge, 1])
        if not (_is_above(forest, one, edge) or _is_above(forest, other, edge)):
            one, other = signed(group_of(branches, one)), signed(group_of(branches, other))
            while one != other:
                if branches[one].place > branches[other].place:
                    one, other = other, one
                branches[one].chord = graph.costs[edge]
                branches[one].group = forest.parts[one].above
                one = signed(group_of(branches, one))
    # A contraction leaves the other edges' cuts as they were, and makes no path longer.
    for node in range(sky):
        length, part = branches[node].below + branches[node].above, forest.parts[node]
        if length <= branches[node].chord and length < np.inf:
            merged, into = survivor(graph, node), survivor(graph, signed(part.above))
            graph.prizes[merged] = TERMINAL
            contract(graph, merged, signed(part.edge), into)
            graph.outdated[into] = graph.tally[0].outdated = True


@called
def _is_above(forest: Forest, node: int, edge: int) -> bool:
    return bool(forest.parts[node].edge == edge and forest.parts[node].above < len(forest.folded))


@called
def _measure_paths(graph: ReducedGraph, forest: Forest, branches: AnyArray) -> None:
    sky = len(graph.prizes)
    for node in forest.folded:
        part = forest.parts[node]
        if part.above != sky:
            parent, way = branches[part.above], branches[node].below + graph.costs[part.edge]
            parent.second = min(parent.second, max(parent.below, way))
            parent.below = min(parent.below, way)
    for node in forest.folded[::-1]:
        part = forest.parts[node]
        if part.above != sky:
            parent, cost = branches[part.above], graph.costs[part.edge]
            aside = parent.second if branches[node].below + cost == parent.below else parent.below
            branches[node].above = cost + min(aside, parent.above)
