"""Make one tree of a cut one again, and keep the result unless it is worse."""

import numpy as np

from tabuaco.compiling import called
from tabuaco.solvers.building.ant import Ant, luck_of, wants
from tabuaco.solvers.building.change import Change, add_node, part_of, trim
from tabuaco.solvers.building.growing import grow
from tabuaco.solvers.building.living_tree import LivingTree, link, remove
from tabuaco.solvers.building.pieces import find_pieces
from tabuaco.solvers.building.terrain import NONE, Terrain
from tabuaco.solvers.heap import clear, is_empty, pop, push
from tabuaco.solvers.spanning import join, prune

_ROUNDING = 1e-12  # values that differ by a smaller share are equal
_OVERHEAD = 50  # the work of a move that touches next to nothing


@called
def mend(terrain: Terrain, tree: LivingTree, change: Change, ant: Ant) -> None:
    change.state[0].work += _OVERHEAD
    trim(terrain, tree, change)
    if find_pieces(terrain, tree, change, ant.mood[0].horizon):
        _add_loose_nodes(terrain, change, ant)
        grow(terrain, tree, change, ant)
        before, forgone = _stakes(terrain, tree, change)
        span(terrain, tree, change, ant)
        after = prune(change.forest, terrain.costs) + forgone
        if after < np.inf and not is_better(before, after):
            commit(terrain, tree, change)
            return
    _undo(terrain, tree, change)


@called
def is_better(value: float, other: float) -> bool:
    return value < other * (1 - _ROUNDING)


@called
def _add_loose_nodes(terrain: Terrain, change: Change, ant: Ant) -> None:
    state = change.state[0]
    for at in range(state.freed):
        node = change.freed[at]
        if node != state.banned_node and wants(terrain, ant, node, 0.0):
            add_node(terrain, change, node)
    if state.wanted_node != NONE:
        add_node(terrain, change, state.wanted_node)


@called
def _stakes(terrain: Terrain, tree: LivingTree, change: Change) -> tuple[float, float]:
    """The old tree's value within the change, and its prizes that the change has not regained."""
    state, forest, before, forgone = change.state[0], change.forest, 0.0, 0.0
    for at in range(state.cut):
        before += terrain.arcs[change.cut[at]].cost
    for at in range(forest.size[0]):
        member = forest.members[at]
        if tree.holds[member]:
            before += forest.parts[member].held
        elif not change.sites[member].freed:
            before += terrain.prizes[member]
    for at in range(state.freed):
        if change.sites[change.freed[at]].leader == NONE:
            forgone += terrain.prizes[change.freed[at]]
    return before, forgone


@called
def span(terrain: Terrain, tree: LivingTree, change: Change, ant: Ant) -> None:
    """Kruskal's algorithm, on the true costs of the paths' edges and the new nodes' other edges."""
    state, forest = change.state[0], change.forest
    for at in range(forest.size[0]):
        if not tree.holds[forest.members[at]]:
            _offer_edges(terrain, tree, change, forest.members[at], ant.mood[0].salt)
    apart = forest.size[0]
    while apart > 1 and not is_empty(change.offers):
        arc = terrain.arcs[terrain.forward[pop(change.offers)]]
        ends = part_of(tree, change, arc.tail), part_of(tree, change, arc.head)
        apart -= join(forest.parts, ends[0], ends[1], arc.edge)
        state.work += 12
    clear(change.offers)


@called
def _offer_edges(terrain: Terrain, tree: LivingTree, change: Change, node: int, salt: int) -> None:
    """Equal costs come in random order, so that the search can wander among equal trees."""
    state = change.state[0]
    for number in range(terrain.first[node], terrain.first[node + 1]):
        arc = terrain.arcs[number]
        if arc.cost > state.dearest:
            break
        if arc.edge != state.banned_edge and part_of(tree, change, arc.head) != NONE:
            push(change.offers, arc.edge, arc.cost * (1 - _ROUNDING * luck_of(salt, arc.edge)))
        state.work += 2


@called
def commit(terrain: Terrain, tree: LivingTree, change: Change) -> None:
    """The tree becomes what pruning has kept of the change."""
    for at in range(change.forest.size[0]):
        node = change.forest.members[at]
        part = change.forest.parts[node]
        if part.kept:
            tree.holds[node], tree.handle[0] = True, node
        if part.edge_kept:
            link(terrain, tree, terrain.forward[part.edge])
        while node != NONE and not part.kept:
            remove(terrain, tree, node)
            node = change.sites[node].next


@called
def _undo(terrain: Terrain, tree: LivingTree, change: Change) -> None:
    for at in range(change.state[0].freed):
        tree.holds[change.freed[at]] = True
    for at in range(change.state[0].cut):
        link(terrain, tree, change.cut[at])
