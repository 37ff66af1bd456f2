"""Heat maps over two swept settings: of a metric itself, or of one solver's advantage."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.names import Settings, setting_text
from tabuaco.objectives.metric import Metric
from tabuaco.report.figures.style import INK, literal
from tabuaco.report.wording import UNDEFINED, number, setting_label
from tabuaco.store.entry import sortable


class _Tile(NamedTuple):
    settings: Settings
    value: float
    text: str


def mean_if_defined(cell: Cell, metric: Metric) -> float:
    """Return the cell's mean, or NaN if that would be a mean of the lucky trials alone."""
    return cell.mean(metric.name).mean if cell.is_defined(metric.name) else math.nan


def heat_map_of_means(
    ax: Axes, cells: Sequence[Cell], metric: Metric, x: str, y: str, limits: tuple[float, float]
) -> str:
    """Draw one solver's means over two settings. `limits` are the ends of the colour bar."""
    tiles = []
    for cell in cells:
        mean = mean_if_defined(cell, metric)
        tiles.append(_Tile(cell.settings, mean, number(mean, metric.decimals)))
    colours = "viridis" if metric.higher_is_better else "viridis_r"
    _draw_tiles(ax, tiles, x, y, metric.label, cmap=colours, vmin=limits[0], vmax=limits[1])
    caption = "Each tile is a mean, and yellow is better. The tiles are not tested."
    if any(math.isnan(tile.value) for tile in tiles):
        caption += f" {UNDEFINED} marks a mean for which some trial has no value."
    return caption


def heat_map_of_advantage(
    ax: Axes, comparisons: Sequence[Comparison], x: str, y: str, largest: float
) -> str:
    """Draw the solver minus the baseline over two settings. `largest` scales the colours."""
    metric = comparisons[0].metric
    tiles = []
    for comparison in comparisons:
        difference = comparison.result.difference
        text = number(difference, metric.decimals)
        if comparison.winner:
            text += "*"
        elif comparison.leader:
            text += "†"
        tiles.append(_Tile(comparison.settings, difference, text))
    colours = "PuOr_r" if metric.higher_is_better else "PuOr"
    end = 1.2 * largest  # The darkest orange and purple look alike.
    _draw_tiles(ax, tiles, x, y, "Difference", cmap=colours, vmin=-end, vmax=end)
    return (
        "Orange favours the solver and purple the baseline. * marks a difference that is "
        "significant after Holm's correction, and † one that is not, though it held in every trial."
    )


def _draw_tiles(ax: Axes, tiles: list[_Tile], x: str, y: str, label: str, **scale: Any) -> None:
    """Draw the tiles in a grid with their texts, beside a colour bar that is named `label`."""
    xs = sorted({tile.settings.get(x) for tile in tiles}, key=sortable)
    ys = sorted({tile.settings.get(y) for tile in tiles}, key=sortable)
    places = [(xs.index(tile.settings.get(x)), ys.index(tile.settings.get(y))) for tile in tiles]
    values = np.full((len(ys), len(xs)), np.nan)
    for (column, row), tile in zip(places, tiles, strict=True):
        values[row, column] = tile.value
    mesh = ax.pcolormesh(
        np.arange(len(xs) + 1) - 0.5, np.arange(len(ys) + 1) - 0.5, values, **scale
    )
    # Around a lone value, matplotlib would make up a range that no trial can reach.
    ticks = [scale["vmin"]] if scale["vmin"] == scale["vmax"] else None
    ax.figure.colorbar(mesh, ax=ax, label=literal(label), ticks=ticks)
    for (column, row), tile in zip(places, tiles, strict=True):
        red, green, blue, opacity = mesh.to_rgba(np.array([tile.value]))[0]
        is_dark = opacity > 0 and 0.3 * red + 0.59 * green + 0.11 * blue < 0.5
        colour = "white" if is_dark else INK
        ax.text(column, row, tile.text, ha="center", va="center", fontsize=8, color=colour)
    for axis, name, taken in ((ax.xaxis, x, xs), (ax.yaxis, y, ys)):
        axis.set_ticks(range(len(taken)), [literal(setting_text(each) or "none") for each in taken])
        axis.set_label_text(literal(setting_label(name)))
