"""The kernel of all four tree solvers, which differ only in the pheromones that they lay.

In a sortie one ant builds a tree, and the local search then polishes the restart-best tree, which
is the best one since the last restart.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Indices, Ints
from tabuaco.kernels.compiling import called, compiled
from tabuaco.kernels.random_stream import uniform
from tabuaco.steiner.heuristics.ant import TreeAnt, blend_lengths, random_below, set_traits
from tabuaco.steiner.heuristics.change import Change, add_node, begin_change
from tabuaco.steiner.heuristics.construction import grow_paths
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree, clear_tree, link, value_of
from tabuaco.steiner.heuristics.graph import SortedGraph
from tabuaco.steiner.heuristics.local_search import far_prize_probability, start_random_move
from tabuaco.steiner.heuristics.pheromone import PheromoneTrails, attract, evaporate, repel, sense
from tabuaco.steiner.heuristics.pruning import prune
from tabuaco.steiner.heuristics.repair import commit, is_better, repair, span_parts

POLISH = 6  # a sortie's local search works this many times as much as its ant did
# A restart comes after this many sorties without gain, plus as many as the last gain took.
_IDLE_SORTIES_BEFORE_RESTART = 40

_LEAST_WEIGHT_OF_TRUE_COSTS = 0.002  # beside the guide
_MOST_REPULSION_SENSITIVITY = 0.3
_MOST_BUILDING_NOISE = 0.9
_MOST_BUILDING_SKIP_PROBABILITY = 0.4
_SECOND_ANT_PRIZE_THRESHOLD = 0.3

COLONY_STATE = np.dtype(
    [
        ("ants", np.int64),  # the sorties of one iteration
        ("local_search", np.bool_),
        ("attraction_rho", np.float64),  # 1 lays nothing
        ("attraction_keep", np.float64),
        ("repulsion_rho", np.float64),
        ("repulsion_keep", np.float64),
        ("sorties", np.int64),  # begun so far
        ("under_way", np.bool_),
        ("polish_until", np.int64),  # the work at which the sortie under way ends
        ("far_prize_probability", np.float64),
        ("restart_best", np.int64),  # which of the two trees it is; the other is the ant's
        ("value", np.float64),  # of the restart-best tree
        ("restarted_in", np.int64),  # the sortie of the last restart
        ("improved_in", np.int64),  # the last sortie that improved the restart-best tree
        ("reported_value", np.float64),  # the least that Python has been shown
    ],
    align=True,
)


class ColonyArrays(NamedTuple):
    state: AnyArray  # one COLONY_STATE record
    trees: tuple[DynamicTree, DynamicTree]
    trails: PheromoneTrails
    builder: TreeAnt
    repairer: TreeAnt  # the local search's view, which no pheromone bends
    starts: Indices  # the nodes from which an ant may set out


@compiled
def send_ants(
    graph: SortedGraph, colony: ColonyArrays, change: Change, most_sorties: int, most_work: int
) -> bool:
    """Go on up to these totals of sorties and work. Return True as soon as the best is beaten."""
    state = colony.state[0]
    tally = change.state[0]
    while tally.work < most_work and not is_better(state.value, state.reported_value):
        if state.under_way:
            _polish(graph, colony, change, min(most_work, state.polish_until))
            if tally.work >= state.polish_until:
                _end_sortie(colony)
        elif state.sorties < most_sorties:
            work_before = tally.work
            state.sorties += 1
            state.under_way = True
            _build_tree(graph, colony, change)
            _learn_from_tree(graph, colony, change, tally.work - work_before)
        else:
            break
    return is_better(state.value, state.reported_value)


@compiled
def adopt(graph: SortedGraph, colony: ColonyArrays, nodes: Ints, edges: Ints) -> None:
    """Make this pruned tree the restart-best, as if an ant had just built it."""
    state = colony.state[0]
    tree = colony.trees[state.restart_best]
    clear_tree(graph, tree)
    for node in nodes:
        tree.holds[node] = True
        tree.any_node[0] = node
    for edge in edges:
        link(graph, tree, graph.forward[edge])
    state.under_way = True
    state.far_prize_probability = far_prize_probability(graph, tree)
    state.value = state.reported_value = value_of(graph, tree)


@called
def _build_tree(graph: SortedGraph, colony: ColonyArrays, change: Change) -> None:
    """Let an ant grow a tree on the lengths it senses, then span and prune it on true costs."""
    state = colony.state[0]
    ant = colony.builder
    _draw_traits(ant, state.sorties)
    blend_lengths(graph, ant, 1 - _LEAST_WEIGHT_OF_TRUE_COSTS ** uniform(ant.stream))
    sense(graph, colony.trails, ant, _MOST_REPULSION_SENSITIVITY * uniform(ant.stream) ** 2)

    tree = colony.trees[1 - state.restart_best]
    clear_tree(graph, tree)
    begin_change(change)
    change.state[0].radius = np.inf
    change.state[0].work += len(graph.costs) + len(graph.prizes)  # the sortie's plain passes
    add_node(graph, change, colony.starts[random_below(ant.stream, len(colony.starts))])
    grow_paths(graph, tree, change, ant)
    span_parts(graph, tree, change, ant)
    prune(change.forest, graph.costs)
    commit(graph, tree, change)


@called
def _draw_traits(ant: TreeAnt, sortie: int) -> None:
    """Draw a building ant's traits.

    On a large graph the first two ants may be all, so they get no noise. The first fetches every
    prize, and the second only those that are near for their size.
    """
    noise = _MOST_BUILDING_NOISE * uniform(ant.stream) ** 2
    prize_threshold = uniform(ant.stream) ** 2
    skip_probability = _MOST_BUILDING_SKIP_PROBABILITY * uniform(ant.stream) ** 2
    if sortie == 1:
        set_traits(ant, 0.0, 0.0, 0.0)
    elif sortie == 2:
        set_traits(ant, 0.0, _SECOND_ANT_PRIZE_THRESHOLD, 0.0)
    else:
        set_traits(ant, noise, prize_threshold, skip_probability)


@called
def _learn_from_tree(
    graph: SortedGraph, colony: ColonyArrays, change: Change, building_work: int
) -> None:
    """Update the restart-best tree and the repulsion after an ant, and plan the local search."""
    state = colony.state[0]
    _update_restart_best(colony, value_of(graph, colony.trees[1 - state.restart_best]))
    restart_best = colony.trees[state.restart_best]
    repel(colony.trails, change.forest, restart_best, state.repulsion_rho)
    if state.local_search:
        blend_lengths(graph, colony.repairer, uniform(colony.repairer.stream))
        state.far_prize_probability = far_prize_probability(graph, restart_best)
        state.polish_until = change.state[0].work + POLISH * building_work


@called
def _update_restart_best(colony: ColonyArrays, value: float) -> None:
    """Make the ant's tree the restart-best if it is better, or to restart a stalled search."""
    state = colony.state[0]
    idle_sorties = state.sorties - state.improved_in
    sorties_to_last_gain = state.improved_in - state.restarted_in
    has_stalled = idle_sorties > _IDLE_SORTIES_BEFORE_RESTART + sorties_to_last_gain
    if has_stalled:
        state.restarted_in = state.sorties
        evaporate(colony.trails.attraction, 0.0)
        evaporate(colony.trails.repulsion, 0.0)
    if has_stalled or is_better(value, state.value):
        state.restart_best = 1 - state.restart_best
        state.value = value
        state.improved_in = state.sorties


@called
def _polish(graph: SortedGraph, colony: ColonyArrays, change: Change, most_work: int) -> None:
    """Try random moves on the restart-best tree, up to this total of work."""
    state = colony.state[0]
    restart_best = colony.trees[state.restart_best]
    ant = colony.repairer
    while change.state[0].work < most_work:
        if start_random_move(graph, restart_best, change, ant, state.far_prize_probability):
            repair(graph, restart_best, change, ant)
    value = value_of(graph, restart_best)
    if is_better(value, state.value):
        state.value = value
        state.improved_in = state.sorties


@called
def _end_sortie(colony: ColonyArrays) -> None:
    """End the sortie. After an iteration's last one, lay attraction and let both trails fade."""
    state = colony.state[0]
    state.under_way = False
    if state.sorties % state.ants == 0:
        attract(colony.trails, colony.trees[state.restart_best], state.attraction_rho)
        evaporate(colony.trails.attraction, state.attraction_keep)
        evaporate(colony.trails.repulsion, state.repulsion_keep)
