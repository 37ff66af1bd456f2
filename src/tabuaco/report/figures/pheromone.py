"""The one scale on which every picture draws pheromone, whatever its graph, solver or sortie."""

from typing import Any, NamedTuple

import numpy as np

PHEROMONE_COLOURS = {"attraction": "#009E73", "repulsion": "#CC79A7"}
FAINTEST = 0.01  # Weaker pheromone changes an edge's usual weight by under 1%, and is not drawn.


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
