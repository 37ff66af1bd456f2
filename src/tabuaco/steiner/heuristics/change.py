"""A change to a tree that is under way: what was cut, and what has grown in its place.

A change works on parts. A part is either a piece that the cuts have left of the tree, or a single
node outside the tree, and goes by the number of one of its nodes. A wave is one search that joins
parts by paths: see `construction.py`. A part is loose until a wave takes it in.
"""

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
        ("distance", np.float64),  # from the parts that the wave `seen` has taken in
        ("seen", np.int64),  # the last wave that reached the node
        ("wave", np.int64),  # of a part: the wave that took it in; 0 while it is loose
        ("via", np.uint32),  # the arc by which a search came
        ("group", np.uint32),  # the node's part in the change, or NONE
        ("next", np.uint32),  # in the list of its part's nodes, which starts at the group
        ("unexplored", np.int32),  # of a piece: how many of its labelled nodes wait for their turn
        ("is_freed", np.bool_),
    ],
    align=True,
)
_STATE = np.dtype(
    [
        ("work", np.int64),  # arcs and nodes looked at, ever
        ("wave", np.int64),  # the number of the latest, from 1
        ("cut_count", np.int64),
        ("freed_count", np.int64),
        ("labelled_count", np.int64),
        ("radius", np.float64),  # no longer path is sought
        ("temperature", np.float64),  # the mean of the losses that a repair accepts
        ("dearest", np.float64),  # the highest cost of an edge that has grown
        ("trunk", np.uint32),  # the piece that stays put, and that the others seek
        ("rest", np.uint32),  # the piece of the tree's unlabelled nodes; NONE if unknown
        ("banned_edge", np.uint32),  # the repair may not use it
        ("banned_node", np.uint32),  # the repair may not use it
        ("wanted_node", np.uint32),  # the repair must try to join it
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
    offers: Heap  # of the edges that may join the parts
    forest: Forest  # of the parts


def new_change(graph: SortedGraph) -> Change:
    node_count = len(graph.prizes)
    sites = np.zeros(node_count, _SITE)
    sites["group"] = NONE
    return Change(
        state=np.zeros(1, _STATE),
        sites=sites,
        cut=np.zeros(node_count, np.uint32),
        freed=np.zeros(node_count, np.uint32),
        labelled=np.zeros(node_count, np.uint32),
        frontier=new_heap(node_count),
        offers=new_heap(len(graph.costs)),
        forest=new_forest(node_count),
    )


@called
def begin_change(change: Change) -> None:
    """Forget the last change, in time proportional to its size."""
    state = change.state[0]
    for place in range(state.labelled_count):
        change.sites[change.labelled[place]].group = NONE
    for place in range(state.freed_count):
        change.sites[change.freed[place]].is_freed = False
    state.cut_count = state.freed_count = state.labelled_count = 0
    change.forest.size[0] = 0
    state.radius = state.dearest = 0.0
    state.trunk = state.rest = NONE
    state.banned_edge = state.banned_node = state.wanted_node = NONE
    state.work += 1


@called
def cut_edge(graph: SortedGraph, tree: DynamicTree, change: Change, arc: int) -> None:
    """Take the arc's edge out of the tree. New paths may be longer by what that saves."""
    state = change.state[0]
    unlink(graph, tree, arc)
    change.cut[state.cut_count] = arc
    state.cut_count += 1
    state.radius += graph.arcs[arc].cost


@called
def free_node(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> None:
    """Take the node out of the tree, with its edges."""
    state = change.state[0]
    tree.holds[node] = False
    change.sites[node].is_freed = True
    change.freed[state.freed_count] = node
    state.freed_count += 1
    state.radius += graph.node_costs[node]
    while tree.first[node] != NONE:
        cut_edge(graph, tree, change, tree.first[node])


@called
def trim_stumps(graph: SortedGraph, tree: DynamicTree, change: Change) -> None:
    """Free the paths that lead to no prize since the cuts."""
    place = 0
    while place < change.state[0].cut_count:  # Freeing a node adds to the cuts.
        arc = graph.arcs[change.cut[place]]
        for end in (arc.tail, arc.head):
            if tree.holds[end] and not graph.prizes[end] and is_leaf(tree, end):
                free_node(graph, tree, change, end)
        place += 1


@called
def label_node(change: Change, node: int, group: int) -> None:
    """Note the node's part, and list the node so that the next change can forget it."""
    state = change.state[0]
    site = change.sites[node]
    site.group = group
    site.next = NONE
    site.wave = 0
    change.labelled[state.labelled_count] = node
    state.labelled_count += 1


@called
def add_node(graph: SortedGraph, change: Change, node: int) -> None:
    """Make a node outside the tree a loose part of the change."""
    label_node(change, node, node)
    add_part(change.forest, node, graph.prizes[node] - graph.node_costs[node])


@called
def part_of(tree: DynamicTree, change: Change, node: int) -> int:
    """Return the node's part, or NONE if it has none or its piece is unknown."""
    group: int = change.sites[node].group
    if group == NONE and tree.holds[node]:
        group = change.state[0].rest
    return group
