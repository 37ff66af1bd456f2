"""A change to a tree that is under way: what was cut, and what has grown in its place."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Indices
from tabuaco.kernels.compiling import called
from tabuaco.steiner.heap import Heap, new_heap
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree, is_leaf, unlink
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph
from tabuaco.steiner.heuristics.pruning import Forest, add_part, new_forest

_SITE = np.dtype(
    [
        ("distance", np.float64),  # from the part that grows, if `seen` by its wave
        ("seen", np.int64),
        ("wave", np.int64),  # of a part: the wave that took it in; 0 while it is loose
        ("via", np.uint32),  # the arc by which a search came
        ("group", np.uint32),  # the node's part in the change, or NONE
        ("next", np.uint32),  # in the list of its part's nodes, which starts at the group
        ("unexplored", np.int32),  # of a piece: how many of its labelled nodes wait for their turn
        ("freed", np.bool_),
    ],
    align=True,
)
_STATE = np.dtype(
    [
        ("work", np.int64),  # arcs and nodes looked at, ever
        ("wave", np.int64),
        ("cut", np.int64),  # this and the next two: the lengths of the lists
        ("freed", np.int64),
        ("labelled", np.int64),
        ("radius", np.float64),  # no longer path is sought
        ("temperature", np.float64),  # the mean of the losses that a repair accepts
        ("dearest", np.float64),  # the highest cost of an edge that has grown
        ("trunk", np.uint32),  # the piece that stays put, and that the others seek
        ("rest", np.uint32),  # the piece of the tree's unlabelled nodes; NONE if unknown
        ("banned_edge", np.uint32),
        ("banned_node", np.uint32),
        ("wanted_node", np.uint32),
    ],
    align=True,
)


class Change(NamedTuple):
    state: AnyArray  # one _STATE record
    sites: AnyArray  # by node
    cut: Indices  # arcs taken out of the tree
    freed: Indices  # nodes taken out of it
    labelled: Indices  # nodes that have a part
    frontier: Heap  # of nodes
    offers: Heap  # of edges
    forest: Forest


def new_change(graph: SortedGraph) -> Change:
    nodes = len(graph.prizes)
    state, sites = np.zeros(1, _STATE), np.zeros(nodes, _SITE)
    sites["group"] = NONE
    cut, freed, labelled = np.zeros((3, nodes), np.uint32)
    heaps = new_heap(nodes), new_heap(len(graph.costs))
    return Change(state, sites, cut, freed, labelled, *heaps, new_forest(nodes))


@called
def begin(change: Change) -> None:
    """Forget the last change."""
    state = change.state[0]
    for at in range(state.labelled):
        change.sites[change.labelled[at]].group = NONE
    for at in range(state.freed):
        change.sites[change.freed[at]].freed = False
    state.cut = state.freed = state.labelled = change.forest.size[0] = 0
    state.radius = state.dearest = 0.0
    state.trunk = state.rest = state.banned_edge = state.banned_node = state.wanted_node = NONE
    state.work += 1


@called
def cut(graph: SortedGraph, tree: DynamicTree, change: Change, arc: int) -> None:
    state = change.state[0]
    unlink(graph, tree, arc)
    change.cut[state.cut] = arc
    state.cut += 1
    state.radius += graph.arcs[arc].cost


@called
def free(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> None:
    """Take the node out of the tree, with its edges."""
    state = change.state[0]
    tree.holds[node], change.sites[node].freed = False, True
    change.freed[state.freed] = node
    state.freed += 1
    while tree.first[node] != NONE:
        cut(graph, tree, change, tree.first[node])


@called
def trim(graph: SortedGraph, tree: DynamicTree, change: Change) -> None:
    """Free the stumps that the cuts left: paths that now lead to no prize."""
    at = 0
    while at < change.state[0].cut:
        arc = graph.arcs[change.cut[at]]
        for end in (arc.tail, arc.head):
            if tree.holds[end] and not graph.prizes[end] and is_leaf(tree, end):
                free(graph, tree, change, end)
        at += 1


@called
def label(change: Change, node: int, group: int) -> None:
    state, site = change.state[0], change.sites[node]
    site.group, site.next, site.wave = group, NONE, 0
    change.labelled[state.labelled] = node
    state.labelled += 1


@called
def add_node(graph: SortedGraph, change: Change, node: int) -> None:
    """A node outside the tree becomes a loose part of the change."""
    label(change, node, node)
    add_part(change.forest, node, graph.prizes[node])


@called
def part_of(tree: DynamicTree, change: Change, node: int) -> int:
    group: int = change.sites[node].group
    return change.state[0].rest if group == NONE and tree.holds[node] else group
