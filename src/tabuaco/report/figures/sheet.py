"""Charts as the panels of one drawing, laid out by arithmetic."""

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tabuaco.report.figures.chart import FAINT, Chart, Drawing, Line, Mark, Words, rule
from tabuaco.report.figures.looks import Look

LINE = 0.15  # inches between lines of text
_TICK = 0.045


class Box(NamedTuple):
    left: float
    bottom: float
    width: float
    height: float


def text_width(text: str, size: float) -> float:
    """In inches, a little generously."""
    return len(text) * size * 0.58 / 72


def new_sheet(
    charts: Sequence[Chart],
    x_label: str,
    y_label: str,
    note: str,
    legend: Mapping[str, Look],
    size: tuple[float, float] | None = None,
) -> Drawing:
    """With the legend above and `note` below. `size` is a panel's, in inches."""
    count = len(charts)
    columns = count if count <= 3 else 2 if count == 4 else 3 if count in (5, 6, 9) else 4
    rows = math.ceil(count / columns)
    wide, high = size or {1: (6.2, 3.4), 2: (4.0, 2.7)}.get(columns, (2.5, 1.7))
    titles = [_wrapped(chart.title, int(wide / text_width("x", 8.5)) + 3) for chart in charts]
    beside = 0.2 + max(text_width(t, 8) for chart in charts for t in ["0", *chart.y.ticks.values()])
    below = 0.15 + LINE * max(t.count("\n") + 1 for c in charts for t in ["", *c.x.ticks.values()])
    across, down = wide + beside + 0.1, high + below + 0.12 + LINE * max(map(len, titles))
    width = max(0.45 + columns * across, 0.4 + beside + _key_width(legend))
    marks, foot = footnote(note, width)
    top = foot + 0.25 + rows * down
    for place, (chart, title) in enumerate(zip(charts, titles, strict=True)):
        row, column = divmod(place, columns)
        box = Box(0.35 + beside + column * across, top - (row + 1) * down + below, wide, high)
        marks += _panel(chart, title, box)
    marks.append(Words((0.35 + beside + width) / 2, foot + 0.15, x_label, 10, "center"))
    marks.append(Words(0.2, (foot + 0.25 + below + top) / 2, y_label, 10, "center", upright=True))
    keys, head = _legend(legend, 0.35 + beside, width, top)
    return Drawing(width, top + head + 0.05, marks + keys)


def footnote(note: str, width: float) -> tuple[list[Mark], float]:
    """Its marks, and the height that they take."""
    lines = textwrap.wrap(note, int(width / text_width("x", 6.6)))
    marks: list[Mark] = [
        Words(0.12, 0.12 * place, line, 7, colour=FAINT)
        for place, line in enumerate(reversed(lines), 1)
    ]
    return marks, 0.12 * len(lines) + 0.1


def _panel(chart: Chart, title: list[str], box: Box) -> Iterator[Mark]:
    left, bottom, right, top = *box[:2], box.left + box.width, box.bottom + box.height
    xs = left + box.width * chart.x.share(list(chart.x.ticks))
    ys = bottom + box.height * chart.y.share(list(chart.y.ticks))
    gap = math.nan
    yield rule([left, right, gap] * len(ys), np.repeat(ys, 3), "#e6e6e6", 0.7)
    for mark in chart.marks:
        x = left + box.width * chart.x.share(mark.x).clip(0, 1)
        y = bottom + box.height * chart.y.share(mark.y).clip(0, 1)
        yield mark._replace(x=x, y=y)
    yield rule(
        [left, left, right, gap, *np.repeat(xs, 3), *[left, left - _TICK, gap] * len(ys)],
        [top, bottom, bottom, gap, *[bottom, bottom - _TICK, gap] * len(xs), *np.repeat(ys, 3)],
    )
    for at, label in zip(xs.tolist(), chart.x.ticks.values(), strict=True):
        for place, line in enumerate(label.split("\n")):
            yield Words(at, bottom - 0.14 - LINE * place, line, align="center")
    for at, label in zip(ys.tolist(), chart.y.ticks.values(), strict=True):
        yield Words(left - 0.08, at, label, align="right")
    for place, line in enumerate(reversed(title)):
        yield Words(left, top + 0.1 + LINE * place, line, 8.5)
    for place, line in enumerate(reversed(chart.remarks)):
        yield Words(left + 0.05, bottom + 0.16 + 0.12 * place, line, 7, colour=FAINT)


def _key_width(looks: Mapping[str, Look]) -> float:
    return 0.55 + max((text_width(label, 8.5) for label in looks), default=0)


def _legend(
    looks: Mapping[str, Look], left: float, right: float, bottom: float
) -> tuple[list[Mark], float]:
    """Its marks, and the height that they take."""
    if not looks:
        return [], 0
    each = _key_width(looks)
    columns = max(1, int((right - left) / each))
    rows = math.ceil(len(looks) / columns)
    marks: list[Mark] = []
    for place, (label, look) in enumerate(looks.items()):
        column, row = divmod(place, rows)
        x, y = left + column * each, bottom + 0.19 * (rows - row) - 0.07
        marks.append(Line([x, x + 0.36], [y, y], look._replace(marker="")))
        marks.append(Line([x + 0.18], [y], look._replace(line=""), size=5))
        marks.append(Words(x + 0.44, y, label, 9))
    return marks, 0.19 * rows + 0.05


def _wrapped(words: Sequence[str], width: int) -> list[str]:
    lines: list[str] = []
    for word in words:
        if lines and len(lines[-1]) + len(word) + 2 <= width:
            lines[-1] += f", {word}"
        else:
            lines += textwrap.wrap(word, width)
    return lines
