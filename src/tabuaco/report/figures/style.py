"""Colours and labels that all figures share."""

import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes

from tabuaco.report.labels import source_note

DPI = 130
# TrueType, because journals reject the Type 3 fonts that matplotlib embeds by default.
_STYLE: Any = ["default", {"pdf.fonttype": 42}]


class Look(NamedTuple):
    colour: str
    line: Any
    marker: str


# Okabe and Ito's palette for the built-ins and Tol's for plug-ins; both are colour-blind safe.
_BUILT_IN = {
    "aco": Look("#0072B2", "--", "o"),
    "tabu": Look("#D55E00", "-", "s"),
    "signpost": Look("#009E73", "-.", "D"),
    "repulsive": Look("#CC79A7", ":", "^"),
    "random": Look("#777777", ":", "v"),
}
PALETTE = ("#332288", "#882255", "#117733", "#999933", "#AA4499", "#44AA99", "#CC6677")


def look_of(solver: str) -> Look:
    """It depends on the name alone, so a solver looks the same in every figure."""
    code = zlib.crc32(solver.encode())
    hashed = Look(PALETTE[code % len(PALETTE)], ("-", "--", "-.")[code % 3], "PX*hp"[code % 5])
    return _BUILT_IN.get(solver, hashed)


def literal(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics, or hiding it from a legend."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


@contextmanager
def house_style() -> Iterator[None]:
    """Saved figures look the same whatever the user's own matplotlib settings."""
    with matplotlib.style.context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_axes(size: tuple[float, float] = (6.4, 4.2)) -> Axes:
    from matplotlib import pyplot  # only callers without an Axes pay for this import

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def tidy(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#e6e6e6", linewidth=0.7)
    ax.set_axisbelow(True)


def credit(ax: Axes, sources: list[str]) -> None:
    ax.set_title(source_note(sources), loc="right", fontsize=7, color="#555555")
