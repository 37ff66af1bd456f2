"""A plot as plain data, which can go onto a user's Axes, a sheet of panels or the page."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from tabuaco.arrays import Floats
from tabuaco.report.figures.looks import Look

INK, FAINT = "#1c1c1c", "#555555"


class Line(NamedTuple):
    """Through points, with gaps at NaN. Its look may have no dashes, or no marker."""

    x: Any
    y: Any
    look: Look
    width: float = 1.5  # in points, as `size` is
    size: float = 4
    alpha: float = 1
    label: str = ""


class Area(NamedTuple):
    x: Any
    y: Any
    colour: str
    alpha: float = 1


class Words(NamedTuple):
    """One line of text, centred on `y`."""

    x: float
    y: float
    text: str
    size: float = 8
    align: Literal["left", "center", "right"] = "left"
    colour: str = INK
    upright: bool = False  # to be read from below, centred on x and y


Mark = Line | Area | Words


class Scale(NamedTuple):
    low: float
    high: float
    ticks: dict[float, str]
    log: bool = False
    named: bool = False  # whether the ticks are names, which no other ticks could replace

    def share(self, values: Any) -> Floats:
        """0 at the low end, and 1 at the high."""
        ends, values = np.array([self.low, self.high], float), np.asarray(values, float)
        if self.log:
            ends, values = np.log(ends), np.log(values)
        shares: Floats = (values - ends[0]) / (ends[1] - ends[0])
        return shares


class Chart(NamedTuple):
    x: Scale
    y: Scale
    marks: Sequence[Mark]
    remarks: Sequence[str] = ()  # on what could not be drawn
    title: Sequence[str] = ()


class Drawing(NamedTuple):
    """Marks placed in inches from the lower left corner."""

    width: float
    height: float
    marks: list[Mark]


def rule(x: Any, y: Any, colour: str = INK, width: float = 0.8) -> Line:
    return Line(x, y, Look(colour, "-", ""), width)


def linear_scale(values: Iterable[Any], *, whole: bool = False, ticks: int = 6) -> Scale:
    """Around all finite values, with round ticks."""
    flat = np.concatenate([[], *(np.ravel(value) for value in values)])
    if not len(flat := flat[np.isfinite(flat)]):
        return Scale(0, 1, {})
    low, high = float(flat.min()), float(flat.max())
    if high - low <= 1e-9 * max(abs(high), 1e-3):
        room = 1 if whole else 0.1 * abs(high) or 1
        return Scale(low - room, high + room, {low: f"{low:z.6g}"})
    unit = 10.0 ** math.floor(math.log10((high - low) / ticks))
    step = max(next(unit * m for m in (1, 2, 5, 10, 20) if unit * m * ticks >= high - low), whole)
    low, high = low - 0.05 * (high - low), high + 0.05 * (high - low)
    places = (step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1))
    return Scale(low, high, {place: short_number(place) for place in places})


def log_scale(low: float, high: float) -> Scale:
    high = max(high, 2 * low)
    powers = range(math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9) + 1)
    places = [10.0**power for power in powers[:: 1 + len(powers) // 8]]
    if len(places) < 2:
        places = [low, high]
    margin = (high / low) ** 0.03
    return Scale(low / margin, high * margin, {p: short_number(p) for p in places}, log=True)


def named_scale(names: Sequence[str], margin: float = 0.5) -> Scale:
    ticks = {float(place): name for place, name in enumerate(names)}
    return Scale(-margin, len(names) - 1 + margin, ticks, named=True)


def short_number(value: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if size <= abs(value) < 1000 * size:
            return f"{value / size:.6g}{suffix}"
    return f"{value:z.6g}"
