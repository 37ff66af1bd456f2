"""What a film shows, as plain data: a reel of stills for each colony, and where the nodes stand."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.report.figures.pheromone import Levels
from tabuaco.report.figures.style import Look

MAX_COLUMNS = 4
FEWEST_MOMENTS = 2  # These are the start and the end.


class Still(NamedTuple):
    """One colony after some sortie."""

    sortie: int
    caption: str
    signs: dict[str, float]  # by the name of a curve
    layers: dict[str, Levels]  # by the name of a layer; empty if the film has no map


class Reel(NamedTuple):
    """One colony's trial. Its stills are evenly spaced, apart from the last."""

    look: Look
    stills: list[Still]

    def still_at(self, moment: int) -> Still:
        """Return the still with this number. A trial that is over keeps its last one."""
        return self.stills[min(moment, len(self.stills) - 1)]


class Stage(NamedTuple):
    """The graph as it is drawn. All colonies share it."""

    places: Floats  # each node's x and y, or NaN if the node is left out
    edges: Ints  # each edge's two nodes

    @property
    def corners(self) -> tuple[Floats, Floats]:
        """Return the least and the greatest x and y of a box around the graph, with a margin."""
        least = np.nanmin(self.places, axis=0)
        greatest = np.nanmax(self.places, axis=0)
        size = (greatest - least).max() or 1.0
        # A long and thin graph gets a box of at least half that size across.
        half = np.maximum(greatest - least, size / 2) / 2 + 0.03 * size
        middle = (least + greatest) / 2
        return middle - half, middle + half

    @property
    def aspect(self) -> float:
        """Return the width of that box, divided by its height."""
        least, greatest = self.corners
        width, height = greatest - least
        return float(width / height)


@dataclass(frozen=True, kw_only=True)
class Footage:
    """All that a film shows."""

    title: str
    note: str  # what must stay with the film wherever it goes
    notice: str  # why the film has no map, if it has none
    stage: Stage | None
    nest_names: list[str]
    reels: list[Reel]

    @property
    def sorties(self) -> list[int]:
        """List the sortie of each moment of the film."""
        moments = max(len(reel.stills) for reel in self.reels)
        return [
            max(reel.still_at(moment).sortie for reel in self.reels) for moment in range(moments)
        ]

    @property
    def rows(self) -> int:
        """Count the rows in which the colonies stand."""
        return math.ceil(len(self.reels) / MAX_COLUMNS)

    @property
    def columns(self) -> int:
        return math.ceil(len(self.reels) / self.rows)

    def thinned(self, moments: int) -> Self:
        """Keep every second still and each reel's last, until at most `moments` are left."""
        reels = self.reels
        while max(len(reel.stills) for reel in reels) > max(moments, FEWEST_MOMENTS):
            reels = [Reel(look, [*stills[:-1:2], stills[-1]]) for look, stills in reels]
        return replace(self, reels=reels)
