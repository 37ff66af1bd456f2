"""comparisons.csv: each solver against the baseline, with a verdict in words."""

from collections import defaultdict
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from tabuaco.analysis.cells import Cell, cells_of, signature
from tabuaco.analysis.statistics import ALPHA, Difference, holm, paired_test, two_sample_test
from tabuaco.analysis.summary import mean_of
from tabuaco.errors import counted, log, one_of
from tabuaco.store.plan import COMPARED_METRICS
from tabuaco.store.results import Results, frame_of

DEFAULT_BASELINE = "aco"
_FIRST = ["puzzle", "source", "sorties", "metric", "baseline", "solver"]
_LAST = [
    *("unit", "n_baseline", "n_solver", "mean_baseline", "mean_solver"),
    *(field.name for field in fields(Difference)),
    *("p_holm", "verdict"),
]


@dataclass(frozen=True, eq=False)
class Comparison:
    baseline: Cell
    solver: Cell
    metric: str
    result: Difference
    obstacle: str | None  # why there is no test
    p_holm: float = np.nan

    @property
    def winner(self) -> str | None:
        if not self.p_holm < ALPHA:
            return None
        solver_won = (self.result.difference > 0) == (self.metric == "prizes_found")
        return self.solver.solver if solver_won else self.baseline.solver

    @property
    def verdict(self) -> str:
        if self.obstacle:
            return f"no verdict: {self.obstacle}"
        if self.result.test is None:
            return f"equal in every {self.solver.unit} (no test needed)"
        finding = f"{self.winner} better" if self.winner else "no significant difference"
        return f"{finding} ({self.result.test}, Holm)"

    @property
    def settings(self) -> dict[str, Any]:
        """The solver's, then the baseline's; one in which they differ appears as baseline_*."""
        ours, theirs = self.solver.settings, self.baseline.own
        differing = {
            f"baseline_{name}": theirs[name] for name in _conflicts(self.baseline, self.solver)
        }
        return (
            ours | {name: value for name, value in theirs.items() if name not in ours} | differing
        )


def compare(results: Results, baseline: str | None = None) -> Any:
    """A DataFrame that tests each solver against `baseline`, on prizes_found and on gap_pct.

    The baseline defaults to the sweep's own setting, which defaults to aco.
    """
    cells = cells_of(results)
    return comparison_frame(compare_cells(cells, choose_baseline(results, baseline)))


def choose_baseline(results: Results, wanted: str | None = None) -> str:
    solvers = sorted({entry.solver for entry in results.entries})
    if wanted is not None:
        return one_of("baseline", wanted, solvers)
    planned = results.manifest.plan.baseline or DEFAULT_BASELINE
    if planned not in solvers and len(solvers) > 1:
        log.warning(
            "%s did not run, so the baseline is %s; `baseline` sets it", planned, solvers[0]
        )
    return planned if planned in solvers else solvers[0]


def compare_cells(cells: list[Cell], baseline: str) -> list[Comparison]:
    """Holm's correction runs over every test in the list, of both metrics."""
    comparisons = [
        _compare(*pair, metric) for pair in _pairs(cells, baseline) for metric in COMPARED_METRICS
    ]
    adjusted = holm(np.array([comparison.result.deciding_p for comparison in comparisons]))
    return [replace(c, p_holm=p) for c, p in zip(comparisons, adjusted.tolist(), strict=True)]


def comparison_frame(comparisons: list[Comparison]) -> Any:
    if not comparisons:
        return pd.DataFrame(columns=[*_FIRST, *_LAST])
    frame = frame_of([_row(comparison) for comparison in comparisons])
    return frame[[*_FIRST, *(name for name in frame if name not in (*_FIRST, *_LAST)), *_LAST]]


def _pairs(cells: list[Cell], baseline: str) -> list[tuple[Cell, Cell]]:
    """Each cell with the baseline's cells that share its puzzle and rules and are most like it."""
    baselines = defaultdict(list)
    for cell in cells:
        if cell.solver == baseline:
            baselines[signature(_terms(cell))].append(cell)
    pairs = []
    for cell in cells:
        if cell.solver != baseline and (rivals := baselines[signature(_terms(cell))]):
            fewest = min(len(_conflicts(rival, cell)) for rival in rivals)
            pairs += [(rival, cell) for rival in rivals if len(_conflicts(rival, cell)) == fewest]
    return pairs


def _terms(cell: Cell) -> dict[str, Any]:
    """Where the checksum is known, it does not matter how the file was named or read."""
    if cell.unit == "placement":
        return cell.shared
    entry = cell.entries[0]
    kept = ("puzzle", "puzzle_seed", "puzzle_checksum", "master_seed", *entry.rules)
    return {name: cell.shared.get(name) for name in kept}


def _conflicts(baseline: Cell, solver: Cell) -> list[str]:
    return [
        name
        for name, value in baseline.own.items()
        if name != "solver_version" and solver.own.get(name, value) != value
    ]


def _compare(baseline: Cell, solver: Cell, metric: str) -> Comparison:
    samples = [baseline.sample(metric), solver.sample(metric)]
    if solver.unit == "placement":
        _, *places = np.intersect1d(baseline.placements, solver.placements, return_indices=True)
        samples = [sample[place] for sample, place in zip(samples, places, strict=True)]
    if failed := baseline.failed + solver.failed:
        return Comparison(
            baseline, solver, metric, Difference(), f"{counted(failed, 'trial')} failed"
        )
    if any(np.isnan(sample).any() for sample in samples):
        # The trials that locate everything are the lucky ones, so their gaps are no fair sample.
        cause = "some trials missed a prize" if solver.fact("optimal_cost") else "the optimum is 0"
        return Comparison(baseline, solver, metric, Difference(), cause)
    test = paired_test if solver.unit == "placement" else two_sample_test
    result = test(*samples, higher_is_better=metric == "prizes_found")
    too_few = f"a test needs 2 or more {solver.unit}s" if min(map(len, samples)) < 2 else None
    return Comparison(baseline, solver, metric, result, too_few)


def _row(comparison: Comparison) -> dict[str, Any]:
    baseline, solver = (
        mean_of(c, comparison.metric) for c in (comparison.baseline, comparison.solver)
    )
    return {
        **comparison.settings,
        "metric": comparison.metric,
        "baseline": comparison.baseline.solver,
        "unit": comparison.solver.unit,
        "n_baseline": baseline.n,
        "n_solver": solver.n,
        "mean_baseline": baseline.mean,
        "mean_solver": solver.mean,
        **asdict(comparison.result),
        "p_holm": comparison.p_holm,
        "verdict": comparison.verdict,
    }
