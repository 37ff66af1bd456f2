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
    """A DataFrame with a row for each condition and metric: n, mean, sd and the 95% interval."""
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
    """A DataFrame that tests each contestant against `baseline`, as comparisons.csv does.

    Each choice defaults to the sweep's own setting. `results.select` chooses conditions.
    """
    study = Study.of(results, baseline=baseline, unit=unit, metric=metric, test=test, alpha=alpha)
    for part in study.parts:
        for note in pooling_notes(part.pooled, part.comparisons, study.plan.unit):
            log.warning("%s", note)
    return frames.comparison_frame(study)


def rankings(results: Results, *, metric: Metrics = None) -> Any:
    """A DataFrame of each contestant's mean rank across puzzles, as in rankings.csv."""
    return frames.ranking_frame(Study.of(results, metric=metric))


def pairwise(results: Results, *, metric: Metrics = None, alpha: float | None = None) -> Any:
    """A DataFrame that tests each pair of contestants across puzzles, as in pairwise.csv."""
    return frames.pairwise_frame(Study.of(results, metric=metric, alpha=alpha))
