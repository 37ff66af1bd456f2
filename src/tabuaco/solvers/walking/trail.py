"""Attraction and repulsion, the paper's signed pheromones: deposit and evaporation."""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Floats
from tabuaco.solvers.pheromone import Pheromone, scheduled_rho
from tabuaco.solvers.walking.state import RuleError, Trail, record_type

RESCALE_BELOW = 1e-100
FADED_BELOW = 1e-200  # A weaker value becomes zero.

TRAIL_HEADER = record_type(
    scale=np.float64,
    listed=np.int64,
    start=np.float64,  # rho's schedule
    end=np.float64,
    geometric=np.bool_,
)


def new_trail(pheromone: Pheromone, lanes: int, nodes: int, edges: int) -> Trail:
    """Make a trail that is 0 everywhere."""
    is_geometric = pheromone.schedule == "geometric"
    return Trail(
        stored=np.zeros((lanes, 2 * edges)),
        header=np.array([(1, 0, pheromone.start, pheromone.end, is_geometric)], TRAIL_HEADER),
        deterring=np.zeros((lanes, nodes), np.int32),
        laid=np.zeros(edges, bool),
        is_listed=np.zeros((lanes, edges), bool),
        listing=np.empty((lanes * edges, 2), np.int64),
    )


def arc_values(trail: Trail) -> Floats:
    """Return the values by lane and arc."""
    values: Floats = trail.stored * trail.header["scale"][0]
    return values


def edge_values(trail: Trail, arcs: Arcs) -> Floats:
    """Return the values by lane and edge, in each edge's direction of reference."""
    values: Floats = trail.stored.take(arcs.forward, axis=1) * trail.header["scale"][0]
    return values


def rho_at(trail: Trail, progress: float) -> float:
    """Return rho for when that share of the budget is spent."""
    header = trail.header[0]
    return scheduled_rho(header.start, header.end, header.geometric, progress)


def deposit(trail: Trail, arcs: Arcs, lane: int, arc: int, rho: float, target: float) -> None:
    """Set value <- rho * value + (1 - rho) * target: the paper's equations 18 and 19."""
    if not (0 <= rho <= 1 and -1 <= target <= 1):
        raise RuleError("a rule lays pheromone with a rho outside 0..1, or a target outside -1..1")
    header = trail.header[0]
    stored = rho * trail.stored[lane, arc] + (1 - rho) * target / header.scale
    _store(trail, arcs, lane, arc, stored)
    edge = arcs.edge[arc]
    if not trail.is_listed[lane, edge] and stored != 0:
        trail.is_listed[lane, edge] = True
        trail.laid[edge] = True
        trail.listing[header.listed, 0] = lane
        trail.listing[header.listed, 1] = edge
        header.listed += 1


def evaporate(trail: Trail, arcs: Arcs, keep: float) -> None:
    """Set value <- keep * value on every edge, by shrinking the one factor that all share."""
    check_keep(keep)
    header = trail.header[0]
    header.scale *= keep
    if header.scale < RESCALE_BELOW:
        _rescale(trail, arcs)


def check_keep(keep: float) -> None:
    """Fail the trial unless `keep` is a share."""
    if not 0 <= keep <= 1:
        raise RuleError("a rule evaporates pheromone with a keep outside 0..1")


def _store(trail: Trail, arcs: Arcs, lane: int, arc: int, stored: float) -> None:
    """Write an arc and its twin, and keep the counts of deterring arcs true."""
    before = trail.stored[lane, arc]
    trail.stored[lane, arc] = stored
    trail.stored[lane, arcs.twin[arc]] = -stored
    trail.deterring[lane, arcs.tail[arc]] += int(stored < 0) - int(before < 0)
    trail.deterring[lane, arcs.head[arc]] += int(stored > 0) - int(before > 0)


def _rescale(trail: Trail, arcs: Arcs) -> None:
    """Fold the shared factor into the values before it underflows.

    A deposit fades within three rescalings, so even keep=0 costs O(1) for each deposit.
    """
    header = trail.header[0]
    kept = 0
    for entry in range(header.listed):
        lane = trail.listing[entry, 0]
        edge = trail.listing[entry, 1]
        arc = arcs.forward[edge]
        value = trail.stored[lane, arc] * header.scale
        if abs(value) < FADED_BELOW:
            value = 0.0
            trail.is_listed[lane, edge] = False
        else:
            trail.listing[kept, 0] = lane
            trail.listing[kept, 1] = edge
            kept += 1
        _store(trail, arcs, lane, arc, value)
    header.listed = kept
    header.scale = 1.0
