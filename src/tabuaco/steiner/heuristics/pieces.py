"""Tell apart the pieces that a cut tree has fallen into, without walking the largest."""

import numpy as np

from tabuaco.kernels.compiling import called
from tabuaco.steiner.heuristics.change import Change, label_node
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph
from tabuaco.steiner.heuristics.pruning import add_part, group_of


@called
def find_pieces(graph: SortedGraph, tree: DynamicTree, change: Change, horizon: int) -> bool:
    """Make each piece a part of the change. Return False if they cannot be told apart nearby.

    One breadth-first search spreads from all cuts. It ends when all pieces but one have been seen
    whole, and that one, the trunk, owns all other nodes. Or it ends after `horizon` nodes. A piece
    that was not seen whole has no known worth, so it counts as a terminal.
    """
    state = change.state[0]
    sites = change.sites
    for place in range(state.cut_count):
        arc = graph.arcs[change.cut[place]]
        _start_piece(tree, change, arc.tail)
        _start_piece(tree, change, arc.head)
    if not state.cut_count:
        _start_piece(tree, change, tree.any_node[0])

    # A forest has as many pieces as it has more nodes than edges.
    piece_count = 1 + state.cut_count - state.freed_count
    unfinished = piece_count
    explored = 0  # the list of labelled nodes serves as the search's queue
    while unfinished > 1 and explored < horizon:
        if _explore(graph, tree, change, change.labelled[explored]):
            unfinished -= 1
        explored += 1
    state.work += 4 * state.labelled_count

    if unfinished == 1 and explored < state.labelled_count:
        # All nodes that still wait lie in the one unfinished piece, whichever cut they came from.
        state.rest = group_of(sites, change.labelled[explored])
        for place in range(explored, state.labelled_count):
            sites[group_of(sites, change.labelled[place])].group = state.rest
    _add_pieces(graph, change)
    for place in range(explored, state.labelled_count):
        state.trunk = sites[change.labelled[place]].group
        change.forest.parts[state.trunk].prizes = np.inf
    return bool(change.forest.size[0] == piece_count)


@called
def _start_piece(tree: DynamicTree, change: Change, node: int) -> None:
    """Start the search at this node, if it is in the tree and has no label yet."""
    site = change.sites[node]
    if tree.holds[node] and site.group == NONE:
        label_node(change, node, node)
        site.unexplored = 1
        site.via = NONE


@called
def _explore(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> bool:
    """Label the node's neighbours in the tree. Say whether its piece has now been seen whole."""
    sites = change.sites
    piece = group_of(sites, node)
    arc = tree.first[node]
    while arc != NONE:
        neighbour = graph.arcs[arc].head
        if sites[neighbour].group == NONE:
            label_node(change, neighbour, piece)
            sites[neighbour].via = arc
            sites[piece].unexplored += 1
        elif group_of(sites, neighbour) != piece:
            # The search has entered the same piece from another cut, so the two groups merge.
            other_group = sites[group_of(sites, neighbour)]
            other_group.group = piece
            sites[piece].unexplored += other_group.unexplored
        arc = tree.after[arc]
    sites[piece].unexplored -= 1
    return bool(sites[piece].unexplored == 0)


@called
def _add_pieces(graph: SortedGraph, change: Change) -> None:
    """Add each group of labelled nodes to the forest, with its list of nodes, prizes and costs."""
    sites = change.sites
    labelled_count = change.state[0].labelled_count
    for place in range(labelled_count):
        node = change.labelled[place]
        if sites[node].group == node:
            add_part(change.forest, node, 0.0)
    for place in range(labelled_count):
        node = change.labelled[place]
        site = sites[node]
        piece = group_of(sites, node)
        site.group = piece
        if node != piece:
            site.next = sites[piece].next
            sites[piece].next = node
        change.forest.parts[piece].prizes += graph.prizes[node]
        change.forest.parts[piece].value_if_held += graph.node_costs[node]
        if site.via != NONE:
            change.forest.parts[piece].value_if_held += graph.arcs[site.via].cost
