"""Each variant against the baseline, on one puzzle or one pooled sample at a time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tabuaco.analysis.cells import Cell, rules_of
from tabuaco.analysis.names import answers_to, signature
from tabuaco.analysis.significance import Difference, Samples, differences, side_of_all, size_needed
from tabuaco.analysis.statistics import Estimate, estimate, holm, levelled
from tabuaco.errors import counted
from tabuaco.objectives.metric import Metric
from tabuaco.store.plan import Plan

BETTER = "better"
WORSE = "worse"
TIE = "tie"
NOT_SIGNIFICANT = "not significant"
NO_VERDICT = "no verdict"
NO_DIFFERENCE = "no significant difference"


@dataclass(frozen=True, eq=False)
class Comparison:
    """The test of one cell against its baseline, on one metric."""

    baseline: Cell
    solver: Cell
    metric: Metric
    samples: Samples
    result: Difference
    obstacle: str | None  # why there is no test
    alpha: float
    p_holm: float
    family_size: int  # the number of tests that Holm's correction covers
    strictest_alpha: float  # the lowest level that Holm's correction could ask of this test

    @cached_property
    def means(self) -> list[Estimate]:
        """Estimate the baseline's mean and the solver's, over the units that have a value."""
        return [estimate(sample[~np.isnan(sample)]) for sample in self.samples[:2]]

    @property
    def outcome(self) -> str:
        """Name the result from the solver's side, such as "better" or "tie"."""
        if self.obstacle:
            return NO_VERDICT
        if self.result.test is None:
            return TIE
        if not self.p_holm < self.alpha:
            return NOT_SIGNIFICANT
        is_higher = self.result.difference > 0
        return BETTER if is_higher == self.metric.higher_is_better else WORSE

    @property
    def winner(self) -> Cell | None:
        """Return the cell that is significantly better, if either is."""
        return {BETTER: self.solver, WORSE: self.baseline}.get(self.outcome)

    @cached_property
    def leader(self) -> Cell | None:
        """Return the cell that was ahead in every trial, if the test is still not significant."""
        if self.outcome != NOT_SIGNIFICANT:
            return None
        side = side_of_all(self.samples)
        if side == 0:
            return None
        is_higher = side > 0
        return self.solver if is_higher == self.metric.higher_is_better else self.baseline

    @cached_property
    def trials_needed(self) -> int | None:
        """Estimate how many trials, or other units, would make the leader's lead significant."""
        if self.leader is None:
            return None
        return size_needed(self.samples, self.result, self.strictest_alpha)

    def verdict(self, *, printed: bool = False) -> str:
        """Put the outcome into words, with the solvers' labels if it is to be `printed`."""
        if self.obstacle:
            return f"{NO_VERDICT}: {self.obstacle}"
        if self.outcome == TIE:
            return f"equal in every {self.solver.unit} (no test needed)"
        if self.winner:
            finding = f"{self._name(self.winner, printed)} {BETTER}"
        elif self.leader:
            name = self._name(self.leader, printed)
            finding = f"{name} ahead in every {self.leader.unit}; {to_settle([self])}"
        else:
            finding = NO_DIFFERENCE
        return f"{finding} ({self.result.test}, Holm)"

    def _name(self, cell: Cell, printed: bool) -> str:
        """Name one of the two cells so that it cannot be taken for the other."""
        if printed:
            return cell.label
        if self.solver.solver == self.baseline.solver:
            return cell.variant
        return cell.solver

    @property
    def settings(self) -> dict[str, Any]:
        """Join both cells' settings. Where they differ, the baseline's is named baseline_*."""
        settings = dict(self.solver.settings)
        for name, value in self.baseline.own.items():
            settings.setdefault(name, value)
        for name in _conflicts(self.baseline, self.solver):
            settings[f"baseline_{name}"] = self.baseline.own[name]
        return settings


def compare_cells(
    cells: list[Cell], baseline: str, metrics: Sequence[Metric], plan: Plan
) -> list[Comparison]:
    """Test the cells of one objective against the baseline's, on each metric.

    Holm's correction covers the tests of one metric.
    """
    pairs = _pairs(cells, baseline)
    families = [_family(pairs, metric, plan) for metric in metrics]
    return [comparison for of_pair in zip(*families, strict=True) for comparison in of_pair]


def to_settle(leads: Sequence[Comparison]) -> str:
    """Say in words what would make these leads significant."""
    unit = leads[0].solver.unit
    sizes = [lead.trials_needed for lead in leads if lead.trials_needed]
    if not sizes:
        return f"more {unit}s are unlikely to settle it by this test"
    pronoun = "them" if len(leads) > 1 else "it"
    return f"{counted(max(sizes), unit)} would settle {pronoun}"


def most_alike(cell: Cell, rivals: Sequence[Cell]) -> list[Cell]:
    """Pick the rivals that differ from `cell` in the fewest parameters that both have."""
    fewest = min((len(_conflicts(rival, cell)) for rival in rivals), default=0)
    return [rival for rival in rivals if len(_conflicts(rival, cell)) == fewest]


def _pairs(cells: list[Cell], baseline: str) -> list[tuple[Cell, Cell]]:
    """Pair each cell with the baseline's cells that share its terms and are most like it."""
    groups = defaultdict(list)
    for cell in cells:
        groups[signature(_terms(cell))].append(cell)
    pairs = []
    for group in groups.values():
        rivals = [cell for cell in group if answers_to(baseline, cell.solver, cell.own)]
        if len(rivals) == len(group):
            # Only variants of the baseline ran, so the first is the baseline of the others.
            rivals = rivals[:1]
        pairs += [
            (rival, cell)
            for cell in group
            if cell not in rivals
            for rival in most_alike(cell, rivals)
            if rival.variant != cell.variant
        ]
    return pairs


def _terms(cell: Cell) -> dict[str, Any]:
    """Return the puzzle and the rules, which two cells must share to be compared.

    Where the checksum is known, it does not matter how the file was named or read.
    """
    if cell.unit != "trial":
        return {name: value for name, value in cell.shared.items() if name != "source"}
    entry = cell.entries[0]
    kept = ("puzzle", "puzzle_seed", "puzzle_checksum")
    return rules_of(entry.shared, entry) | {name: cell.shared.get(name) for name in kept}


def _conflicts(baseline: Cell, solver: Cell) -> list[str]:
    """List the parameters that both solvers have, with different values."""
    return [
        name
        for name, value in baseline.own.items()
        if name != "solver_version" and solver.own.get(name, value) != value
    ]


def _family(pairs: list[tuple[Cell, Cell]], metric: Metric, plan: Plan) -> list[Comparison]:
    """Test every pair on one metric, and correct the tests together by Holm's method."""
    samples = {pair: _samples(*pair, metric) for pair in pairs}
    obstacles = {pair: _why_unfair(pair, samples[pair], metric) for pair in pairs}
    fair = [pair for pair in samples if not obstacles[pair]]
    tested = differences(
        [samples[pair] for pair in fair],
        higher_is_better=metric.higher_is_better,
        test=plan.deciding_test,
    )
    results = dict.fromkeys(pairs, Difference()) | dict(zip(fair, tested, strict=True))
    for pair in fair:
        if min(len(samples[pair].baseline), len(samples[pair].solver)) < 2:
            obstacles[pair] = f"a test needs 2 or more {pair[1].unit}s"
    adjusted = holm(np.array([result.deciding_p for result in results.values()]))
    family_size = int((~np.isnan(adjusted)).sum())
    return [
        Comparison(
            *pair,
            metric=metric,
            samples=samples[pair],
            result=results[pair],
            obstacle=obstacles[pair],
            alpha=plan.alpha,
            p_holm=p_holm,
            family_size=family_size,
            # With more trials, today's ties may become tests and join the family.
            strictest_alpha=plan.alpha / max(len(fair), 1),
        )
        for pair, p_holm in zip(pairs, adjusted.tolist(), strict=True)
    ]


def _samples(baseline: Cell, solver: Cell, metric: Metric) -> Samples:
    """Gather both cells' values. Paired samples keep only the units that both have."""
    theirs = baseline.sample(metric.name)
    ours = solver.sample(metric.name)
    paired = solver.pairing is not None
    if paired:
        _, their_places, our_places = np.intersect1d(
            baseline.pairing or [], solver.pairing or [], return_indices=True
        )
        theirs = theirs[their_places]
        ours = ours[our_places]
    theirs, ours = np.split(levelled(np.append(theirs, ours)), [len(theirs)])
    return Samples(theirs, ours, paired)


def _why_unfair(cells: tuple[Cell, Cell], samples: Samples, metric: Metric) -> str | None:
    """Say why some trials have no value, if any lack one. The others are the lucky ones."""
    failed = sum(cell.failed for cell in cells)
    if failed:
        return f"{counted(failed, 'trial')} failed"
    if np.isnan(samples.baseline).any() or np.isnan(samples.solver).any():
        return why_undefined(metric, cells)
    return None


def why_undefined(metric: Metric, cells: Sequence[Cell]) -> str:
    """Say why the metric has no value, for the first puzzle on which a trial lacks one."""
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
