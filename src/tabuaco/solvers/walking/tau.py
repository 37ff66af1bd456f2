"""Tau, the pheromone of the textbooks. It lies on arcs, is never negative, and starts at 1."""

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.solvers.walking.state import Tau
from tabuaco.solvers.walking.trail import RESCALE_BELOW, check_keep


def new_tau(lanes: int, arc_count: int, least: float) -> Tau:
    """Make a tau that is 1 everywhere."""
    return Tau(stored=np.ones((lanes, arc_count)), scale=np.ones(1), least=float(least))


def arc_values(tau: Tau) -> Floats:
    """Return the values by lane and arc."""
    values: Floats = np.maximum(tau.stored * tau.scale[0], tau.least)
    return values


def evaporate(tau: Tau, keep: float) -> None:
    """Set tau <- max(keep * tau, least) on every arc, by shrinking the factor that all share."""
    check_keep(keep)
    tau.scale[0] *= keep
    if tau.scale[0] < RESCALE_BELOW:
        lanes, arc_count = tau.stored.shape
        for lane in range(lanes):
            for arc in range(arc_count):
                tau.stored[lane, arc] = max(tau.stored[lane, arc] * tau.scale[0], tau.least)
        tau.scale[0] = 1.0


def reset(tau: Tau) -> None:
    """Set tau to 1 on every arc."""
    lanes, arc_count = tau.stored.shape
    for lane in range(lanes):
        for arc in range(arc_count):
            tau.stored[lane, arc] = 1.0
    tau.scale[0] = 1.0
