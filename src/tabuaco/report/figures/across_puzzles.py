"""Plots of many puzzles: means, ranks, attainment and the profile. Each gives its caption."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tabuaco.analysis.across_puzzles import performance_ratios
from tabuaco.analysis.curves import TARGETS
from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.study import Part
from tabuaco.report.figures.progress import effort_axis, spread_out
from tabuaco.report.figures.style import INK, label_axes, literal, log_x, looks_of
from tabuaco.report.wording import direction, in_sentence, percent

MIN_PROFILE_DISTANCE = 0.01  # The profile's axis begins no lower than this percentage.
MAX_NAMED_PUZZLES = 100
FEW_PUZZLES = 30  # So many leave room for large markers and slanted names.
_BAR_HEIGHT = 0.4  # the room for one bar of a critical-difference diagram, in rows of names


def final_means(ax: Axes, part: Part, ranking: Ranking) -> str:
    """Draw what the ranking rests on: each variant's mean on each puzzle."""
    looks = looks_of(part.variants, part.labels)
    across = ranking.across
    metric = ranking.metric
    means = ranking.means[across.natural_order]
    x = np.arange(len(across.rows))
    size = 5 if len(x) <= FEW_PUZZLES else 3.5
    for place, standing in enumerate(ranking.standings):
        look = looks[standing.solver]
        look = look._replace(label=f"{look.label} (rank {standing.mean_rank:.2f})")
        offset = 0.8 * ((place + 0.5) / len(across.variants) - 0.5)
        own = means[:, across.variants.index(standing.solver)]
        ax.plot(x + offset, own, markersize=size, **look.points)
    if len(x) <= MAX_NAMED_PUZZLES:
        label_axes(ax, "", metric.label)
        _name_puzzles(ax, [across.rows[row][0].instance for row in across.natural_order])
    else:
        label_axes(ax, "Instance", metric.label)
    ax.set_xlim(-0.5, len(x) - 0.5)
    scale = spread_out(ax, means, across.cells, metric)
    return (
        f"A point is a solver's mean at the end of its trials, and {direction(metric)}. The "
        f"solvers are in the order of their mean ranks.{scale}"
    )


def _name_puzzles(ax: Axes, names: list[str]) -> None:
    """Write the puzzles' names along the x axis, and shade every second puzzle."""
    slant: dict[str, Any] = {"rotation": 45}
    if len(names) > FEW_PUZZLES:
        slant = {"rotation": 90, "va": "center"}
    places = range(len(names))
    ax.set_xticks(places, list(map(literal, names)), rotation_mode="anchor", ha="right", **slant)
    for place in places[1::2]:
        ax.axvspan(place - 0.5, place + 0.5, color="#f4f4f4", linewidth=0, zorder=0)


def size_of_means(ranking: Ranking) -> tuple[float, float]:
    """Return the inches that `final_means` needs for its points and its names."""
    for_points = 0.6 + 0.04 * len(ranking.across.cells)
    for_names = 0.15 * len(ranking.means)
    return min(max(7.4, for_points, for_names), 12), 4.2


def ranks(ax: Axes, part: Part, ranking: Ranking) -> str:
    """Draw a critical-difference diagram. Bars join variants that the tests do not separate."""
    looks = looks_of(part.variants, part.labels)
    standings = ranking.standings
    cliques = ranking.cliques
    count = len(standings)
    top = 1 + _BAR_HEIGHT * len(cliques)
    overhang = 0.04 * (count - 1)  # how far the lines reach beyond the axis
    for place, standing in enumerate(standings):
        look = looks[standing.solver]
        rank = standing.mean_rank
        row = top + min(place, count - 1 - place)
        is_left = 2 * place < count
        end = 1 - overhang if is_left else count + overhang
        ax.plot([rank, rank, end], [0, row, row], color=look.colour, linewidth=1.3, clip_on=False)
        text = literal(f"{look.label} ({rank:.2f})")
        ax.annotate(
            text,
            (end, row),
            (-4 if is_left else 4, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            annotation_clip=False,
        )
    for row, clique in enumerate(cliques):
        ends = [standings[place].mean_rank for place in clique] + overhang * np.array([-0.25, 0.25])
        ax.plot(ends, [0.5 + _BAR_HEIGHT * row] * 2, color=INK, linewidth=3, clip_on=False)
    ax.set(xlim=(1, count), ylim=(top + count / 2, 0), yticks=[])
    ax.set_xticks(range(1, count + 1, math.ceil(count / 15)))
    ax.set_xlabel(f"Mean rank by {in_sentence(ranking.metric)}")
    ax.xaxis.set(ticks_position="top", label_position="top")
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    return (
        "1 is best. A bar joins solvers of which no two differ significantly, by Wilcoxon's "
        f"test at {percent(ranking.alpha)} with Holm's correction."
    )


def size_of_ranks(ranking: Ranking) -> tuple[float, float]:
    """Return the inches that `ranks` needs for its names and its bars."""
    longest = max(len(cell.label) for cell in ranking.across.rows[0])
    rows = len(ranking.standings) / 2
    return 5.4 + 0.14 * longest, 0.9 + 0.21 * (rows + _BAR_HEIGHT * len(ranking.cliques))


def attainment(ax: Axes, part: Part, ranking: Ranking) -> str:
    """Draw the share of targets reached. The legend gives the areas, the largest first."""
    looks = looks_of(part.variants, part.labels)
    against, x, shares, areas = part.attainments[ranking.across]
    for place in np.argsort(-areas, kind="stable"):
        look = looks[ranking.across.variants[place]]
        look = look._replace(label=f"{look.label} ({areas[place]:.3f})")
        marker = "o" if len(x) == 1 else ""
        ax.plot(x, shares[place], marker=marker, linewidth=1.8, **look.line)
    log_x(ax)
    effort, unshared = effort_axis(ranking.across.cells, against)
    label_axes(ax, effort, "Share of targets reached")
    return (
        f"Each trial has {len(TARGETS)} targets of {in_sentence(part.objective.quality)}, from "
        f"{TARGETS[0]:g} to 1. In brackets: the area under the curve, as a share of the whole. "
        f"It rewards early progress, so its order may differ from the ranking.{unshared}"
    )


def profile(ax: Axes, part: Part, ranking: Ranking) -> str:
    """Draw the share of puzzles on which each variant is within x percent of the best."""
    looks = looks_of(part.variants, part.labels)
    excess = 100 * (performance_ratios(ranking.across) - 1)
    nearest = excess[excess > 0].min(initial=10)
    start = max(10.0 ** math.floor(math.log10(nearest / 2)), MIN_PROFILE_DISTANCE)
    excess = excess.clip(start)
    end = max(2 * excess[np.isfinite(excess)].max(), 10 * start)
    for name, own in zip(ranking.across.variants, np.sort(excess, axis=0).T, strict=True):
        steps = np.unique([start, *own[np.isfinite(own)], end])
        shares = own.searchsorted(steps, "right") / len(own)
        ax.step(steps, shares, where="post", linewidth=1.8, **looks[name].line)
    ax.set_ylim(-0.05, 1.05)
    log_x(ax)
    label_axes(ax, "Distance from the best solver (%)", f"Share of {ranking.across.noun}s")
    quality = in_sentence(part.objective.quality)
    return f"The distance is the best mean {quality} over a solver's own, less 1."
