"""What all that is drawn through matplotlib shares."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes

from tabuaco.report.labels import source_note

DPI = 130
# TrueType, because journals reject the Type 3 fonts that matplotlib embeds by default.
_STYLE: Any = ["default", {"pdf.fonttype": 42}]


@contextmanager
def house_style() -> Iterator[None]:
    """Saved figures look the same whatever the user's own matplotlib settings."""
    with matplotlib.style.context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def literal(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics, or hiding it from a legend."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def new_axes(size: tuple[float, float] = (6.4, 4.2)) -> Axes:
    from matplotlib import pyplot  # only callers without an Axes pay for this import

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def tidy(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#e6e6e6", linewidth=0.7)
    ax.set_axisbelow(True)


def credit(ax: Axes, sources: list[str]) -> None:
    ax.set_title(source_note(sources), loc="right", fontsize=7, color="#555555")
