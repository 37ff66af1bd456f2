"""A study as DataFrames: summary.csv, comparisons.csv, rankings.csv and pairwise.csv."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from tabuaco.analysis.cells import nest_accounts
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.rankings import PairwiseTest, Ranking
from tabuaco.analysis.significance import Difference
from tabuaco.analysis.statistics import Estimate
from tabuaco.analysis.study import Part, Study
from tabuaco.store.columns import LEADING
from tabuaco.store.results import frame_of

_SUMMARY = ["metric", "nest", *Estimate._fields, "unit", "trials", "missing"]
_COMPARED = ["puzzle", "source", "sorties", "metric", "baseline", "solver"]
COMPARISON_RESULTS = [
    *("unit", "n_baseline", "n_solver", "mean_baseline", "mean_solver"),
    *(field.name for field in fields(Difference)),
    *("p_holm", "verdict", "outcome", "family_size", "significance_level", "trials_needed"),
]
_STANDING = [
    *("metric", "solver", "puzzles", "mean_rank", "friedman_p", "mean", "ci_low", "ci_high"),
    *("best_on", "attainment_area", "left_out"),
]
PAIRWISE_RESULTS = [
    *("puzzles", "wins", "ties", "losses", "probability", "difference", "ci_low", "ci_high"),
    *("p", "p_holm", "verdict", "outcome", "family_size", "significance_level"),
]


def summary_frame(study: Study) -> Any:
    """Build summary.csv: a row for each cell and measure, and for each nest's accounts."""
    rows = []
    for cell in study.cells:
        measured = [({"metric": name}, cell.mean(name)) for name in cell.objective.measures]
        for nest, contracts, spent in nest_accounts(cell):
            measured.append(({"metric": "contracts", "nest": nest}, contracts))
            measured.append(({"metric": "spent", "nest": nest}, spent))
        counts = {"unit": cell.unit, "trials": cell.trials, "missing": cell.missing}
        rows += [cell.columns | what | value._asdict() | counts for what, value in measured]
    return _frame(study, rows, LEADING, _SUMMARY)


def comparison_frame(study: Study) -> Any:
    """Build comparisons.csv: a row for each test against the baseline."""
    rows = [_comparison_row(c) for part in study.parts for c in part.comparisons]
    frame = _frame(study, rows, _COMPARED, COMPARISON_RESULTS)
    return frame.assign(trials_needed=frame["trials_needed"].astype("Int64"))


def ranking_frame(study: Study) -> Any:
    """Build rankings.csv: a row for each variant in each ranking."""
    rows = []
    for part, ranking in _rankings(study):
        across = ranking.across
        attainment = part.attainments.get(ranking.across)
        for standing in ranking.standings:
            place = across.variants.index(standing.solver)
            rows.append(
                _ranking_row(ranking)
                | standing._asdict()
                | {"friedman_p": ranking.friedman_p, "left_out": across.left_out}
                | {"attainment_area": attainment.areas[place] if attainment else np.nan}
            )
    return _frame(study, rows, _STANDING, [])


def pairwise_frame(study: Study) -> Any:
    """Build pairwise.csv: a row for each pair of variants in each ranking."""
    rows = [
        _pairwise_row(ranking, pair)
        for _, ranking in _rankings(study)
        for pair in ranking.pairwise_tests
    ]
    return _frame(study, rows, ["metric", "solver", "against", *PAIRWISE_RESULTS], [])


def _rankings(study: Study) -> list[tuple[Part, Ranking]]:
    return [(part, ranking) for part in study.parts for ranking in part.all_rankings]


def _ranking_row(ranking: Ranking) -> dict[str, Any]:
    across = ranking.across
    return {"metric": ranking.metric.name, "puzzles": len(across.rows), **across.rules}


def _pairwise_row(ranking: Ranking, pair: PairwiseTest) -> dict[str, Any]:
    return {
        **_ranking_row(ranking),
        **pair._asdict(),
        "difference": pair.difference.mean,
        "ci_low": pair.difference.ci_low,
        "ci_high": pair.difference.ci_high,
        "verdict": pair.verdict,
        "family_size": ranking.family_size,
        "significance_level": ranking.alpha,
    }


def _comparison_row(comparison: Comparison) -> dict[str, Any]:
    of_baseline, of_solver = comparison.means
    return {
        **comparison.settings,
        **comparison.solver.columns,
        "metric": comparison.metric.name,
        "baseline": comparison.baseline.solver,
        "unit": comparison.solver.unit,
        "n_baseline": of_baseline.n,
        "n_solver": of_solver.n,
        "mean_baseline": of_baseline.mean,
        "mean_solver": of_solver.mean,
        **vars(comparison.result),
        "p_holm": comparison.p_holm,
        "verdict": comparison.verdict(),
        "outcome": comparison.outcome,
        "family_size": comparison.family_size,
        "significance_level": comparison.alpha,
        "trials_needed": comparison.trials_needed,
    }


def _frame(
    study: Study, rows: list[dict[str, Any]], first: Sequence[str], last: Sequence[str]
) -> Any:
    """Make a DataFrame of the rows, with the settings between the columns `first` and `last`."""
    if not rows:
        return pd.DataFrame(columns=[*first, *last])
    frame = frame_of(rows)
    settings = (name for name in frame if name not in (*first, *last))
    frame = frame[[*first, *settings, *(name for name in last if name in frame)]]
    return study.results.later_columns_last(frame)
