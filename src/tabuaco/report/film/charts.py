"""The curves under a film's maps."""

from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from tabuaco.kernels.arrays import Floats
from tabuaco.report.film.footage import Footage, Reel
from tabuaco.report.wording import amount, number


class Sign(NamedTuple):
    """A number that each still has, and that can have a curve."""

    name: str  # as an attribute of a frame
    title: str
    meaning: str
    decimals: int | None = None  # None writes as many as there are
    starts_at_zero: bool = False  # whether its axis does

    def text(self, value: float) -> str:
        return amount(value) if self.decimals is None else number(value, self.decimals)


SIGNS = (
    Sign("prizes_found", "Prizes found", "by any path, or in the best tree", starts_at_zero=True),
    Sign("tree_value", "Value of the best tree", "lower is better"),
    Sign("entropy", "Entropy", "how unsure an ant is at a fork; 0 is no choice", decimals=2),
    Sign("branching_factor", "Branching factor", "exits of a fork that stay in play", decimals=2),
)


class Trace(NamedTuple):
    """One colony's curve."""

    reel: Reel
    sorties: list[int]
    values: Floats


class Chart(NamedTuple):
    """The curves of one sign, for the colonies that have it."""

    sign: Sign
    traces: list[Trace]
    ticks: list[float]  # The first and the last are the ends of the vertical axis.


def charts_of(footage: Footage) -> list[Chart]:
    """Make a chart of each sign that some colony has a curve of."""
    charts = []
    for sign in SIGNS:
        traces = [_trace(reel, sign) for reel in footage.reels]
        traces = [trace for trace in traces if np.isfinite(trace.values).any()]
        if traces:
            values = np.concatenate([trace.values for trace in traces])
            charts.append(Chart(sign, traces, _ticks(values, sign)))
    return charts


def sortie_ticks(footage: Footage) -> list[int]:
    """Choose round numbers of sorties for the horizontal axis."""
    last = max(footage.sorties[-1], 1)
    ticks = np.array(MaxNLocator(4, steps=[1, 2, 5, 10], integer=True).tick_values(0, last))
    return [int(tick) for tick in ticks if tick <= last]


def _trace(reel: Reel, sign: Sign) -> Trace:
    sorties = [still.sortie for still in reel.stills]
    return Trace(reel, sorties, np.array([still.signs[sign.name] for still in reel.stills], float))


def _ticks(values: Floats, sign: Sign) -> list[float]:
    """Choose a few round values that span all of `values`."""
    low = 0.0 if sign.starts_at_zero else float(np.nanmin(values))
    high = float(np.nanmax(values))
    if np.isclose(low, high, rtol=1e-5, atol=1e-3):
        high = low + max(0.01 * low, 1)
    locator = MaxNLocator(4, steps=[1, 2, 5, 10], integer=sign.starts_at_zero)
    return [float(tick) for tick in locator.tick_values(low, high)]
