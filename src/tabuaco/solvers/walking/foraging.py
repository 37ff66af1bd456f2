"""The sorties of the reference ACO and of TabuACO, which differ only in `repels`."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Ints
from tabuaco.kernels.compiling import compiled, inlined, unsigned
from tabuaco.solvers.walking.ledger import (
    NO_PRIZE,
    KernelBudget,
    Ledger,
    begin_sortie,
    has_room,
    is_over,
    progress,
    record_find,
)
from tabuaco.solvers.walking.trail import Trail, Trails, deposit, evaporate, rho_at, value_on
from tabuaco.solvers.walking.walk import NO_ARC, Ant, cross, go_home, next_arc, view_of

ATTRACTS_ABOVE = 0.01
DROP = np.dtype([("lane", np.uint32), ("arc", np.uint32), ("rho", np.float64)])


class Colony(NamedTuple):
    attracts: bool
    repels: bool
    drops: AnyArray  # attraction that waits for the end of the iteration
    drop_count: Ints


@compiled
def forage(
    arcs: Arcs,
    trails: Trails,
    ant: Ant,
    ledger: Ledger,
    budget: KernelBudget,
    colony: Colony,
    pause: int,
) -> bool:
    """Send ants until the run is over (True), or until sortie `pause` or a full buffer (False)."""
    tally, longest_path = ledger.tally[0], len(ant.homeward)
    while not is_over(ledger, budget):
        crowded = colony.drop_count[0] + longest_path > len(colony.drops)
        if tally.sorties == pause or crowded or not has_room(ledger, longest_path):
            return False
        sortie(arcs, trails, ant, ledger, budget, colony)
        if tally.sorties % budget.ants == 0 or is_over(ledger, budget):
            lay_attraction(arcs, trails, colony)
            evaporate(trails.attraction, arcs)
            evaporate(trails.repulsion, arcs)
    return True


@inlined
def sortie(
    arcs: Arcs, trails: Trails, ant: Ant, ledger: Ledger, budget: KernelBudget, colony: Colony
) -> None:
    tally = ledger.tally[0]
    lane = unsigned(tally.sorties % len(ledger.nests))
    spent = progress(ledger, budget)
    repulsion_rho = rho_at(trails.repulsion, spent)
    moves = begin_sortie(ledger, budget)
    node, level = unsigned(ledger.nests[lane]), unsigned(0)
    if arcs.first[node] == arcs.first[node + 1]:
        return
    view = view_of(trails, lane)
    for move in range(moves):
        arc = next_arc(arcs, view, ant, node, ant.homeward[level])
        level = cross(arcs, ant, node, level, arc)
        node = arcs.head[arc]
        ant.route[move] = arc
        tally.steps += 1
        if ant.cost[level] < ledger.bar[node]:
            rho = rho_at(trails.attraction, spent)
            claim(arcs, ant, ledger, budget, colony, lane, node, level, rho)
            break
        home = ant.homeward[level]
        if (
            colony.repels
            and is_dead_end(arcs, trails.repulsion, ledger, lane, node, home)
            and not attracts_onward(arcs, trails.attraction, lane, node, home)
        ):
            mark_dead_end(arcs, trails.repulsion, lane, node, home, repulsion_rho)
    go_home(arcs, ant, node, level)


@inlined
def claim(
    arcs: Arcs,
    ant: Ant,
    ledger: Ledger,
    budget: KernelBudget,
    colony: Colony,
    lane: int,
    prize: int,
    level: int,
    rho: float,
) -> None:
    """Record the path if it is the best so far, and queue attraction toward the prize along it.

    A path that is not the best claims only under `until_solved`, and then 1 - rho is multiplied
    by best cost / this cost.
    """
    cost, best = ant.cost[level], ledger.best[prize]
    if cost < best:
        record_stack(arcs, ant, ledger, budget, lane, prize, level)
    elif cost > best:
        rho = 1 - (1 - rho) * best / cost
    if colony.attracts:
        for edge in range(level):
            drop = colony.drops[colony.drop_count[0] + edge]
            drop.lane, drop.arc, drop.rho = lane, arcs.twin[ant.homeward[edge + 1]], rho
        colony.drop_count[0] += level


@inlined
def record_stack(
    arcs: Arcs, ant: Ant, ledger: Ledger, budget: KernelBudget, lane: int, prize: int, level: int
) -> None:
    for edge in range(level):
        ledger.path_edges[ledger.tally[0].edges + edge] = arcs.edge[ant.homeward[edge + 1]]
    record_find(ledger, budget, ledger.nests[lane], prize, ant.cost[level], level)


@inlined
def lay_attraction(arcs: Arcs, trails: Trails, colony: Colony) -> None:
    for place in range(colony.drop_count[0]):
        drop = colony.drops[place]
        deposit(trails.attraction, arcs, drop.lane, drop.arc, drop.rho, 1.0)
    colony.drop_count[0] = 0


@inlined
def is_dead_end(
    arcs: Arcs, repulsion: Trail, ledger: Ledger, lane: int, node: int, home: int
) -> bool:
    """Every edge but the homeward one deters (r < 0). Neither the nest nor a prize is one."""
    others = arcs.first[node + 1] - arcs.first[node] - 1
    deterring = repulsion.deterring[lane, node]
    if deterring < others or home == NO_ARC or ledger.bar[node] != NO_PRIZE:
        return False
    return bool(deterring - (repulsion.stored[lane, home] < 0) >= others)


@inlined
def attracts_onward(arcs: Arcs, attraction: Trail, lane: int, node: int, home: int) -> bool:
    """An edge other than the homeward one attracts (a > 0.01), which rules out a dead end."""
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        if arc != home and value_on(attraction, lane, arc) > ATTRACTS_ABOVE:
            return True
    return False


@inlined
def mark_dead_end(
    arcs: Arcs, repulsion: Trail, lane: int, node: int, home: int, rho: float
) -> None:
    """Deposit repulsion on all the node's edges, each pushing homeward."""
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        deposit(repulsion, arcs, lane, arc, rho, 1.0 if arc == home else -1.0)
