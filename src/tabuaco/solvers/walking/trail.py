"""One pheromone on every edge, for every nest: deposit and evaporation."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Ints
from tabuaco.kernels.compiling import inlined
from tabuaco.solvers.pheromone import Pheromone, scheduled_rho

RESCALE_BELOW = 1e-100
FADED_BELOW = 1e-200  # a weaker value becomes zero
_scheduled_rho = inlined(scheduled_rho)
_STATE = np.dtype(
    [
        ("scale", np.float64),
        ("listed", np.int64),
        ("start", np.float64),
        ("end", np.float64),
        ("keep", np.float64),
        ("geometric", np.int64),
    ]
)


class Trail(NamedTuple):
    """The value on an arc is `stored[lane, arc] * scale`; its twin has the opposite sign.

    Each nest has a lane of its own.
    """

    stored: Floats
    state: AnyArray  # one _STATE record
    deterring: Ints  # by lane and node: how many of its arcs have a negative value
    laid: Flags  # by edge: whether any lane ever got a deposit
    is_listed: Flags  # by lane and edge
    listing: Ints  # (lane, edge) of the values that are not yet zero again


class Trails(NamedTuple):
    attraction: Trail
    repulsion: Trail


def new_trail(pheromone: Pheromone, lanes: int, nodes: int, edges: int) -> Trail:
    geometric = pheromone.schedule == "geometric"
    return Trail(
        stored=np.zeros((lanes, 2 * edges)),
        state=np.array([(1, 0, pheromone.start, pheromone.end, pheromone.keep, geometric)], _STATE),
        deterring=np.zeros((lanes, nodes), np.int32),
        laid=np.zeros(edges, bool),
        is_listed=np.zeros((lanes, edges), bool),
        listing=np.empty((lanes * edges, 2), np.int64),
    )


def edge_values(trail: Trail, arcs: Arcs) -> Floats:
    """By lane and edge, in the edge's direction of reference."""
    values: Floats = trail.stored.take(arcs.forward, axis=1) * trail.state["scale"][0]
    return values


@inlined
def value_on(trail: Trail, lane: int, arc: int) -> float:
    return float(trail.stored[lane, arc] * trail.state[0].scale)


@inlined
def rho_at(trail: Trail, progress: float) -> float:
    state = trail.state[0]
    return _scheduled_rho(state.start, state.end, state.geometric, progress)


@inlined
def deposit(trail: Trail, arcs: Arcs, lane: int, arc: int, rho: float, target: float) -> None:
    """value <- rho * value + (1 - rho) * target, with target +1 or -1 (the paper's eqs 18, 19)."""
    state = trail.state[0]
    stored = rho * trail.stored[lane, arc] + (1 - rho) * target / state.scale
    _store(trail, arcs, lane, arc, stored)
    edge = arcs.edge[arc]
    if not trail.is_listed[lane, edge] and stored != 0:
        trail.is_listed[lane, edge] = trail.laid[edge] = True
        trail.listing[state.listed, 0] = lane
        trail.listing[state.listed, 1] = edge
        state.listed += 1


@inlined
def _store(trail: Trail, arcs: Arcs, lane: int, arc: int, stored: float) -> None:
    before = trail.stored[lane, arc]
    trail.stored[lane, arc] = stored
    trail.stored[lane, arcs.twin[arc]] = -stored
    trail.deterring[lane, arcs.tail[arc]] += int(stored < 0) - int(before < 0)
    trail.deterring[lane, arcs.head[arc]] += int(stored > 0) - int(before > 0)


@inlined
def evaporate(trail: Trail, arcs: Arcs) -> None:
    """value <- keep * value on every edge, by shrinking the one factor that all of them share."""
    state = trail.state[0]
    state.scale *= state.keep
    if state.scale < RESCALE_BELOW:
        _rescale(trail, arcs)


@inlined
def _rescale(trail: Trail, arcs: Arcs) -> None:
    """Fold the factor into the values before it underflows.

    A deposit fades within three rescalings, so even keep=0 costs O(1) for each deposit.
    """
    state = trail.state[0]
    kept = 0
    for entry in range(state.listed):
        lane, edge = trail.listing[entry, 0], trail.listing[entry, 1]
        arc = arcs.forward[edge]
        value = value_on(trail, lane, arc)
        if abs(value) < FADED_BELOW:
            value = 0.0
            trail.is_listed[lane, edge] = False
        else:
            trail.listing[kept, 0], trail.listing[kept, 1] = lane, edge
            kept += 1
        _store(trail, arcs, lane, arc, value)
    state.listed = kept
    state.scale = 1.0
