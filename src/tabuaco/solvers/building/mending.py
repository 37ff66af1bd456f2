"""Make one tree of a cut one again, and keep the result unless it is worse."""

import numpy as np

from tabuaco.compiling import called
from tabuaco.solvers.building.ant import Ant, luck_of, wants
from tabuaco.solvers.building.draft import Draft, add_node, part_of, trim
from tabuaco.solvers.building.growing import grow
from tabuaco.solvers.building.living_tree import LivingTree, link, remove
from tabuaco.solvers.building.pieces import find_pieces
from tabuaco.solvers.building.terrain import NONE, Terrain
from tabuaco.solvers.heap import clear, is_empty, pop, push
from tabuaco.solvers.spanning import join, prune

_ROUNDING = 1e-12  # values that differ by a smaller share are equal
_OVERHEAD = 50  # the work of a move that touches next to nothing


@called
def mend(terrain: Terrain, tree: LivingTree, draft: Draft, ant: Ant) -> None:
    draft.state[0].work += _OVERHEAD
    trim(terrain, tree, draft)
    if find_pieces(terrain, tree, draft, ant.mood[0].horizon):
        _add_loose_nodes(terrain, draft, ant)
        grow(terrain, tree, draft, ant)
        before, forgone = _stakes(terrain, tree, draft)
        span(terrain, tree, draft, ant)
        after = prune(draft.forest, terrain.costs) + forgone
        if after < np.inf and not is_better(before, after):
            commit(terrain, tree, draft)
            return
    _undo(terrain, tree, draft)


@called
def is_better(value: float, other: float) -> bool:
    return value < other * (1 - _ROUNDING)


@called
def _add_loose_nodes(terrain: Terrain, draft: Draft, ant: Ant) -> None:
    state = draft.state[0]
    for at in range(state.freed):
        node = draft.freed[at]
        if node != state.banned_node and wants(terrain, ant, node, 0.0):
            add_node(terrain, draft, node)
    if state.wanted_node != NONE:
        add_node(terrain, draft, state.wanted_node)


@called
def _stakes(terrain: Terrain, tree: LivingTree, draft: Draft) -> tuple[float, float]:
    """The old tree's value within the draft, and its prizes that the draft has not regained."""
    state, forest, before, forgone = draft.state[0], draft.forest, 0.0, 0.0
    for at in range(state.cut):
        before += terrain.arcs[draft.cut[at]].cost
    for at in range(forest.size[0]):
        member = forest.members[at]
        if tree.holds[member]:
            before += forest.parts[member].held
        elif not draft.sites[member].freed:
            before += terrain.prizes[member]
    for at in range(state.freed):
        if draft.sites[draft.freed[at]].leader == NONE:
            forgone += terrain.prizes[draft.freed[at]]
    return before, forgone


@called
def span(terrain: Terrain, tree: LivingTree, draft: Draft, ant: Ant) -> None:
    """Kruskal's algorithm, on the true costs of the paths' edges and the new nodes' other edges."""
    state, forest = draft.state[0], draft.forest
    for at in range(forest.size[0]):
        if not tree.holds[forest.members[at]]:
            _offer_edges(terrain, tree, draft, forest.members[at], ant.mood[0].salt)
    apart = forest.size[0]
    while apart > 1 and not is_empty(draft.offers):
        arc = terrain.arcs[terrain.forward[pop(draft.offers)]]
        ends = part_of(tree, draft, arc.tail), part_of(tree, draft, arc.head)
        apart -= join(forest.parts, ends[0], ends[1], arc.edge)
        state.work += 12
    clear(draft.offers)


@called
def _offer_edges(terrain: Terrain, tree: LivingTree, draft: Draft, node: int, salt: int) -> None:
    """Equal costs come in random order, so that the search can wander among equal trees."""
    state = draft.state[0]
    for number in range(terrain.first[node], terrain.first[node + 1]):
        arc = terrain.arcs[number]
        if arc.cost > state.dearest:
            break
        if arc.edge != state.banned_edge and part_of(tree, draft, arc.head) != NONE:
            push(draft.offers, arc.edge, arc.cost * (1 - _ROUNDING * luck_of(salt, arc.edge)))
        state.work += 2


@called
def commit(terrain: Terrain, tree: LivingTree, draft: Draft) -> None:
    """The tree becomes what pruning has kept of the draft."""
    for at in range(draft.forest.size[0]):
        node = draft.forest.members[at]
        part = draft.forest.parts[node]
        if part.kept:
            tree.holds[node], tree.handle[0] = True, node
        if part.edge_kept:
            link(terrain, tree, terrain.forward[part.edge])
        while node != NONE and not part.kept:
            remove(terrain, tree, node)
            node = draft.sites[node].next


@called
def _undo(terrain: Terrain, tree: LivingTree, draft: Draft) -> None:
    for at in range(draft.state[0].freed):
        tree.holds[draft.freed[at]] = True
    for at in range(draft.state[0].cut):
        link(terrain, tree, draft.cut[at])
