"""Tell apart the pieces that a cut tree has fallen into, without walking the largest."""

import numpy as np

from tabuaco.kernels.compiling import called
from tabuaco.steiner.heuristics.change import Change, label
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph
from tabuaco.steiner.heuristics.pruning import add_part, group_of


@called
def find_pieces(graph: SortedGraph, tree: DynamicTree, change: Change, horizon: int) -> bool:
    """Make each piece a part of the change. False if they cannot be told apart nearby.

    One breadth-first search spreads from all cuts. It ends when all pieces but one have been seen
    whole, and that one, the trunk, owns all other nodes. Or it ends after `horizon` nodes. A piece
    that was not seen whole has no known worth, so it counts as a terminal.
    """
    state, sites = change.state[0], change.sites
    for at in range(state.cut):
        arc = graph.arcs[change.cut[at]]
        _enter(tree, change, arc.tail)
        _enter(tree, change, arc.head)
    if not state.cut:
        _enter(tree, change, tree.handle[0])
    pieces = 1 + state.cut - state.freed  # a forest has as many as it has more nodes than edges
    unfinished, explored = pieces, 0
    while unfinished > 1 and explored < horizon:
        unfinished -= _explore(graph, tree, change, change.labelled[explored])
        explored += 1
    state.work += 4 * state.labelled
    for at in range(explored, state.labelled):
        if unfinished == 1:
            state.rest = group_of(sites, change.labelled[explored])
            sites[group_of(sites, change.labelled[at])].group = state.rest
    _add_pieces(graph, change)
    for at in range(explored, state.labelled):
        state.trunk = sites[change.labelled[at]].group
        change.forest.parts[state.trunk].prizes = np.inf
    return bool(change.forest.size[0] == pieces)


@called
def _enter(tree: DynamicTree, change: Change, node: int) -> None:
    site = change.sites[node]
    if tree.holds[node] and site.group == NONE:
        label(change, node, node)
        site.unexplored, site.via = 1, NONE


@called
def _explore(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> bool:
    """Label the node's neighbours. True if its piece has now been seen whole."""
    sites = change.sites
    piece, arc = group_of(sites, node), tree.first[node]
    while arc != NONE:
        other = graph.arcs[arc].head
        if sites[other].group == NONE:
            label(change, other, piece)
            sites[other].via = arc
            sites[piece].unexplored += 1
        elif group_of(sites, other) != piece:  # the same piece, entered from another cut
            met = sites[group_of(sites, other)]
            met.group = piece
            sites[piece].unexplored += met.unexplored
        arc = tree.after[arc]
    sites[piece].unexplored -= 1
    return bool(sites[piece].unexplored == 0)


@called
def _add_pieces(graph: SortedGraph, change: Change) -> None:
    sites, labelled = change.sites, change.state[0].labelled
    for at in range(labelled):
        if sites[change.labelled[at]].group == change.labelled[at]:
            add_part(change.forest, change.labelled[at], 0.0)
    for at in range(labelled):
        node = change.labelled[at]
        site, piece = sites[node], group_of(sites, node)
        site.group = piece
        if node != piece:
            site.next, sites[piece].next = sites[piece].next, node
        change.forest.parts[piece].prizes += graph.prizes[node]
        if site.via != NONE:
            change.forest.parts[piece].held += graph.arcs[site.via].cost
