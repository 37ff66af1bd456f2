"""The sorties of the textbook colonies: MAX-MIN Ant System and Ant Colony System."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Floats, Ints
from tabuaco.kernels.compiling import compiled, inlined, unsigned
from tabuaco.kernels.random_stream import uniform
from tabuaco.solvers.walking.foraging import is_dead_end, mark_dead_end, record_stack
from tabuaco.solvers.walking.ledger import (
    KernelBudget,
    Ledger,
    begin_sortie,
    has_room,
    is_over,
    progress,
)
from tabuaco.solvers.walking.trail import RESCALE_BELOW, Trail, evaporate, rho_at
from tabuaco.solvers.walking.walk import MIN_WEIGHT, NO_ARC, Ant, choose_edge, cross

STATE = np.dtype([("scale", np.float64), ("listed", np.int64)])
BEST_PATH = np.dtype(
    [("find", np.int64), ("start", np.int64), ("lane", np.int64), ("listed", np.bool_)], align=True
)


class Updates(NamedTuple):
    """The settings of both colonies. The defaults switch off what only the other one does."""

    period: int  # sorties from one global update to the next
    keep: float
    tau_max: float = 1.0
    max_min: bool = False
    tau_min: float = 0.0
    q0: float = 0.0
    local_keep: float = 1.0


class Tours(NamedTuple):
    """The pheromone on an arc is max(`tau[lane, arc] * scale`, tau_min)."""

    tau: Floats
    visibility: Floats  # by arc: in proportion to (1 / cost) ** beta
    entered: Ints  # by node: the last sortie that did
    best_paths: AnyArray  # by node: a BEST_PATH record, which says where the ledger has it
    listing: Ints  # the nodes with such a record
    state: AnyArray  # one STATE record
    repels: bool


@compiled
def tour(
    arcs: Arcs,
    repulsion: Trail,
    ant: Ant,
    ledger: Ledger,
    budget: KernelBudget,
    tours: Tours,
    updates: Updates,
    pause: int,
) -> bool:
    """Send ants until the run is over (True), or until sortie `pause` or a full buffer (False)."""
    tally = ledger.tally[0]
    while not is_over(ledger, budget):
        if tally.sorties == pause or not has_room(ledger, len(ant.homeward)):
            return False
        sortie(arcs, repulsion, ant, ledger, budget, tours, updates)
        if tally.sorties % budget.ants == 0:
            evaporate(repulsion, arcs)
        if tally.sorties % updates.period == 0:
            update_globally(arcs, ledger, tours, updates)
    return True


@inlined
def sortie(
    arcs: Arcs,
    repulsion: Trail,
    ant: Ant,
    ledger: Ledger,
    budget: KernelBudget,
    tours: Tours,
    updates: Updates,
) -> None:
    tally = ledger.tally[0]
    lane = unsigned(tally.sorties % len(ledger.nests))
    rho = rho_at(repulsion, progress(ledger, budget))
    node, level = unsigned(ledger.nests[lane]), unsigned(0)
    for move in range(begin_sortie(ledger, budget)):
        tours.entered[node] = tally.sorties
        arc = next_arc(arcs, repulsion, ant, tours, updates, lane, node, level)
        if arc == NO_ARC:
            break  # back at the nest, with nowhere new to go
        level = cross(arcs, ant, node, level, arc)
        node = arcs.head[arc]
        ant.route[move] = arc
        tally.steps += 1
        if updates.local_keep < 1:
            tours.tau[lane, arc] += (1 - updates.local_keep) * (1 - tours.tau[lane, arc])
        if ant.cost[level] < ledger.bar[node]:
            if ant.cost[level] < ledger.best[node]:
                note_best_path(ledger, tours, lane, node)
                record_stack(arcs, ant, ledger, budget, lane, node, level)
            break
        home = ant.homeward[level]
        if tours.repels and is_dead_end(arcs, repulsion, ledger, lane, node, home):
            mark_dead_end(arcs, repulsion, lane, node, home, rho)


@inlined
def next_arc(
    arcs: Arcs,
    repulsion: Trail,
    ant: Ant,
    tours: Tours,
    updates: Updates,
    lane: int,
    node: int,
    level: int,
) -> int:
    """An arc to a node that the ant has not entered, or the homeward one if there is none.

    weight = tau * (1 / cost) ** beta * clip(1 + r, 0.01, 1). With the chance q0 the ant takes one
    of the heaviest arcs, and otherwise it chooses in proportion to the weights.
    """
    tau, r, now = tours.tau[lane], repulsion.stored[lane], tours.entered[node]
    tau_scale, r_scale = tours.state[0].scale, repulsion.state[0].scale
    first = arc = arcs.first[node]
    heaviest = 0.0
    while arcs.tail[arc] == node:
        weight = max(tau[arc] * tau_scale, updates.tau_min) * tours.visibility[arc]
        weight *= min(max(1 + r[arc] * r_scale, MIN_WEIGHT), 1.0)
        weight *= tours.entered[arcs.head[arc]] != now
        ant.cdf[unsigned(arc - first)], heaviest = weight, max(heaviest, weight)
        arc = unsigned(arc + 1)
    if heaviest == 0:
        return unsigned(ant.homeward[level])
    least = heaviest * (updates.q0 > 0 and uniform(ant.stream) < updates.q0)
    degree, total = unsigned(arc - first), 0.0
    for place in range(degree):
        total += ant.cdf[place] * (ant.cdf[place] >= least)
        ant.cdf[place] = total
    return unsigned(first + choose_edge(ant.cdf, degree, total, uniform(ant.stream)))


@inlined
def note_best_path(ledger: Ledger, tours: Tours, lane: int, prize: int) -> None:
    """The ledger's next find will be it."""
    path, state = tours.best_paths[prize], tours.state[0]
    if not path.listed:
        path.listed = True
        tours.listing[state.listed] = prize
        state.listed += 1
    path.find, path.start, path.lane = ledger.tally[0].finds, ledger.tally[0].edges, lane


@inlined
def update_globally(arcs: Arcs, ledger: Ledger, tours: Tours, updates: Updates) -> None:
    """Each prize's best path gets a deposit, in the lane of the nest that found it."""
    state, kept = tours.state[0], 0
    if updates.max_min:
        evaporate_tau(tours, updates)
    for place in range(state.listed):
        prize = tours.listing[place]
        path = tours.best_paths[prize]
        find = ledger.finds[path.find]
        if find.cost != ledger.best[prize]:  # the prize has moved
            path.listed = False
            continue
        tours.listing[kept] = prize
        kept += 1
        node = unsigned(find.nest)
        for edge in ledger.path_edges[path.start : path.start + find.length]:
            arc = arcs.forward[edge]
            arc = arc if arcs.tail[arc] == node else arcs.twin[arc]
            deposit_tau(tours, updates, path.lane, arc)
            node = arcs.head[arc]
    state.listed = kept


@inlined
def evaporate_tau(tours: Tours, updates: Updates) -> None:
    """tau <- max(keep * tau, tau_min) on every arc, by shrinking the factor that all share."""
    state = tours.state[0]
    state.scale *= updates.keep
    if state.scale < RESCALE_BELOW:
        for lane in range(len(tours.tau)):
            for arc in range(len(tours.visibility)):
                tours.tau[lane, arc] = max(tours.tau[lane, arc] * state.scale, updates.tau_min)
        state.scale = 1.0


@inlined
def deposit_tau(tours: Tours, updates: Updates, lane: int, arc: int) -> None:
    """MAX-MIN: tau <- min(tau + 1 - keep, 1). ACS: tau <- tau + (1 - keep) * (tau_max - tau)."""
    scale, rate = tours.state[0].scale, 1 - updates.keep
    tau = max(tours.tau[lane, arc] * scale, updates.tau_min)
    tau = min(tau + rate, 1.0) if updates.max_min else tau + rate * (updates.tau_max - tau)
    tours.tau[lane, arc] = tau / scale
