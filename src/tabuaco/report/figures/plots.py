"""The plots of the Python API, on real Axes that the caller can go on to change."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from tabuaco.analysis.budgets import BUDGETS
from tabuaco.analysis.cells import Cell
from tabuaco.analysis.contests import MIN_PUZZLES, Contest
from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import TabuacoError, one_of
from tabuaco.objectives.metric import Metric
from tabuaco.report.figures import overview
from tabuaco.report.figures.chart import Area, Chart, Line, Mark, Words
from tabuaco.report.figures.looks import Look, looks_of
from tabuaco.report.figures.progress import curve_chart, final_chart
from tabuaco.report.figures.style import credit, literal, new_axes, tidy
from tabuaco.report.labels import place_words, sources_of
from tabuaco.store.results import Results


def plot_curve(
    results: Results, ax: Axes | None = None, *, metric: str | None = None, against: str = "sorties"
) -> Axes:
    """Draw each condition's mean `metric` against "sorties", "steps" or "seconds".

    The band is the 95% confidence interval of the mean. The metric defaults to the objective's
    first: prizes_found for paths, and gap_pct for trees.
    """
    part = _only_part(results)
    chosen = _metric(part, metric)
    one_of("axis", against, BUDGETS)
    if against == "seconds" and any(entry.repeatable for entry in results.entries):
        raise TabuacoError("only trials under a time_budget record the time of each improvement")
    ax = ax or new_axes()
    cells, looks = _labelled(part, ax, ", ")
    return _draw(curve_chart(cells, looks, chosen, against), ax, against.capitalize(), chosen.label)


def plot_final_values(
    results: Results, ax: Axes | None = None, *, metric: str | None = None
) -> Axes:
    """Draw each trial's final `metric` as a point, beside the mean and its 95% interval."""
    part = _only_part(results)
    labels = part.objective.measures
    measure = one_of("metric", metric or part.objective.metrics[0].name, labels)
    ax = ax or new_axes()
    return _draw(final_chart(*_labelled(part, ax, "\n"), measure), ax, "", labels[measure])


def plot_ranks(results: Results, ax: Axes | None = None, *, metric: str | None = None) -> Axes:
    """Draw the critical-difference diagram of `metric`, by default the leading one."""
    part = _only_part(results, metric=metric)
    ranking: Ranking = part.rankings[_only_contest(part)][0]
    drawing = overview.rank_diagram(ranking, looks_of(part.contestants), ranking.metric.label, "")
    ax = ax or new_axes((drawing.width, drawing.height))
    for mark in drawing.marks:
        _add(mark, ax)
    ax.set(xlim=(0, drawing.width), ylim=(0, drawing.height))
    ax.set_axis_off()
    return ax


def plot_attainment(results: Results, ax: Axes | None = None) -> Axes:
    """Draw the share of trial-and-target pairs reached against the budget, with its areas."""
    part = _only_part(results)
    if (attainment := part.attainments.get(contest := _only_contest(part))) is None:
        raise TabuacoError(f"some trials have no {part.objective.quality.name}")
    chart = overview.attainment_chart(contest, attainment, looks_of(part.contestants))
    return _draw(chart, ax or new_axes(), attainment.against.capitalize(), overview.ATTAINED)


def plot_profile(results: Results, ax: Axes | None = None) -> Axes:
    """Draw the share of puzzles on which each contestant is within a given distance of the best."""
    part = _only_part(results)
    chart = overview.profile_chart(_only_contest(part), looks_of(part.contestants))
    return _draw(chart, ax or new_axes(), *overview.PROFILE_AXES)


def _only_part(results: Results, **choices: object) -> Part:
    part, *others = Study.of(results, **choices).parts
    if others:
        raise TabuacoError("a plot shows one objective: choose it with results.select(objective=)")
    return part


def _only_contest(part: Part) -> Contest:
    if not part.rankings:
        raise TabuacoError(
            f"this plot needs 2 or more solvers on {MIN_PUZZLES} or more puzzles, and a metric "
            "that all their trials have"
        )
    if len(part.rankings) > 1:
        raise TabuacoError("a plot shows one set of rules: choose it with results.select")
    return next(iter(part.rankings))


def _metric(part: Part, name: str | None) -> Metric:
    metrics = {metric.name: metric for metric in part.objective.metrics}
    return metrics[one_of("metric", name or next(iter(metrics)), metrics)]


def _labelled(part: Part, ax: Axes, joint: str) -> tuple[dict[str, Cell], dict[str, Look]]:
    """What all cells share becomes the title, and the rest each one's label."""
    words: Sequence[list[str]] = [place_words(part, cell) for cell in part.cells]
    common = [word for word in words[0] if all(word in others for others in words)]
    ax.set_title(literal(", ".join(common)), loc="left", fontsize=10)
    credit(ax, sources_of(part.cells))
    cells = {
        joint.join([cell.contestant, *(word for word in own if word not in common)]): cell
        for cell, own in zip(part.cells, words, strict=True)
    }
    return cells, looks_of({label: cell.solver for label, cell in cells.items()})


def _draw(chart: Chart, ax: Axes, x_label: str, y_label: str) -> Axes:
    for mark in chart.marks:
        _add(mark, ax)
    ax.set(xlabel=x_label, ylabel=y_label, xscale="log" if chart.x.log else "linear")
    if chart.x.named:
        ax.set_xticks(list(chart.x.ticks), list(map(literal, chart.x.ticks.values())))
        ax.set_xlim(chart.x.low, chart.x.high)
    if chart.remarks:
        ax.text(0.02, 0.03, literal("\n".join(chart.remarks)), transform=ax.transAxes, fontsize=7)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False)
    tidy(ax)
    return ax


def _add(mark: Mark, ax: Axes) -> None:
    match mark:
        case Area(x, y, colour, alpha):
            ax.fill(x, y, color=colour, alpha=alpha, linewidth=0)
        case Words(x, y, text, size, align, colour):
            ax.text(x, y, literal(text), fontsize=size, ha=align, va="center", color=colour)
        case Line(x, y, look, width, size, alpha, label):
            style = {"color": look.colour, "linestyle": look.line, "marker": look.marker}
            sizes = {"linewidth": width, "markersize": size, "markeredgewidth": 0, "alpha": alpha}
            ax.plot(x, y, label=literal(label) or None)[0].set(**style, **sizes)
