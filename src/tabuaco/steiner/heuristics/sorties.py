"""The kernel of all four tree solvers, which differ only in the pheromones that they lay."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Indices, Ints
from tabuaco.kernels.compiling import called, compiled
from tabuaco.kernels.random_stream import uniform
from tabuaco.steiner.heuristics.ant import TreeAnt, blend, pick, set_traits
from tabuaco.steiner.heuristics.change import Change, add_node, begin
from tabuaco.steiner.heuristics.construction import grow
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree, clear_tree, link, value_of
from tabuaco.steiner.heuristics.graph import SortedGraph
from tabuaco.steiner.heuristics.local_search import chance_of_fetching, move
from tabuaco.steiner.heuristics.pheromone import PheromoneTrails, attract, evaporate, repel, sense
from tabuaco.steiner.heuristics.pruning import prune
from tabuaco.steiner.heuristics.repair import commit, is_better, span

POLISH = 6  # a sortie's local search works this many times as much as its ant did
PATIENCE = 40  # sorties without gain before a restart, beyond those that the last gain took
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
        ("restart_best", np.int64),  # which of the two trees; the other is the ant's
        ("value", np.float64),  # of the restart-best tree
        ("restart", np.int64),  # the sortie of the last one
        ("improved", np.int64),  # the last sortie that improved that tree
        ("best", np.float64),  # the least value that Python has been shown
    ],
    align=True,
)


class ColonyArrays(NamedTuple):
    """The restart-best tree is the best one since the last restart."""

    state: AnyArray  # one COLONY record
    trees: tuple[DynamicTree, DynamicTree]
    trails: PheromoneTrails
    builder: TreeAnt
    repairer: TreeAnt  # the local search's view, which no pheromone bends
    starts: Indices  # the nodes from which an ant may set out


@compiled
def send_ants(
    graph: SortedGraph, colony: ColonyArrays, change: Change, sorties: int, work: int
) -> bool:
    """Go on to that many sorties or that much work, or until the best is beaten (True)."""
    state, tally = colony.state[0], change.state[0]
    while tally.work < work and not is_better(state.value, state.best):
        if state.under_way:
            polish(graph, colony, change, min(work, state.polish_until))
            if tally.work >= state.polish_until:
                end_sortie(colony)
        elif state.sorties < sorties:
            begin_sortie(graph, colony, change)
        else:
            break
    return is_better(state.value, state.best)


@compiled
def adopt(graph: SortedGraph, colony: ColonyArrays, nodes: Ints, edges: Ints) -> None:
    """Make this pruned tree the restart-best, as if an ant had just built it."""
    state = colony.state[0]
    tree = colony.trees[state.restart_best]
    clear_tree(graph, tree)
    for node in nodes:
        tree.holds[node], tree.handle[0] = True, node
    for edge in edges:
        link(graph, tree, graph.forward[edge])
    state.under_way, state.fetching = True, chance_of_fetching(graph, tree)
    state.value = state.best = value_of(graph, tree)


@called
def begin_sortie(graph: SortedGraph, colony: ColonyArrays, change: Change) -> None:
    state, tally = colony.state[0], change.state[0]
    tree, began = colony.trees[1 - state.restart_best], tally.work
    state.sorties += 1
    state.under_way = True
    build(graph, colony, tree, change)
    update_restart_best(colony, value_of(graph, tree))
    restart_best = colony.trees[state.restart_best]
    repel(colony.trails, change.forest, restart_best, state.repulsion_rho)
    if state.local_search:
        blend(graph, colony.repairer, uniform(colony.repairer.stream))
        state.fetching = chance_of_fetching(graph, restart_best)
        state.polish_until = tally.work + POLISH * (tally.work - began)


@called
def build(graph: SortedGraph, colony: ColonyArrays, tree: DynamicTree, change: Change) -> None:
    """One ant's tree: grown on the lengths it senses, then spanned and pruned on true costs."""
    ant, stream = colony.builder, colony.builder.stream
    _draw_traits(ant, colony.state[0].sorties)
    blend(graph, ant, 1 - LEAST_DOUBT ** uniform(stream))
    sense(graph, colony.trails, ant, 0.3 * uniform(stream) ** 2)
    clear_tree(graph, tree)
    begin(change)
    change.state[0].radius = np.inf
    change.state[0].work += len(graph.costs) + len(graph.prizes)  # the sortie's plain passes
    add_node(graph, change, colony.starts[pick(stream, len(colony.starts))])
    grow(graph, tree, change, ant)
    span(graph, tree, change, ant)
    prune(change.forest, graph.costs)
    commit(graph, tree, change)


@called
def _draw_traits(ant: TreeAnt, sortie: int) -> None:
    """On a large graph the first two ants may be all, so they are sober: one greedy, one frugal."""
    jitter, thrift, neglect = uniform(ant.stream), uniform(ant.stream), uniform(ant.stream)
    if sortie <= 2:
        set_traits(ant, 0.0, 0.3 * (sortie - 1), 0.0)
    else:
        set_traits(ant, 0.9 * jitter**2, thrift**2, 0.4 * neglect**2)


@called
def update_restart_best(colony: ColonyArrays, value: float) -> None:
    """The ant's tree takes its place if it is better, or to restart a search that has stalled."""
    state = colony.state[0]
    stalled = state.sorties - state.improved > PATIENCE + state.improved - state.restart
    if stalled:
        state.restart = state.sorties
        evaporate(colony.trails.attraction, 0.0)
        evaporate(colony.trails.repulsion, 0.0)
    if stalled or is_better(value, state.value):
        state.restart_best, state.value, state.improved = (
            1 - state.restart_best,
            value,
            state.sorties,
        )


@called
def polish(graph: SortedGraph, colony: ColonyArrays, change: Change, work: int) -> None:
    state = colony.state[0]
    restart_best = colony.trees[state.restart_best]
    while change.state[0].work < work:
        move(graph, restart_best, change, colony.repairer, state.fetching)
    value = value_of(graph, restart_best)
    if is_better(value, state.value):
        state.value, state.improved = value, state.sorties


@called
def end_sortie(colony: ColonyArrays) -> None:
    state = colony.state[0]
    state.under_way = False
    if state.sorties % state.ants == 0:
        attract(colony.trails, colony.trees[state.restart_best], state.attraction_rho)
        evaporate(colony.trails.attraction, state.attraction_keep)
        evaporate(colony.trails.repulsion, state.repulsion_keep)
