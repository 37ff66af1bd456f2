"""A picture: plots as the panels of one figure, saved as PNG and PDF or set into the page."""

import math
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.textpath import text_to_path

from tabuaco.formats.files import write_file
from tabuaco.report.figures.rendering import (
    Files,
    collecting_garbage_once,
    files_of,
    house_style,
    rendered,
)
from tabuaco.report.figures.style import FAINT, MANY_KEYS, literal

MAX_PANELS = 64
WIDE = (7.4, 3.8)  # the size in inches of a panel that stands alone
_COLUMNS_FOR_PANELS = {0: 1, 1: 1, 2: 2, 3: 3, 4: 2, 5: 3, 6: 3, 9: 3}  # Other counts get 4.
_PANEL_SIZE_FOR_COLUMNS = {1: WIDE, 2: (4.5, 3.2), 3: (2.9, 2.2), 4: (2.9, 2.2)}
_LETTERS_PER_INCH = 14
_LEGEND_ROW_HEIGHT = 1.6  # in units of the font's size
Item = TypeVar("Item")


class Panel(NamedTuple):
    title: str
    draw: Callable[[Axes], str]  # It returns the panel's caption.
    scale: str = ""  # Panels that name the same scale get the same y axis.


class Picture(NamedTuple):
    """A figure that is yet to be drawn. One with a name gets files of that name."""

    name: str
    title: str
    panels: Sequence[Panel]
    note: str = ""  # what must stay with the figure wherever it goes, and so is drawn on it
    size: tuple[float, float] | None = None  # the size of one panel, in inches


class Saved(NamedTuple):
    png: bytes
    caption: str


def selection(panels: Sequence[Item], most: int = MAX_PANELS) -> tuple[Sequence[Item], str]:
    """Choose evenly among too many panels, and return a note that says so.

    An even choice shows a grid from end to end.
    """
    shown = panels[:: math.ceil(len(panels) / most) or 1]
    if len(shown) == len(panels):
        return shown, ""
    return shown, f"{len(shown)} of {len(panels):,} panels are drawn."


@collecting_garbage_once()
def save(picture: Picture, folder: Path) -> Saved:
    """Draw a picture, and write it into the folder as PDF and PNG."""
    with house_style():
        figure, caption = figure_of(picture)
        files = files_of(figure)
    return write_files(picture, files, caption, folder)


def write_files(picture: Picture, files: Files, caption: str, folder: Path) -> Saved:
    """Write a picture's rendered files into the folder, and return what the page needs."""
    write_file(folder / f"{picture.name}.pdf", files.pdf)
    write_file(folder / f"{picture.name}.png", files.png)
    return Saved(files.png, caption)


@collecting_garbage_once()
def inline_svg(picture: Picture) -> str:
    """Draw a picture as an <svg> element, which is the same each time."""
    with house_style(), rc_context({"svg.fonttype": "none", "svg.hashsalt": picture.title}):
        rcParams["font.family"] = [*rcParams["font.family"], "sans-serif"]  # for the browser
        figure, _ = figure_of(picture, fixed_margins=True)
        no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        svg = rendered(figure, "svg", metadata=no_metadata).decode()
    return svg[svg.index("<svg") :]


def figure_of(picture: Picture, *, fixed_margins: bool = False) -> tuple[Figure, str]:
    """Draw the panels in a grid, with one legend and shared axis names. Return the caption too.

    The margins are fitted to the labels, unless there are many panels or `fixed_margins` is set.
    """
    count = len(picture.panels)
    columns = _COLUMNS_FOR_PANELS.get(count, 4)
    rows = math.ceil(count / columns)
    wide, high = picture.size or _PANEL_SIZE_FOR_COLUMNS[columns]
    figure = Figure((columns * wide, rows * high))
    sentences = []
    first_on_scale: dict[str, Axes] = {}
    for place, panel in enumerate(picture.panels):
        ax = figure.add_subplot(rows, columns, place + 1, sharey=first_on_scale.get(panel.scale))
        if panel.scale:
            first_on_scale.setdefault(panel.scale, ax)
        sentences += panel.draw(ax).removesuffix(".").split(". ")
        if panel.title:
            ax.set_title(_wrapped(panel.title, wide - 0.6), loc="left")
        has_panel_below = place + columns < count
        if has_panel_below:
            ax.set_xlabel("")
        if place % columns > 0:
            ax.set_ylabel("")
    note = _wrapped(picture.note, 1.25 * columns * wide)
    head = _add_legend(figure)  # inches above the panels
    foot = 0.125 * len(note.splitlines())  # inches below them
    height = head + rows * high + foot + 0.1
    figure.set_figheight(height)
    figure.text(0.01, 0.04 / height, note, va="bottom", fontsize=7, color=FAINT)
    has_colour_bars = len(figure.axes) > count
    if (fixed_margins or columns >= 3) and not has_colour_bars:
        _set_margins(figure, wide, high, head, foot)
    else:
        # A figure's own layout engine would run again for each format.
        TightLayoutEngine(rect=(0, foot / height, 1, 1 - head / height)).execute(figure)
    return figure, " ".join(f"{sentence}." for sentence in dict.fromkeys(sentences) if sentence)


def _set_margins(figure: Figure, wide: float, high: float, head: float, foot: float) -> None:
    """Space the panels by fixed margins. All lengths are in inches.

    To measure every label of many panels would take a third of a report's time.
    """
    width, height = figure.get_size_inches()
    above = 0.1 + 0.15 * max(ax.get_title("left").count("\n") + 1 for ax in figure.axes)
    beside = 0.6
    below = 0.45
    inner_width = wide - beside
    inner_height = high - above - below
    figure.subplots_adjust(
        left=(beside + 0.2) / width,
        right=1 - 0.15 / width,
        bottom=(foot + below + 0.1) / height,
        top=1 - (head + above + 0.1) / height,
        wspace=beside / inner_width,
        hspace=(above + below) / inner_height,
    )
    for ax in figure.axes:
        ax.yaxis.set_label_coords(-beside / inner_width, 0.5)
        ax.xaxis.set_label_coords(0.5, -0.28 / inner_height)


def _add_legend(figure: Figure) -> float:
    """Put one legend above the panels that have none of their own. Return its height in inches."""
    keys = {
        label: handle
        for ax in figure.axes
        if not ax.get_legend()
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if not keys:
        return 0
    points = 9 if len(keys) <= MANY_KEYS else 7.5
    font = FontProperties(size=points)
    widths = (text_to_path.get_text_width_height_descent(label, font, False)[0] for label in keys)
    # These lengths are in units of the font's size, as those of a legend are.
    spacing: dict[str, Any] = {"handlelength": 2.6, "handletextpad": 0.8, "columnspacing": 1.2}
    column_width = max(widths) + points * sum(spacing.values())
    fitting = int(72 * figure.get_figwidth() / column_width)
    rows = math.ceil(len(keys) / max(fitting, 1))
    columns = math.ceil(len(keys) / rows)
    figure.legend(
        keys.values(), keys, loc="upper center", ncols=columns, frameon=False, prop=font, **spacing
    )
    return rows * _LEGEND_ROW_HEIGHT * points / 72


def _wrapped(text: str, inches: float) -> str:
    """Break each line of a text to fit a width, and escape it for matplotlib."""
    lines = (textwrap.fill(line, int(inches * _LETTERS_PER_INCH)) for line in text.splitlines())
    return literal("\n".join(lines))
