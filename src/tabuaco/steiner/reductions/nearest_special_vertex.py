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
from tabuaco.steiner.reductions.graph import ReducedGraph, contract, mark_outdated, survivor
from tabuaco.steiner.reductions.interface import Context

# Each node has a record for the spanning tree's edge to its parent. Distances run along that tree.
_TREE_EDGE = np.dtype(
    [
        ("below", np.float64),  # from the node to the nearest terminal at or below it
        ("second_below", np.float64),  # the same, by another child than the nearest
        ("above", np.float64),  # from the node over the edge to the nearest terminal beyond it
        ("chord", np.float64),  # the cost of the cheapest other edge across its cut
        ("place", np.int64),  # lower than that of every node above it
        ("group", np.uint32),  # for union-find, which skips the edges whose chords are known
    ],
    align=True,
)


def apply(graph: ReducedGraph, context: Context) -> None:
    """Find a minimum spanning forest, and test each of its edges."""
    node_count = len(graph.prizes)
    edges = graph.is_edge_present.nonzero()[0]
    edges = edges[np.argsort(graph.costs[edges], kind="stable")]
    forest = new_forest(node_count)
    costs = frozen(graph.costs.view())  # a writable array would compile the kernel a second time
    span_forest(forest, np.arange(node_count), graph.prizes, edges, graph.ends[edges], costs)
    _test_edges(graph, forest, edges, np.empty(node_count + 1, _TREE_EDGE))
    context.limits.spend(20 * (node_count + len(edges)))


@compiled
def _test_edges(graph: ReducedGraph, forest: Forest, edges: Ints, records: AnyArray) -> None:
    """Contract each edge of the forest whose path is no longer than its cheapest chord."""
    node_count = len(graph.prizes)
    for place in range(node_count):
        node = signed(forest.folded[place])
        record = records[node]
        record.below = record.second_below = 0.0 if graph.prizes[node] == TERMINAL else np.inf
        record.above = record.chord = np.inf
        record.place = place
        record.group = node
    _measure_paths(graph, forest, records)
    _find_chords(graph, forest, edges, records)

    # A contraction leaves the other edges' cuts as they were, and makes no path longer.
    for node in range(node_count):
        path_length = records[node].below + records[node].above
        lies_between_terminals = path_length < np.inf
        if lies_between_terminals and path_length <= records[node].chord:
            part = forest.parts[node]
            merged = survivor(graph, node)
            into = survivor(graph, signed(part.parent))
            graph.prizes[merged] = TERMINAL  # some best tree holds the edge, and so its ends
            contract(graph, merged, signed(part.edge), into)
            mark_outdated(graph, into)


@called
def _measure_paths(graph: ReducedGraph, forest: Forest, records: AnyArray) -> None:
    """Find the distances to the nearest terminals: below from the leaves up, above from the top."""
    virtual_root = len(graph.prizes)
    for node in forest.folded:
        part = forest.parts[node]
        if part.parent != virtual_root:
            parent = records[part.parent]
            by_this_child = records[node].below + graph.costs[part.edge]
            parent.second_below = min(parent.second_below, max(parent.below, by_this_child))
            parent.below = min(parent.below, by_this_child)
    for node in forest.folded[::-1]:
        part = forest.parts[node]
        if part.parent != virtual_root:
            parent = records[part.parent]
            cost = graph.costs[part.edge]
            is_nearest_child = records[node].below + cost == parent.below
            by_other_child = parent.second_below if is_nearest_child else parent.below
            records[node].above = cost + min(by_other_child, parent.above)


@called
def _find_chords(graph: ReducedGraph, forest: Forest, edges: Ints, records: AnyArray) -> None:
    """Give each edge of the forest the cost of the cheapest other edge across its cut.

    An edge outside the forest crosses the cuts of all edges on the forest's path between its ends.
    `edges` ascend by cost, so the first that crosses a cut is the cheapest.
    """
    for edge in edges:
        one = signed(graph.ends[edge, 0])
        other = signed(graph.ends[edge, 1])
        if _leads_to_parent(forest, one, edge) or _leads_to_parent(forest, other, edge):
            continue
        one = signed(group_of(records, one))
        other = signed(group_of(records, other))
        while one != other:
            if records[one].place > records[other].place:
                one, other = other, one
            records[one].chord = graph.costs[edge]
            records[one].group = forest.parts[one].parent
            one = signed(group_of(records, one))


@called
def _leads_to_parent(forest: Forest, node: int, edge: int) -> bool:
    part = forest.parts[node]
    has_real_parent = part.parent < len(forest.folded)
    return bool(has_real_parent and part.edge == edge)
