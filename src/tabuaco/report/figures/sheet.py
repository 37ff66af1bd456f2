"""A page of panels, laid out by arithmetic: matplotlib's layout engines would triple the time."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tabuaco.report.figures.style import literal, look_of

_TITLE_CHARACTERS_PER_INCH = 14
_NOTE_CHARACTERS_PER_INCH = 17


def new_sheet(
    titles: Sequence[Sequence[str]], x_label: str, y_label: str, note: str, solvers: Sequence[str]
) -> tuple[Figure, list[Axes]]:
    """A panel for each list of title words, with a legend of `solvers` above and `note` below."""
    count = len(titles)
    columns = count if count <= 3 else 2 if count == 4 else 3 if count in (5, 6, 9) else 4
    rows = math.ceil(count / columns)
    panel_width, panel_height = {1: (5.4, 3.3), 2: (4.0, 2.7)}.get(columns, (2.6, 1.8))
    wrapped = [_wrap(words, int(panel_width * _TITLE_CHARACTERS_PER_INCH)) for words in titles]
    title_height = 0.1 + 0.16 * max(title.count("\n") + 1 for title in wrapped)
    left, right, across, down = 0.8, 0.2, 0.55, title_height + 0.45
    width = left + right + columns * (panel_width + across) - across
    note = textwrap.fill(note, int(width * _NOTE_CHARACTERS_PER_INCH))
    note_height = 0.1 + 0.13 * (note.count("\n") + 1)
    top, bottom = title_height + (0.35 if solvers else 0.1), note_height + 0.65
    height = top + bottom + rows * (panel_height + down) - down

    figure = Figure(figsize=(width, height))
    grid = figure.add_gridspec(
        rows,
        columns,
        left=left / width,
        right=1 - right / width,
        top=1 - top / height,
        bottom=bottom / height,
        wspace=across / panel_width,
        hspace=down / panel_height,
    )
    panels = [figure.add_subplot(grid[divmod(place, columns)]) for place in range(count)]
    for ax, title in zip(panels, wrapped, strict=True):
        ax.set_title(literal(title), loc="left", fontsize=9, y=1)
        ax.tick_params(labelsize=8)
    centre = (left + width - right) / 2 / width
    figure.text(centre, (note_height + 0.15) / height, literal(x_label), ha="center")
    middle = (bottom + height - top) / 2 / height
    figure.text(0.12 / width, middle, literal(y_label), rotation=90, va="center")
    add_note(figure, note)
    if solvers:
        handles = [
            Line2D([], [], color=look.colour, linestyle=look.line) for look in map(look_of, solvers)
        ]
        labels = [literal(solver) for solver in solvers]
        figure.legend(handles, labels, loc="upper right", ncols=len(solvers), frameon=False)
    return figure, panels


def add_note(figure: Figure, note: str) -> None:
    width, height = figure.get_size_inches()
    figure.text(
        0.12 / width, 0.08 / height, literal(note), fontsize=7, color="#555555", va="bottom"
    )


def _wrap(words: Sequence[str], width: int) -> str:
    lines = [""]
    for word in words:
        if lines[-1] and len(lines[-1]) + len(word) + 2 > width:
            lines.append("")
        lines[-1] += f", {word}" if lines[-1] else textwrap.fill(word, width + 4)
    return "\n".join(lines)
