"""The tidy files of a results folder as DataFrames, for any selection and any choice of test."""

from collections.abc import Sequence
from typing import Any

from tabuaco.analysis import frames
from tabuaco.analysis.pooling import pooling_notes
from tabuaco.analysis.study import Study
from tabuaco.errors import log
from tabuaco.store.results import Results

Metrics = str | Sequence[str] | None


def summarise(results: Results, *, unit: str | None = None) -> Any:
    """Estimate each condition's means, as in summary.csv.

    Parameters
    ----------
    results : Results
    unit : {"trial", "puzzle_seed", "puzzle"}, optional
        What gives a sample one value. The default is the sweep's own setting.

    Returns
    -------
    pandas.DataFrame
        A row for each condition and measure, with n, mean, sd and the 95% interval.

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep("K100.2", "aco", tabuaco.Rules(sorties=20), trials=3)
    >>> tabuaco.summarise(results).query("metric == 'prizes_found'")["n"].tolist()
    [3]
    """
    return frames.summary_frame(Study.of(results, unit=unit))


def compare(
    results: Results,
    baseline: str | None = None,
    *,
    unit: str | None = None,
    metric: Metrics = None,
    test: str | None = None,
    alpha: float | None = None,
) -> Any:
    """Test each solver variant against a baseline, as in comparisons.csv.

    Each choice defaults to the sweep's own setting. `Results.select` chooses conditions.

    Parameters
    ----------
    results : Results
    baseline : str, optional
        A solver, or one of its variants such as "tabu repulsion_keep=1".
    unit : {"trial", "puzzle_seed", "puzzle"}, optional
        What gives a sample one value.
    metric : str or list of str, optional
        The metrics to test.
    test : {"auto", "student", "welch", "permutation"}, optional
        The test that decides the verdict.
    alpha : float, optional
        The level of significance, after Holm's correction [1]_ over each metric's tests.

    Returns
    -------
    pandas.DataFrame
        A row for each condition and metric, with the difference, its tests and the verdict.

    References
    ----------
    .. [1] S. Holm, "A simple sequentially rejective multiple test procedure", Scandinavian
       Journal of Statistics 6, 1979.

    Examples
    --------
    >>> import tabuaco
    >>> results = tabuaco.run_sweep("K100.2", ["aco", "tabu"], tabuaco.Rules(sorties=20))
    >>> tabuaco.compare(results, metric="path_quality")[["baseline", "solver"]].values.tolist()
    [['aco', 'tabu']]
    """
    study = Study.of(results, baseline=baseline, unit=unit, metric=metric, test=test, alpha=alpha)
    for part in study.parts:
        for note in pooling_notes(part.pooled, part.comparisons, study.plan.unit):
            log.warning("%s", note)
    return frames.comparison_frame(study)


def rankings(results: Results, *, metric: Metrics = None) -> Any:
    """Rank the solver variants across five or more puzzles [1]_, as in rankings.csv.

    Parameters
    ----------
    results : Results
    metric : str or list of str, optional
        The metrics to rank on. The default is the sweep's own setting.

    Returns
    -------
    pandas.DataFrame
        A row for each metric and variant, the best first, with its mean rank and Friedman's p.

    References
    ----------
    .. [1] J. Demsar, "Statistical comparisons of classifiers over multiple data sets", JMLR 7,
       2006.

    Examples
    --------
    >>> import tabuaco
    >>> puzzles = [tabuaco.generate_puzzle(nodes=40, seed=seed) for seed in range(5)]
    >>> results = tabuaco.run_sweep(puzzles, ["aco", "tabu"], tabuaco.Rules(sorties=20))
    >>> tabuaco.rankings(results, metric="path_quality")["puzzles"].tolist()
    [5, 5]
    """
    return frames.ranking_frame(Study.of(results, metric=metric))


def pairwise(results: Results, *, metric: Metrics = None, alpha: float | None = None) -> Any:
    """Test each pair of solver variants across five or more puzzles, as in pairwise.csv.

    Parameters
    ----------
    results : Results
    metric : str or list of str, optional
        The metrics to test. This and `alpha` default to the sweep's own settings.
    alpha : float, optional
        The level of significance, after Holm's correction over the pairs.

    Returns
    -------
    pandas.DataFrame
        A row for each metric and pair, with wins, ties, losses and the signed-rank test [1]_.

    References
    ----------
    .. [1] F. Wilcoxon, "Individual comparisons by ranking methods", Biometrics Bulletin 1, 1945.

    Examples
    --------
    >>> import tabuaco
    >>> puzzles = [tabuaco.generate_puzzle(nodes=40, seed=seed) for seed in range(5)]
    >>> results = tabuaco.run_sweep(puzzles, ["aco", "tabu"], tabuaco.Rules(sorties=20))
    >>> pair = tabuaco.pairwise(results, metric="path_quality").iloc[0]
    >>> int(pair.wins + pair.ties + pair.losses)
    5
    """
    return frames.pairwise_frame(Study.of(results, metric=metric, alpha=alpha))
