"""The kernel of all four tree solvers, which differ only in the pheromones that they lay."""

from typing import NamedTuple

import numpy as np

from tabuaco.arrays import AnyArray, Floats, Indices
from tabuaco.compiling import called, compiled
from tabuaco.solvers.building.ant import Ant, draw_mood, pick
from tabuaco.solvers.building.draft import Draft, add_node, begin
from tabuaco.solvers.building.growing import grow
from tabuaco.solvers.building.living_tree import LivingTree, uproot, value_of
from tabuaco.solvers.building.local_search import move
from tabuaco.solvers.building.mending import ROUNDING, commit, span
from tabuaco.solvers.building.scent import Scent, attract, evaporate, repel, sense
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.chance import uniform
from tabuaco.solvers.spanning import prune

COLONY = np.dtype(
    [
        ("ants", np.int64),
        ("local_search", np.bool_),
        ("attraction_rho", np.float64),  # 1 lays nothing
        ("attraction_keep", np.float64),
        ("repulsion_rho", np.float64),
        ("repulsion_keep", np.float64),
        ("sorties", np.int64),  # begun so far
        ("under_way", np.bool_),
        ("polish_until", np.int64),  # the work at which the sortie under way ends
        ("leader", np.int64),  # which of the two trees; the other is the ant's
        ("value", np.float64),  # the leader's
        ("founded", np.int64),  # the sortie of the last fresh start
        ("improved", np.int64),  # the last sortie that improved the leader
        ("best", np.float64),
    ],
    align=True,
)


class Colony(NamedTuple):
    state: AnyArray  # one COLONY record
    trees: tuple[LivingTree, LivingTree]
    scent: Scent
    builder: Ant
    mender: Ant
    starts: Indices
    k: Floats


@compiled
def send_ants(terrain: Terrain, colony: Colony, draft: Draft, sorties: int, work: int) -> None:
    """Go on until that many sorties are over, that much work is done, or the best is beaten."""
    state, tally = colony.state[0], draft.state[0]
    while tally.work < work and not state.value < state.best * (1 - ROUNDING):
        if not state.under_way:
            if state.sorties >= sorties:
                return
            begin_sortie(terrain, colony, draft)
            continue
        leader = colony.trees[state.leader]
        while tally.work < min(work, state.polish_until):
            move(terrain, leader, draft, colony.mender, colony.k)
        value = value_of(terrain, leader)
        if value < state.value * (1 - ROUNDING):
            state.value, state.improved = value, state.sorties
        if tally.work >= state.polish_until:
            end_sortie(colony)


@called
def begin_sortie(terrain: Terrain, colony: Colony, draft: Draft) -> None:
    state, tally, k = colony.state[0], draft.state[0], colony.k
    state.sorties += 1
    tree, began = colony.trees[1 - state.leader], tally.work
    build(terrain, colony, tree, draft)
    value = value_of(terrain, tree)
    repel(
        colony.scent,
        draft,
        colony.trees[state.leader] if k[16] and value > state.value else tree,
        state.repulsion_rho,
    )
    stalled = state.sorties - state.improved > k[9] + k[10] * (state.improved - state.founded)
    if stalled:
        state.founded = state.sorties
        evaporate(colony.scent.attraction, k[17])
    if stalled or value < state.value * (1 - ROUNDING):
        state.leader, state.value, state.improved = 1 - state.leader, value, state.sorties
    state.under_way = True
    state.polish_until = tally.work + state.local_search * int(k[11] * (tally.work - began))


@called
def build(terrain: Terrain, colony: Colony, tree: LivingTree, draft: Draft) -> None:
    ant, k = colony.builder, colony.k
    sense(terrain, colony.scent, ant, 1 - k[12] ** uniform(ant.stream) * k[18], k)
    draw_mood(ant, k[13] * uniform(ant.stream), k[14] * uniform(ant.stream) ** 2)
    uproot(terrain, tree)
    begin(draft)
    draft.state[0].allowance = np.inf
    draft.state[0].work += len(terrain.arcs) + len(terrain.prizes)
    add_node(terrain, draft, colony.starts[pick(ant.stream, len(colony.starts))])
    grow(terrain, tree, draft, ant, np.int64(-1))
    span(terrain, tree, draft, ant)
    prune(draft.forest, terrain.costs)
    commit(terrain, tree, draft)


@called
def end_sortie(colony: Colony) -> None:
    state = colony.state[0]
    state.under_way = False
    if state.sorties % state.ants == 0:
        attract(colony.scent, colony.trees[state.leader], state.attraction_rho)
        evaporate(colony.scent.attraction, state.attraction_keep)
        evaporate(colony.scent.repulsion, state.repulsion_keep)
