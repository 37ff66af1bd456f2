"""Many puzzles in one picture: mean ranks, attainment, and the performance profile."""

import math
from collections.abc import Mapping

import numpy as np

from tabuaco.analysis.attainment import Attainment, performance_ratios
from tabuaco.analysis.contests import Contest
from tabuaco.analysis.rankings import Ranking
from tabuaco.report.figures.chart import Chart, Drawing, Line, Words, linear_scale, log_scale, rule
from tabuaco.report.figures.looks import Look
from tabuaco.report.figures.sheet import footnote, text_width

CLOSEST = 0.01  # percent; the profile's axis begins no lower
ATTAINED = "Share of targets reached"
PROFILE_AXES = ("Distance from the best solver (%)", "Share of puzzles")
_AXIS, _ROW, _BAR = 4.2, 0.21, 0.08  # inches


def attainment_chart(contest: Contest, attainment: Attainment, looks: Mapping[str, Look]) -> Chart:
    """The lines are labelled with their areas, and the largest comes first."""
    lines = []
    for place in np.argsort(-attainment.areas, kind="stable").tolist():
        name = contest.contestants[place]
        look = looks[name]._replace(marker="o" * (len(attainment.x) == 1))
        label = f"{name} ({attainment.areas[place]:.3f})"
        lines.append(Line(attainment.x, attainment.shares[place], look, 1.8, label=label))
    x = log_scale(attainment.x[0], attainment.x[-1])
    return Chart(x, linear_scale([0, 0.1, attainment.shares]), lines)


def profile_chart(contest: Contest, looks: Mapping[str, Look]) -> Chart:
    """The share of puzzles on which a contestant is within x percent of the best."""
    excess = 100 * (performance_ratios(contest) - 1)
    nearest = excess[excess > 0].min(initial=10)
    start = max(10.0 ** math.floor(math.log10(nearest / 2)), CLOSEST)
    excess = excess.clip(start)
    end = max(2 * excess[np.isfinite(excess)].max(), 10 * start)
    lines = []
    for name, own in zip(contest.contestants, np.sort(excess, axis=0).T, strict=True):
        steps = np.unique([start, *own[np.isfinite(own)]])
        shares = own.searchsorted(steps, "right") / len(own)
        x, y = np.repeat([*steps, end], 2)[1:-1], np.repeat(shares, 2)
        lines.append(Line(x, y, looks[name]._replace(marker=""), 1.8, label=name))
    return Chart(log_scale(start, end), linear_scale([0, 1]), lines)


def rank_diagram(ranking: Ranking, looks: Mapping[str, Look], title: str, note: str) -> Drawing:
    """A critical-difference diagram. Bars join the contestants that the tests do not separate."""
    standings, cliques = ranking.standings, ranking.cliques
    count = len(standings)
    labels = [f"{standing.solver} ({standing.mean_rank:.2f})" for standing in standings]
    left = 0.45 + max(text_width(label, 9) for label in labels)
    width, on_left = 2 * left + _AXIS, math.ceil(count / 2)
    marks, foot = footnote(note, width)
    axis = foot + 0.25 + on_left * _ROW + len(cliques) * _BAR

    def at(rank: float) -> float:
        return left + _AXIS * (rank - 1) / (count - 1)

    marks.append(rule([left, left + _AXIS], [axis, axis]))
    for rank in range(1, count + 1, math.ceil(count / 15)):
        marks.append(rule([at(rank)] * 2, [axis, axis + 0.06]))
        marks.append(Words(at(rank), axis + 0.16, str(rank), 9, "center"))
    for place, (standing, label) in enumerate(zip(standings, labels, strict=True)):
        is_left = place < on_left
        y = foot + _ROW * (on_left - (place if is_left else count - 1 - place))
        x, end = at(standing.mean_rank), left - 0.2 if is_left else left + _AXIS + 0.2
        marks.append(rule([x, x, end], [axis, y, y], looks[standing.solver].colour, 1.3))
        marks.append(
            Words(end + (-0.06 if is_left else 0.06), y, label, 9, "right" if is_left else "left")
        )
    for row, (first, last) in enumerate(cliques):
        ends = [at(standings[first].mean_rank) - 0.04, at(standings[last].mean_rank) + 0.04]
        marks.append(rule(ends, [axis - 0.12 - row * _BAR] * 2, width=3))
    marks.append(Words(width / 2, axis + 0.42, title, 9, "center"))
    return Drawing(width, axis + 0.6, marks)
