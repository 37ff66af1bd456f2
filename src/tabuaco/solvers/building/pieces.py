"""Tell apart the pieces that a cut tree has fallen into, without walking the largest."""

import numpy as np

from tabuaco.compiling import called
from tabuaco.solvers.building.draft import Draft, label
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import NONE, Terrain
from tabuaco.solvers.spanning import enrol, leader_of


@called
def find_pieces(terrain: Terrain, tree: LivingTree, draft: Draft, horizon: int) -> None:
    """Make each piece a part of the draft.

    One breadth-first search spreads from all cuts. It ends when a single piece has nodes left,
    which is then the trunk and owns all unlabelled nodes, or after `horizon` nodes. Only a piece
    that was seen whole has a known worth: the others count as terminals.
    """
    state, sites = draft.state[0], draft.sites
    for at in range(state.cut):
        arc = terrain.arcs[draft.cut[at]]
        _enter(tree, draft, arc.tail)
        _enter(tree, draft, arc.head)
    if not state.cut:
        _enter(tree, draft, tree.handle[0])
    unfinished, explored = state.labelled, 0
    while unfinished > 1 and explored < horizon:
        unfinished -= _explore(terrain, tree, draft, draft.labelled[explored])
        explored += 1
    _enrol_pieces(terrain, draft)
    for at in range(explored, state.labelled):
        state.trunk = sites[draft.labelled[at]].leader
        draft.forest.parts[state.trunk].prizes = np.inf
    if unfinished == 1:
        state.rest = state.trunk
    state.work += 4 * state.labelled


@called
def _enter(tree: LivingTree, draft: Draft, node: int) -> None:
    site = draft.sites[node]
    if tree.holds[node] and site.leader == NONE:
        label(draft, node, node)
        site.unexplored, site.via = 1, NONE


@called
def _explore(terrain: Terrain, tree: LivingTree, draft: Draft, node: int) -> int:
    """Label the node's neighbours. Return by how many the unfinished pieces became fewer."""
    sites, fewer = draft.sites, 0
    piece, arc = leader_of(sites, node), tree.first[node]
    while arc != NONE:
        other = terrain.arcs[arc].head
        if sites[other].leader == NONE:
            label(draft, other, piece)
            sites[other].via = arc
            sites[piece].unexplored += 1
        elif leader_of(sites, other) != piece:  # the same piece, entered from another cut
            met = sites[leader_of(sites, other)]
            met.leader = piece
            sites[piece].unexplored += met.unexplored
            fewer += 1
        arc = tree.after[arc]
    sites[piece].unexplored -= 1
    return fewer + int(sites[piece].unexplored == 0)


@called
def _enrol_pieces(terrain: Terrain, draft: Draft) -> None:
    sites, labelled = draft.sites, draft.state[0].labelled
    for at in range(labelled):
        if sites[draft.labelled[at]].leader == draft.labelled[at]:
            enrol(draft.forest, draft.labelled[at], 0.0)
    for at in range(labelled):
        node = draft.labelled[at]
        site, piece = sites[node], leader_of(sites, node)
        site.leader = piece
        if node != piece:
            site.next, sites[piece].next = sites[piece].next, node
        draft.forest.parts[piece].prizes += terrain.prizes[node]
        if site.via != NONE:
            draft.forest.parts[piece].held += terrain.arcs[site.via].cost
