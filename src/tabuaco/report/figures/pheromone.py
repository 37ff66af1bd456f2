"""The one scale on which every picture draws pheromone, whatever its graph, solver or sortie."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabuaco.kernels.arrays import Floats

PHEROMONE_COLOURS = {"attraction": "#009E73", "repulsion": "#CC79A7"}
FAINTEST = 0.01  # Weaker pheromone changes an edge's usual weight by under 1%, and is not drawn.
# Edges of about one strength form one line, which is quick to draw. Level k has the k-th strength.
_STEP = 0.05
STRENGTHS = [FAINTEST, *(_STEP * step for step in range(1, 21))]

Levels = NDArray[np.uint8]


class Stroke(NamedTuple):
    width: Any  # in points
    opacity: Any


def pheromone_stroke(value: Any) -> Stroke:
    """Map a pheromone's value, or an array of values, to the line that shows it.

    Width and opacity grow evenly with the size of the value, up to 1. Its sign is only the
    direction along the edge. Below `FAINTEST` both are 0.
    """
    strength = np.minimum(np.abs(value), 1)
    is_drawn = strength >= FAINTEST
    width = np.where(is_drawn, 0.4 + 1.1 * strength, 0)
    opacity = np.where(is_drawn, 0.3 + 0.7 * strength, 0)
    return Stroke(width, opacity)


def pheromone_levels(values: Floats) -> Levels:
    """Round an array of nests by edges to a level for each edge, or to 0 where none is drawn.

    Of several nests, the strongest counts.
    """
    strength = np.abs(values).max(axis=0)
    levels = 1 + np.round(np.minimum(strength, 1) / _STEP)
    return np.where(strength >= FAINTEST, levels, 0).astype(np.uint8)
