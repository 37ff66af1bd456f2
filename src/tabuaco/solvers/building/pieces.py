"""Tell apart the pieces that a cut tree has fallen into, without walking the largest."""

import numpy as np

from tabuaco.compiling import called
from tabuaco.solvers.building.change import Change, label
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import NONE, Terrain
from tabuaco.solvers.spanning import enrol, leader_of


@called
def find_pieces(terrain: Terrain, tree: LivingTree, change: Change, horizon: int) -> bool:
    """Make each piece a part of the change. False if they cannot be told apart nearby.

    One breadth-first search spreads from all cuts. It ends when all pieces but one have been seen
    whole, and that one, the trunk, owns all other nodes. Or it ends after `horizon` nodes. A piece
    that was not seen whole has no known worth, so it counts as a terminal.
    """
    state, sites = change.state[0], change.sites
    for at in range(state.cut):
        arc = terrain.arcs[change.cut[at]]
        _enter(tree, change, arc.tail)
        _enter(tree, change, arc.head)
    if not state.cut:
        _enter(tree, change, tree.handle[0])
    pieces = 1 + state.cut - state.freed  # a forest has as many as it has more nodes than edges
    unfinished, explored = pieces, 0
    while unfinished > 1 and explored < horizon:
        unfinished -= _explore(terrain, tree, change, change.labelled[explored])
        explored += 1
    state.work += 4 * state.labelled
    for at in range(explored, state.labelled):
        if unfinished == 1:
            state.rest = leader_of(sites, change.labelled[explored])
            sites[leader_of(sites, change.labelled[at])].leader = state.rest
    _enrol_pieces(terrain, change)
    for at in range(explored, state.labelled):
        state.trunk = sites[change.labelled[at]].leader
        change.forest.parts[state.trunk].prizes = np.inf
    return bool(change.forest.size[0] == pieces)


@called
def _enter(tree: LivingTree, change: Change, node: int) -> None:
    site = change.sites[node]
    if tree.holds[node] and site.leader == NONE:
        label(change, node, node)
        site.unexplored, site.via = 1, NONE


@called
def _explore(terrain: Terrain, tree: LivingTree, change: Change, node: int) -> bool:
    """Label the node's neighbours. True if its piece has now been seen whole."""
    sites = change.sites
    piece, arc = leader_of(sites, node), tree.first[node]
    while arc != NONE:
        other = terrain.arcs[arc].head
        if sites[other].leader == NONE:
            label(change, other, piece)
            sites[other].via = arc
            sites[piece].unexplored += 1
        elif leader_of(sites, other) != piece:  # the same piece, entered from another cut
            met = sites[leader_of(sites, other)]
            met.leader = piece
            sites[piece].unexplored += met.unexplored
        arc = tree.after[arc]
    sites[piece].unexplored -= 1
    return bool(sites[piece].unexplored == 0)


@called
def _enrol_pieces(terrain: Terrain, change: Change) -> None:
    sites, labelled = change.sites, change.state[0].labelled
    for at in range(labelled):
        if sites[change.labelled[at]].leader == change.labelled[at]:
            enrol(change.forest, change.labelled[at], 0.0)
    for at in range(labelled):
        node = change.labelled[at]
        site, piece = sites[node], leader_of(sites, node)
        site.leader = piece
        if node != piece:
            site.next, sites[piece].next = sites[piece].next, node
        change.forest.parts[piece].prizes += terrain.prizes[node]
        if site.via != NONE:
            change.forest.parts[piece].held += terrain.arcs[site.via].cost
