"""A study as DataFrames: summary.csv, comparisons.csv, rankings.csv and pairwise.csv."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from tabuaco.analysis.accounts import nest_accounts
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.rankings import Duel, Ranking
from tabuaco.analysis.statistics import Estimate
from tabuaco.analysis.study import Part, Study
from tabuaco.analysis.t_tests import Difference
from tabuaco.store.columns import LEADING
from tabuaco.store.results import frame_of

_SUMMARY = ["metric", "nest", *Estimate._fields, "unit", "trials", "missing"]
_COMPARED = ["puzzle", "source", "sorties", "metric", "baseline", "solver"]
COMPARISON_RESULTS = [
    *("unit", "n_baseline", "n_solver", "mean_baseline", "mean_solver"),
    *(field.name for field in fields(Difference)),
    *("p_holm", "verdict", "outcome", "family_size", "significance_level"),
]
_STANDING = [
    *("metric", "solver", "puzzles", "mean_rank", "friedman_p", "mean", "ci_low", "ci_high"),
    *("best_on", "attainment_area", "left_out"),
]
DUEL_RESULTS = [
    *("puzzles", "wins", "ties", "losses", "probability", "difference", "ci_low", "ci_high"),
    *("p", "p_holm", "verdict", "outcome", "family_size", "significance_level"),
]


def summary_frame(study: Study) -> Any:
    rows = []
    for cell in study.cells:
        measured = [({"metric": name}, cell.mean(name)) for name in cell.objective.measures]
        for nest, contracts, spent in nest_accounts(cell):
            measured.append(({"metric": "contracts", "nest": nest}, contracts))
            measured.append(({"metric": "spent", "nest": nest}, spent))
        counts = {"unit": cell.unit, "trials": cell.trials, "missing": cell.missing}
        rows += [cell.columns | what | value._asdict() | counts for what, value in measured]
    return _frame(rows, LEADING, _SUMMARY)


def comparison_frame(study: Study) -> Any:
    rows = [_comparison_row(c) for part in study.parts for c in part.comparisons]
    return _frame(rows, _COMPARED, COMPARISON_RESULTS)


def ranking_frame(study: Study) -> Any:
    rows = []
    for part, ranking in _rankings(study):
        contest, attainment = ranking.contest, part.attainments.get(ranking.contest)
        for standing in ranking.standings:
            place = contest.contestants.index(standing.solver)
            rows.append(
                _contest_row(ranking)
                | standing._asdict()
                | {"friedman_p": ranking.friedman_p, "left_out": contest.left_out}
                | {"attainment_area": attainment.areas[place] if attainment else np.nan}
            )
    return _frame(rows, _STANDING, [])


def pairwise_frame(study: Study) -> Any:
    rows = [_duel_row(ranking, duel) for _, ranking in _rankings(study) for duel in ranking.duels]
    return _frame(rows, ["metric", "solver", "against", *DUEL_RESULTS], [])


def _rankings(study: Study) -> list[tuple[Part, Ranking]]:
    return [(part, r) for part in study.parts for ranked in part.rankings.values() for r in ranked]


def _contest_row(ranking: Ranking) -> dict[str, Any]:
    contest = ranking.contest
    return {"metric": ranking.metric.name, "puzzles": len(contest.rows), **contest.rules}


def _duel_row(ranking: Ranking, duel: Duel) -> dict[str, Any]:
    return {
        **_contest_row(ranking),
        **duel._asdict(),
        "difference": duel.difference.mean,
        "ci_low": duel.difference.ci_low,
        "ci_high": duel.difference.ci_high,
        "verdict": duel.verdict,
        "family_size": ranking.family_size,
        "significance_level": ranking.alpha,
    }


def _comparison_row(comparison: Comparison) -> dict[str, Any]:
    return {
        **comparison.settings,
        **comparison.solver.columns,
        "metric": comparison.metric.name,
        "baseline": comparison.baseline.solver,
        "unit": comparison.solver.unit,
        "n_baseline": comparison.of_baseline.n,
        "n_solver": comparison.of_solver.n,
        "mean_baseline": comparison.of_baseline.mean,
        "mean_solver": comparison.of_solver.mean,
        **vars(comparison.result),
        "p_holm": comparison.p_holm,
        "verdict": comparison.verdict,
        "outcome": comparison.outcome,
        "family_size": comparison.family_size,
        "significance_level": comparison.alpha,
    }


def _frame(rows: list[dict[str, Any]], first: Sequence[str], last: Sequence[str]) -> Any:
    """With the settings between the columns `first` and `last`."""
    if not rows:
        return pd.DataFrame(columns=[*first, *last])
    frame = frame_of(rows)
    settings = (name for name in frame if name not in (*first, *last))
    return frame[[*first, *settings, *(name for name in last if name in frame)]]
