"""A picture of a report, and how many panels become several pictures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from tabuaco.analysis.cells import Cell
from tabuaco.report.caveats import shortfall, timing_note
from tabuaco.report.contents import numbered
from tabuaco.report.figures.chart import Chart, Drawing
from tabuaco.report.figures.looks import Look
from tabuaco.report.figures.scenes import Scene
from tabuaco.report.figures.sheet import new_sheet
from tabuaco.report.labels import source_note, sources_of

PANELS_PER_SHEET = 16
MAX_PANELS = 64
WIDE = (7.4, 3.3)  # inches, of a panel that stands alone
Panel = TypeVar("Panel")


class Picture(NamedTuple):
    name: str
    title: str
    content: Drawing | Scene
    continues: bool = False  # with further panels of the picture before it


def selection(panels: Sequence[Panel]) -> tuple[Sequence[Panel], str]:
    """Of too many panels an even choice, so that a grid is seen from end to end, and its note."""
    shown = panels[:: math.ceil(len(panels) / MAX_PANELS) or 1]
    return shown, f"{len(shown)} of {len(panels):,} panels are drawn." * (len(shown) < len(panels))


def note_on(cells: Sequence[Cell], *notes: str) -> str:
    parts = (*notes, source_note(sources_of(cells)), shortfall(cells), timing_note(cells))
    return " ".join(filter(None, parts))


def sheets(
    name: str,
    title: str,
    charts: Sequence[Chart],
    axes: tuple[str, str],
    note: str,
    legend: Mapping[str, Look],
) -> Iterator[Picture]:
    count = math.ceil(len(charts) / PANELS_PER_SHEET)
    for place in range(count):
        own = charts[place * PANELS_PER_SHEET : (place + 1) * PANELS_PER_SHEET]
        heading = f"{title} (sheet {place + 1} of {count})" if count > 1 else title
        drawing = new_sheet(own, *axes, note, legend)
        yield Picture(numbered(name, place), heading, drawing, continues=place > 0)
