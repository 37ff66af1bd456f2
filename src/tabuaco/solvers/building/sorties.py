"""The kernel of all four tree solvers, which differ only in the pheromones that they lay."""

from typing import NamedTuple

import numpy as np

from tabuaco.arrays import AnyArray, Indices
from tabuaco.compiling import called, compiled
from tabuaco.solvers.building.ant import Ant, blend, pick, set_mood
from tabuaco.solvers.building.change import Change, add_node, begin
from tabuaco.solvers.building.growing import grow
from tabuaco.solvers.building.living_tree import LivingTree, uproot, value_of
from tabuaco.solvers.building.local_search import chance_of_fetching, move
from tabuaco.solvers.building.mending import commit, is_better, span
from tabuaco.solvers.building.scent import Scent, attract, evaporate, repel, smell
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.chance import uniform
from tabuaco.solvers.spanning import prune

POLISH = 6  # a sortie's local search works this many times as much as its ant did
PATIENCE = 40  # sorties without gain that a leader is granted, beyond those it took to get there
LEAST_DOUBT = 0.002  # the least weight of the true costs beside the guide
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
        ("fetching", np.float64),
        ("leader", np.int64),  # which of the two trees; the other is the ant's
        ("value", np.float64),  # the leader's
        ("fresh_start", np.int64),  # the sortie of the last one
        ("improved", np.int64),  # the last sortie that improved the leader
        ("best", np.float64),  # the least value that Python has been shown
    ],
    align=True,
)


class Colony(NamedTuple):
    """The leader is the best tree since the last fresh start."""

    state: AnyArray  # one COLONY record
    trees: tuple[LivingTree, LivingTree]
    scent: Scent
    builder: Ant
    mender: Ant  # the local search's view, which no pheromone bends
    starts: Indices  # the nodes from which an ant may set out


@compiled
def send_ants(terrain: Terrain, colony: Colony, change: Change, sorties: int, work: int) -> bool:
    """Go on to that many sorties or that much work, or until the best is beaten (True)."""
    state, tally = colony.state[0], change.state[0]
    while tally.work < work and not is_better(state.value, state.best):
        if state.under_way:
            polish(terrain, colony, change, min(work, state.polish_until))
            if tally.work >= state.polish_until:
                end_sortie(colony)
        elif state.sorties < sorties:
            begin_sortie(terrain, colony, change)
        else:
            break
    return is_better(state.value, state.best)


@called
def begin_sortie(terrain: Terrain, colony: Colony, change: Change) -> None:
    state, tally = colony.state[0], change.state[0]
    tree, began = colony.trees[1 - state.leader], tally.work
    state.sorties += 1
    state.under_way = True
    build(terrain, colony, tree, change)
    challenge_leader(colony, value_of(terrain, tree))
    leader = colony.trees[state.leader]
    repel(colony.scent, change.forest, leader, state.repulsion_rho)
    if state.local_search:
        blend(terrain, colony.mender, uniform(colony.mender.stream))
        state.fetching = chance_of_fetching(terrain, leader)
        state.polish_until = tally.work + POLISH * (tally.work - began)


@called
def build(terrain: Terrain, colony: Colony, tree: LivingTree, change: Change) -> None:
    """One ant's tree: grown on the lengths it senses, then spanned and pruned on true costs."""
    ant, stream = colony.builder, colony.builder.stream
    _draw_mood(ant, colony.state[0].sorties)
    blend(terrain, ant, 1 - LEAST_DOUBT ** uniform(stream))
    smell(terrain, colony.scent, ant, 0.3 * uniform(stream) ** 2)
    uproot(terrain, tree)
    begin(change)
    change.state[0].allowance = np.inf
    change.state[0].work += len(terrain.costs) + len(terrain.prizes)  # the sortie's plain passes
    add_node(terrain, change, colony.starts[pick(stream, len(colony.starts))])
    grow(terrain, tree, change, ant)
    span(terrain, tree, change, ant)
    prune(change.forest, terrain.costs)
    commit(terrain, tree, change)


@called
def _draw_mood(ant: Ant, sortie: int) -> None:
    """On a large graph the first two ants may be all, so they are sober: one greedy, one frugal."""
    jitter, thrift, neglect = uniform(ant.stream), uniform(ant.stream), uniform(ant.stream)
    if sortie <= 2:
        set_mood(ant, 0.0, 0.3 * (sortie - 1), 0.0)
    else:
        set_mood(ant, 0.9 * jitter**2, thrift**2, 0.4 * neglect**2)


@called
def challenge_leader(colony: Colony, value: float) -> None:
    """The ant's tree takes the lead if it is better, or for a fresh start if the leader stalls."""
    state = colony.state[0]
    stalled = state.sorties - state.improved > PATIENCE + state.improved - state.fresh_start
    if stalled:
        state.fresh_start = state.sorties
        evaporate(colony.scent.attraction, 0.0)
        evaporate(colony.scent.repulsion, 0.0)
    if stalled or is_better(value, state.value):
        state.leader, state.value, state.improved = 1 - state.leader, value, state.sorties


@called
def polish(terrain: Terrain, colony: Colony, change: Change, work: int) -> None:
    state = colony.state[0]
    leader = colony.trees[state.leader]
    while change.state[0].work < work:
        move(terrain, leader, change, colony.mender, state.fetching)
    value = value_of(terrain, leader)
    if is_better(value, state.value):
        state.value, state.improved = value, state.sorties


@called
def end_sortie(colony: Colony) -> None:
    state = colony.state[0]
    state.under_way = False
    if state.sorties % state.ants == 0:
        attract(colony.scent, colony.trees[state.leader], state.attraction_rho)
        evaporate(colony.scent.attraction, state.attraction_keep)
        evaporate(colony.scent.repulsion, state.repulsion_keep)
