"""The sorties of Signpost: ants relax the edges that they cross, as Bellman-Ford would."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Floats, Indices, Ints
from tabuaco.kernels.compiling import compiled, inlined, unsigned
from tabuaco.kernels.random_stream import uniform
from tabuaco.solvers.walking.foraging import is_dead_end, mark_dead_end
from tabuaco.solvers.walking.ledger import (
    KernelBudget,
    Ledger,
    begin_sortie,
    has_room,
    is_over,
    record_find,
)
from tabuaco.solvers.walking.trail import Trail
from tabuaco.solvers.walking.walk import (
    MIN_WEIGHT,
    NO_ARC,
    Ant,
    choose_edge,
    cross,
    go_home,
    stack_factor,
)

SHARED_LANE = 0  # all nests read the same signposts and closures
AT_ONCE = 0.0  # the rho that replaces the old value


class Signposts(NamedTuple):
    cost: Floats  # by node: the cheapest known cost to a nest
    arc: Indices  # by node: the arc to take; NO_ARC at nests and at nodes that no ant has seen
    crossings: Ints  # by edge


@compiled
def explore(
    arcs: Arcs,
    closures: Trail,
    ant: Ant,
    ledger: Ledger,
    budget: KernelBudget,
    signposts: Signposts,
    pause: int,
) -> bool:
    """Send ants until the run is over (True), or until sortie `pause` or a full buffer (False)."""
    while not is_over(ledger, budget):
        if ledger.tally[0].sorties == pause or not has_room(ledger, len(signposts.arc)):
            return False
        sortie(arcs, closures, ant, ledger, budget, signposts)
    return True


@inlined
def sortie(
    arcs: Arcs,
    closures: Trail,
    ant: Ant,
    ledger: Ledger,
    budget: KernelBudget,
    signposts: Signposts,
) -> None:
    tally = ledger.tally[0]
    node, level = unsigned(ledger.nests[tally.sorties % len(ledger.nests)]), unsigned(0)
    moves = begin_sortie(ledger, budget)
    for move in range(moves):
        total = weigh_by_crossings(arcs, closures, ant, signposts, node, ant.homeward[level])
        if total == 0:
            break  # at a nest with no open edge
        first, end = arcs.first[node], arcs.first[node + 1]
        arc = unsigned(first + choose_edge(ant.cdf, end - first, total, uniform(ant.stream)))
        level = cross(arcs, ant, node, level, arc)
        node = arcs.head[arc]
        ant.route[move] = arc
        tally.steps += 1
        signposts.crossings[arcs.edge[arc]] += 1
        relax(arcs, signposts, arc)
        relax(arcs, signposts, arcs.twin[arc])
        if signposts.cost[node] < ledger.bar[node]:
            claim(arcs, ledger, budget, signposts, node)
            break
        home, is_nest = ant.homeward[level], signposts.arc[node] == NO_ARC
        if not is_nest and is_dead_end(arcs, closures, ledger, SHARED_LANE, node, home):
            mark_dead_end(arcs, closures, SHARED_LANE, node, home, AT_ONCE)
    go_home(arcs, ant, node, level)


@inlined
def weigh_by_crossings(
    arcs: Arcs, closures: Trail, ant: Ant, signposts: Signposts, node: int, home: int
) -> float:
    """Fill `ant.cdf` and return the total: the least-crossed open edges weigh 1, other open 0.01.

    Closed edges weigh 0, and the stack counts as it does for every ant.
    """
    first, end = arcs.first[node], arcs.first[node + 1]
    fewest = np.iinfo(np.int64).max
    for arc in range(first, end):
        is_open = closures.stored[SHARED_LANE, arc] >= 0
        ant.cdf[arc - first] = is_open * stack_factor(arcs, ant, home, arc)
        if ant.cdf[arc - first] > 0:
            fewest = min(fewest, signposts.crossings[arcs.edge[arc]])
    total = 0.0
    for arc in range(first, end):
        weight = 1.0 if signposts.crossings[arcs.edge[arc]] == fewest else MIN_WEIGHT
        total += weight * ant.cdf[arc - first]
        ant.cdf[arc - first] = total
    return total


@inlined
def relax(arcs: Arcs, signposts: Signposts, arc: int) -> None:
    """Point the arc's tail along it if that is a cheaper way to a nest.

    Only a strict gain turns a signpost, so edges of cost 0 cannot make them point in a circle.
    """
    cost = signposts.cost[arcs.head[arc]] + arcs.cost[arc]
    if cost < signposts.cost[arcs.tail[arc]]:
        signposts.cost[arcs.tail[arc]] = cost
        signposts.arc[arcs.tail[arc]] = arc


@inlined
def claim(
    arcs: Arcs, ledger: Ledger, budget: KernelBudget, signposts: Signposts, prize: int
) -> None:
    """Follow the signposts from `prize` to a nest, and record that path at its true cost.

    The true cost is lower than the signpost says if one nearer the nest has since improved.
    """
    path = ledger.path_edges[ledger.tally[0].edges :]
    node, length = unsigned(prize), 0
    while signposts.arc[node] != NO_ARC:
        path[length] = signposts.arc[node]
        node = arcs.head[signposts.arc[node]]
        length += 1
    for place in range(length // 2):
        path[place], path[length - 1 - place] = path[length - 1 - place], path[place]
    cost = 0.0
    for place in range(length):
        cost += arcs.cost[path[place]]
        path[place] = arcs.edge[path[place]]
    record_find(ledger, budget, node, prize, cost, length)
