"""Each contestant against the baseline, on one puzzle or one pooled sample at a time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tabuaco.analysis.cells import Cell, rules_of
from tabuaco.analysis.names import answers_to, signature
from tabuaco.analysis.statistics import Estimate, estimate, holm, levelled
from tabuaco.analysis.t_tests import Difference, paired_test, two_sample_test
from tabuaco.errors import counted
from tabuaco.objectives.metric import Metric
from tabuaco.store.plan import Plan

BETTER, WORSE, TIE = "better", "worse", "tie"
NOT_SIGNIFICANT, NO_VERDICT = "not significant", "no verdict"


@dataclass(frozen=True, eq=False)
class Comparison:
    baseline: Cell
    solver: Cell
    metric: Metric
    of_baseline: Estimate
    of_solver: Estimate
    result: Difference
    obstacle: str | None  # why there is no test
    alpha: float
    p_holm: float = np.nan
    family_size: int = 0  # the number of tests that Holm's correction covers

    @property
    def outcome(self) -> str:
        """From the solver's side."""
        if self.obstacle:
            return NO_VERDICT
        if self.result.test is None:
            return TIE
        if not self.p_holm < self.alpha:
            return NOT_SIGNIFICANT
        return BETTER if (self.result.difference > 0) == self.metric.higher_is_better else WORSE

    @property
    def winner(self) -> Cell | None:
        return {BETTER: self.solver, WORSE: self.baseline}.get(self.outcome)

    @property
    def verdict(self) -> str:
        if self.obstacle:
            return f"{NO_VERDICT}: {self.obstacle}"
        if self.outcome == TIE:
            return f"equal in every {self.solver.unit} (no test needed)"
        finding = "no significant difference"
        if winner := self.winner:
            variants = self.solver.solver == self.baseline.solver
            finding = f"{winner.contestant if variants else winner.solver} better"
        return f"{finding} ({self.result.test}, Holm)"

    @property
    def settings(self) -> dict[str, Any]:
        """The solver's, then the baseline's; one in which they differ appears as baseline_*."""
        ours, theirs = self.solver.settings, self.baseline.own
        differing = {f"baseline_{n}": theirs[n] for n in _conflicts(self.baseline, self.solver)}
        return ours | {name: v for name, v in theirs.items() if name not in ours} | differing


def compare_cells(
    cells: list[Cell], baseline: str, metrics: Sequence[Metric], plan: Plan
) -> list[Comparison]:
    """The cells are of one objective. Holm's family is one metric's tests."""
    pairs = _pairs(cells, baseline)
    families = [_corrected([_compare(*pair, metric, plan) for pair in pairs]) for metric in metrics]
    return [comparison for of_pair in zip(*families, strict=True) for comparison in of_pair]


def most_alike(cell: Cell, rivals: Sequence[Cell]) -> list[Cell]:
    """The rivals that differ from `cell` in the fewest of the parameters that both have."""
    fewest = min((len(_conflicts(rival, cell)) for rival in rivals), default=0)
    return [rival for rival in rivals if len(_conflicts(rival, cell)) == fewest]


def _pairs(cells: list[Cell], baseline: str) -> list[tuple[Cell, Cell]]:
    """Each cell with the baseline's cells that share its puzzle and rules and are most like it."""
    groups = defaultdict(list)
    for cell in cells:
        groups[signature(_terms(cell))].append(cell)
    pairs = []
    for group in groups.values():
        rivals = [cell for cell in group if answers_to(baseline, cell.solver, cell.own)]
        if len(rivals) == len(group):  # only variants of the baseline ran, and meet the first
            rivals = rivals[:1]
        pairs += [
            (rival, cell)
            for cell in group
            if cell not in rivals
            for rival in most_alike(cell, rivals)
            if rival.contestant != cell.contestant
        ]
    return pairs


def _terms(cell: Cell) -> dict[str, Any]:
    """Where the checksum is known, it does not matter how the file was named or read."""
    if cell.unit != "trial":
        return {name: value for name, value in cell.shared.items() if name != "source"}
    entry = cell.entries[0]
    kept = ("puzzle", "puzzle_seed", "puzzle_checksum")
    return rules_of(entry.shared, entry) | {name: cell.shared.get(name) for name in kept}


def _conflicts(baseline: Cell, solver: Cell) -> list[str]:
    return [
        name
        for name, value in baseline.own.items()
        if name != "solver_version" and solver.own.get(name, value) != value
    ]


def _compare(baseline: Cell, solver: Cell, metric: Metric, plan: Plan) -> Comparison:
    samples = [baseline.sample(metric.name), solver.sample(metric.name)]
    if solver.unit != "trial":
        _, *places = np.intersect1d(baseline.puzzles, solver.puzzles, return_indices=True)
        samples = [sample[place] for sample, place in zip(samples, places, strict=True)]
    means = [estimate(sample[~np.isnan(sample)]) for sample in samples]
    joint, result = levelled(np.concatenate(samples)), Difference()
    if failed := baseline.failed + solver.failed:
        obstacle: str | None = f"{counted(failed, 'trial')} failed"
    elif np.isnan(joint).any():
        # The trials in which it is defined are the lucky ones, and no fair sample.
        obstacle = why_undefined(metric, [baseline, solver])
    else:
        test = two_sample_test if solver.unit == "trial" else paired_test
        result = test(
            *np.split(joint, [len(samples[0])]),
            higher_is_better=metric.higher_is_better,
            test=plan.deciding_test,
        )
        obstacle = f"a test needs 2 or more {solver.unit}s" if min(map(len, samples)) < 2 else None
    return Comparison(baseline, solver, metric, means[0], means[1], result, obstacle, plan.alpha)


def why_undefined(metric: Metric, cells: Sequence[Cell]) -> str:
    cell = next(cell for cell in cells if not cell.is_defined(metric.name))
    facts = next(
        facts
        for entry, facts in zip(cell.entries, cell.facts, strict=True)
        if cell.results.measures_of(entry)[metric.name].isna().any()
    )
    if np.isnan(np.array(facts[cell.objective.reference], float)):
        return "the reference is not worked out yet"
    if metric.why_undefined is None:
        return "the folder lacks its copy of the puzzle"
    return metric.why_undefined(facts)


def _corrected(family: list[Comparison]) -> list[Comparison]:
    adjusted = holm(np.array([comparison.result.deciding_p for comparison in family]))
    size = int((~np.isnan(adjusted)).sum())
    return [
        replace(comparison, p_holm=p, family_size=size)
        for comparison, p in zip(family, adjusted.tolist(), strict=True)
    ]
