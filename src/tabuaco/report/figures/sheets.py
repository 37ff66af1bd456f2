"""A picture: plots as the panels of one figure, saved as PNG and PDF or set into the page."""

import io
import math
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine

from tabuaco.formats.files import write_file
from tabuaco.report.figures.style import FAINT, house_style, literal

DPI = 130
MAX_PANELS = 64
WIDE = (7.4, 3.8)  # inches, of a panel that stands alone
_LETTERS_PER_INCH = 14
Item = TypeVar("Item")


class Panel(NamedTuple):
    title: str
    draw: Callable[[Axes], str]  # it returns its caption


class Picture(NamedTuple):
    name: str
    title: str
    panels: Sequence[Panel]
    note: str = ""  # what must stay with the figure wherever it goes, and so is drawn on it
    size: tuple[float, float] | None = None  # of a panel, in inches


class Saved(NamedTuple):
    png: bytes
    caption: str


def selection(panels: Sequence[Item], most: int = MAX_PANELS) -> tuple[Sequence[Item], str]:
    """Of too many panels an even choice, so that a grid is seen from end to end, and its note."""
    shown = panels[:: math.ceil(len(panels) / most) or 1]
    return shown, f"{len(shown)} of {len(panels):,} panels are drawn." * (len(shown) < len(panels))


def save(picture: Picture, folder: Path) -> Saved:
    with house_style():
        figure, caption = figure_of(picture)
        pdf = rendered(figure, "pdf", metadata={"CreationDate": None})
        png = rendered(figure, "png", pil_kwargs={"compress_level": 4})
    write_file(folder / f"{picture.name}.pdf", pdf)
    write_file(folder / f"{picture.name}.png", png)
    return Saved(png, caption)


def inline_svg(picture: Picture) -> str:
    with house_style(), rc_context({"svg.fonttype": "none", "svg.hashsalt": picture.title}):
        nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        svg = rendered(figure_of(picture)[0], "svg", metadata=nothing).decode()
    return svg[svg.index("<svg") :]


def rendered(figure: Figure, kind: str, **options: Any) -> bytes:
    figure.savefig(content := io.BytesIO(), format=kind, dpi=DPI, **options)
    return content.getvalue()


def figure_of(picture: Picture) -> tuple[Figure, str]:
    """With its caption. The panels share their legend and the names of their axes."""
    count = len(picture.panels)
    columns = count if count <= 3 else 2 if count == 4 else 3 if count in (5, 6, 9) else 4
    rows = math.ceil(count / (columns := columns or 1))
    wide, high = picture.size or {1: WIDE, 2: (4.5, 3.2)}.get(columns, (2.9, 2.2))
    figure, sentences = Figure((columns * wide, rows * high)), []
    for place, panel in enumerate(picture.panels):
        ax = figure.add_subplot(rows, columns, place + 1)
        sentences += panel.draw(ax).removesuffix(".").split(". ")
        if panel.title:
            ax.set_title(_wrapped(panel.title, wide - 0.6), loc="left")
        if place + columns < count:
            ax.set_xlabel("")
        if place % columns:
            ax.set_ylabel("")
    note = _wrapped(picture.note, 1.25 * columns * wide)
    head, foot = 0.2 * _add_legend(figure), 0.125 * len(note.splitlines())  # in inches
    figure.set_figheight(height := head + rows * high + foot + 0.1)
    figure.text(0.01, 0.04 / height, note, va="bottom", fontsize=7, color=FAINT)
    if columns < 3:  # laid out once, and not again for each format as a figure's own engine would
        TightLayoutEngine(rect=(0, foot / height, 1, 1 - head / height)).execute(figure)
    else:
        _set_margins(figure, wide, high, head, foot)
    return figure, " ".join(f"{sentence}." for sentence in dict.fromkeys(sentences) if sentence)


def _set_margins(figure: Figure, wide: float, high: float, head: float, foot: float) -> None:
    """In inches. To measure every label of many panels would take a third of a report's time."""
    width, height = figure.get_size_inches()
    above = 0.1 + 0.15 * max(ax.get_title("left").count("\n") + 1 for ax in figure.axes)
    beside, below = 0.6, 0.45
    inner = wide - beside, high - above - below
    figure.subplots_adjust(
        left=(beside + 0.2) / width,
        right=1 - 0.15 / width,
        bottom=(foot + below + 0.1) / height,
        top=1 - (head + above + 0.1) / height,
        wspace=beside / inner[0],
        hspace=(above + below) / inner[1],
    )
    for ax in figure.axes:
        ax.yaxis.set_label_coords(-beside / inner[0], 0.5)
        ax.xaxis.set_label_coords(0.5, -0.28 / inner[1])


def _add_legend(figure: Figure) -> int:
    """Above the panels, for those that have none of their own. Returns its number of rows."""
    keys = {
        label: handle
        for ax in figure.axes
        if not ax.get_legend()
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if not keys:
        return 0
    fitting = int(figure.get_figwidth() * _LETTERS_PER_INCH / (7 + 0.85 * max(map(len, keys))))
    rows = math.ceil(len(keys) / max(fitting, 1))
    columns = math.ceil(len(keys) / rows)
    figure.legend(
        keys.values(),
        keys,
        loc="upper center",
        ncols=columns,
        frameon=False,
        handlelength=2.6,
        columnspacing=1.2,
    )
    return rows


def _wrapped(text: str, inches: float) -> str:
    lines = (textwrap.fill(line, int(inches * _LETTERS_PER_INCH)) for line in text.splitlines())
    return literal("\n".join(lines))
