"""The plots of the Python API: those of the report, on Axes that the caller can go on to change."""

from matplotlib.axes import Axes

from tabuaco.analysis.across_puzzles import MIN_PUZZLES
from tabuaco.analysis.budgets import AXES
from tabuaco.analysis.cells import Cell
from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import TabuacoError, one_of
from tabuaco.report.figures import across_puzzles, progress
from tabuaco.report.figures.style import MANY_KEYS, Look, credit, literal, looks_of, new_axes
from tabuaco.report.wording import place_words, source_note, sources_of
from tabuaco.store.results import Results


def plot_curve(
    results: Results, ax: Axes | None = None, *, metric: str | None = None, against: str = "sorties"
) -> Axes:
    """Draw each condition's mean along the run, with its 95% confidence band.

    Parameters
    ----------
    results : Results
        Of one objective.
    ax : matplotlib.axes.Axes, optional
        The default is a new figure.
    metric : str, optional
        The default is prizes_found for paths, path_quality if prizes move, and gap_pct for trees.
    against : {"sorties", "steps", "seconds"}
        Seconds need a time budget.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep("K100.2", "aco", tabuaco.Rules(sorties=20))
    >>> tabuaco.plot_curve(results).get_ylabel()
    'Prizes located'
    """
    part = _only_part(results)
    names = [declared.name for declared in part.objective.metrics]
    usual = part.objective.quality.name if part.objective.leading.mean_of else names[0]
    metric = one_of("metric", metric or usual, names)
    one_of("axis", against, AXES)
    if against == "seconds" and any(entry.repeatable for entry in results.entries):
        raise TabuacoError("a curve against seconds needs trials under a time_budget")
    ax = ax or new_axes()
    progress.curve(ax, _labelled(part, ax, ", "), metric, against)
    return _with_legend(ax)


def plot_final_values(
    results: Results, ax: Axes | None = None, *, metric: str | None = None
) -> Axes:
    """Draw each trial's final value as a point, beside the mean and its 95% interval.

    Parameters
    ----------
    results : Results
        Of one objective.
    ax : matplotlib.axes.Axes, optional
        The default is a new figure.
    metric : str, optional
        Any measure of trials.csv. The default is prizes_found for paths, and gap_pct for trees.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep("K100.2", "aco", tabuaco.Rules(sorties=20))
    >>> tabuaco.plot_final_values(results, metric="steps").get_ylabel()
    'Steps'
    """
    part = _only_part(results)
    measure = one_of("metric", metric or part.objective.metrics[0].name, part.objective.measures)
    ax = ax or new_axes()
    progress.final_values(ax, _labelled(part, ax, "\n"), measure, named=True)
    return ax


def plot_ranks(results: Results, ax: Axes | None = None, *, metric: str | None = None) -> Axes:
    """Draw the mean ranks as a critical-difference diagram [1]_.

    Parameters
    ----------
    results : Results
        Of two or more solvers on five or more puzzles, under one set of rules.
    ax : matplotlib.axes.Axes, optional
        The default is a new figure.
    metric : str, optional
        The default is the one that leads the report.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    .. [1] J. Demsar, "Statistical comparisons of classifiers over multiple data sets", JMLR 7,
       2006.

    Examples
    --------
    >>> import tabuaco
    >>> puzzles = [tabuaco.generate_puzzle(nodes=40, seed=seed) for seed in range(5)]
    >>> results = tabuaco.run_sweep(puzzles, ["aco", "tabu"], tabuaco.Rules(sorties=20))
    >>> tabuaco.plot_ranks(results).get_xlabel()
    'Mean rank by path quality'
    """
    part = _only_part(results, metric=metric)
    ranking = _only_ranking(part)
    ax = ax or new_axes(across_puzzles.size_of_ranks(ranking))
    across_puzzles.ranks(ax, part, ranking)
    return ax


def plot_attainment(results: Results, ax: Axes | None = None) -> Axes:
    """Draw the share of targets of quality that the trials have reached, against the budget.

    Parameters
    ----------
    results : Results
        Of two or more solvers on five or more puzzles, under one set of rules.
    ax : matplotlib.axes.Axes, optional
        The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import tabuaco
    >>> puzzles = [tabuaco.generate_puzzle(nodes=40, seed=seed) for seed in range(5)]
    >>> results = tabuaco.run_sweep(puzzles, ["aco", "tabu"], tabuaco.Rules(sorties=20))
    >>> tabuaco.plot_attainment(results).get_xlabel()
    'Sorties'
    """
    part = _only_part(results)
    ranking = _only_ranking(part)
    if ranking.across not in part.attainments:
        raise TabuacoError(
            f"this plot needs fixed prizes, and every trial's {part.objective.quality.name}"
        )
    ax = ax or new_axes()
    across_puzzles.attainment(ax, part, ranking)
    return _with_legend(ax)


def plot_profile(results: Results, ax: Axes | None = None) -> Axes:
    """Draw the share of puzzles on which each solver is within a given distance of the best [1]_.

    Parameters
    ----------
    results : Results
        Of two or more solvers on five or more puzzles, under one set of rules.
    ax : matplotlib.axes.Axes, optional
        The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    .. [1] E. Dolan and J. More, "Benchmarking optimization software with performance profiles",
       Mathematical Programming 91, 2002.

    Examples
    --------
    >>> import tabuaco
    >>> puzzles = [tabuaco.generate_puzzle(nodes=40, seed=seed) for seed in range(5)]
    >>> results = tabuaco.run_sweep(puzzles, ["aco", "tabu"], tabuaco.Rules(sorties=20))
    >>> tabuaco.plot_profile(results).get_ylabel()
    'Share of puzzles'
    """
    part = _only_part(results)
    ranking = _only_ranking(part)
    ax = ax or new_axes()
    across_puzzles.profile(ax, part, ranking)
    return _with_legend(ax)


def _only_part(results: Results, **choices: object) -> Part:
    """Return the study of the results' one objective, and refuse results of several."""
    part, *others = Study.of(results, **choices).parts
    if others:
        raise TabuacoError("a plot shows one objective: choose it with results.select(objective=)")
    return part


def _only_ranking(part: Part) -> Ranking:
    """Return the ranking on the leading metric, and refuse if there is not exactly one."""
    if not part.rankings:
        raise TabuacoError(
            f"this plot needs 2 or more solvers on {MIN_PUZZLES} or more puzzles, and a metric "
            "that all their trials have"
        )
    if len(part.rankings) > 1:
        raise TabuacoError("a plot shows one set of rules: choose it with results.select")
    return next(iter(part.rankings.values()))[0]


def _labelled(part: Part, ax: Axes, separator: str) -> dict[Cell, Look]:
    """Give each cell a look and a label, and put what all cells share into the title."""
    words = [place_words(part, cell) for cell in part.cells]
    common = [word for word in words[0] if all(word in others for others in words)]
    ax.set_title(literal(", ".join(common)), loc="left", fontsize=10)
    credit(ax, source_note(sources_of(part.cells)))
    cells = {
        separator.join([cell.label, *(word for word in own if word not in common)]): cell
        for cell, own in zip(part.cells, words, strict=True)
    }
    looks = looks_of({label: cell.solver for label, cell in cells.items()})
    return {cell: looks[label] for label, cell in cells.items()}


def _with_legend(ax: Axes) -> Axes:
    """Add a legend: inside the axes, or beside them if it is long."""
    keys = len(ax.get_legend_handles_labels()[0])
    if keys > MANY_KEYS:
        ax.legend(
            loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=6, labelspacing=0.3
        )
    elif keys:
        ax.legend(frameon=False)
    return ax
