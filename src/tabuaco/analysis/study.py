"""Everything that tables, figures and the page share, each computed once and only if needed."""

from dataclasses import dataclass
from functools import cached_property

from tabuaco.analysis.across_puzzles import MultipleComparison, multiple_comparisons
from tabuaco.analysis.cells import Cell, condition_cells, differing_settings
from tabuaco.analysis.comparisons import Comparison, compare_cells
from tabuaco.analysis.curves import Attainment, attainment_of
from tabuaco.analysis.labels import solver_label, unambiguous
from tabuaco.analysis.names import answers_to, traits_apart
from tabuaco.analysis.pooling import Pooled, pool
from tabuaco.analysis.rankings import Ranking
from tabuaco.errors import TabuacoError, log, one_of, suggest
from tabuaco.objectives.metric import Metric, Objective
from tabuaco.store.plan import Plan
from tabuaco.store.results import Results

DEFAULT_BASELINE = "aco"


@dataclass(frozen=True, eq=False)
class Part:
    """The conditions of one objective. Nothing is pooled or corrected across parts."""

    objective: Objective
    plan: Plan
    conditions: list[Cell]  # one for each, whatever the unit

    @cached_property
    def pooled(self) -> Pooled:
        return pool(self.conditions, self.plan.unit)

    @property
    def cells(self) -> list[Cell]:
        return self.pooled.cells

    @cached_property
    def metrics(self) -> list[Metric]:
        """List the metrics that are tested: those of the plan, or else all."""
        own = {metric.name: metric for metric in self.objective.metrics}
        return [own[name] for name in self.plan.metric if name in own] or list(own.values())

    @cached_property
    def leading(self) -> Metric:
        """Choose the metric that leads the report: the first choice that every trial has."""
        choices = self.metrics
        if not self.plan.metric:
            choices = [self.objective.leading, self.objective.quality, *choices]
        defined = (metric for metric in choices if _is_defined(metric, self.conditions))
        return next(defined, choices[0])

    @cached_property
    def baseline(self) -> str:
        """Return the planned baseline, or the first solver by name if that did not run."""
        planned = self.plan.baseline or DEFAULT_BASELINE
        if any(answers_to(planned, cell.solver, cell.own) for cell in self.conditions):
            return planned
        first, *others = sorted({cell.solver for cell in self.conditions})
        if others:
            log.warning("%s did not run, so the baseline is %s; `baseline` sets it", planned, first)
        return first

    @cached_property
    def solvers(self) -> list[str]:
        """List the solvers by name, with the baseline first."""
        names = {cell.solver for cell in self.cells}
        return sorted(names, key=lambda name: (name != self.baseline, name))

    @cached_property
    def variants(self) -> dict[str, str]:
        """Map each variant to its solver, in the order of the solvers."""
        ordered = sorted(self.cells, key=lambda cell: self.solvers.index(cell.solver))
        return {cell.variant: cell.solver for cell in ordered}

    @cached_property
    def labels(self) -> dict[str, str]:
        """Map each solver, each variant and the baseline to its name in print."""
        names = [solver_label(solver, self.plan.labels) for solver in self.solvers]
        of_solvers = dict(zip(self.solvers, unambiguous(names, self.solvers), strict=True))
        of_variants = {cell.variant: cell.label for cell in self.cells}
        baseline = next(
            cell for cell in self.cells if answers_to(self.baseline, cell.solver, cell.own)
        )
        return {self.baseline: baseline.label} | of_solvers | of_variants

    @cached_property
    def differing(self) -> list[str]:
        """List the settings that differ between cells, even if only from solver to solver."""
        return differing_settings(self.cells)

    @cached_property
    def varied(self) -> list[str]:
        """List the differing settings, but of parameters only those that name a variant."""
        parameters = {name for cell in self.cells for name in cell.own}
        traits = traits_apart([(cell.solver, cell.own) for cell in self.cells])
        naming = {name for own in traits for name in own}
        return [name for name in self.differing if name in naming or name not in parameters]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return compare_cells(self.cells, self.baseline, self.metrics, self.plan)

    @cached_property
    def multiple_comparisons(self) -> list[MultipleComparison]:
        return multiple_comparisons(self.conditions)

    @cached_property
    def rankings(self) -> dict[MultipleComparison, list[Ranking]]:
        """Rank each multiple comparison that is large enough, on the metrics that it has.

        The leading metric comes first.
        """
        metrics = sorted(self.metrics, key=lambda metric: metric is not self.leading)
        rankings = {
            across: [
                Ranking(across, metric, self.plan.alpha)
                for metric in metrics
                if _is_defined(metric, across.cells)
            ]
            for across in self.multiple_comparisons
            if across.can_be_ranked
        }
        return {across: ranked for across, ranked in rankings.items() if ranked}

    @property
    def all_rankings(self) -> list[Ranking]:
        return [ranking for ranked in self.rankings.values() for ranking in ranked]

    @cached_property
    def attainments(self) -> dict[MultipleComparison, Attainment]:
        """Compute the targets reached, for each ranking whose prizes stay in place.

        Where prizes move, a target that was reached is lost again.
        """
        return {
            across: attainment_of(across)
            for across in self.rankings
            if _is_defined(self.objective.quality, across.cells) and not across.cells[0].is_moving
        }


@dataclass(frozen=True, eq=False)
class Study:
    """Stored results with a plan for their analysis, in one part for each objective."""

    results: Results
    plan: Plan
    parts: list[Part]

    @classmethod
    def of(cls, results: Results, **choices: object) -> "Study":
        """Set up a study. Each of `choices` that is not None overrides a field of the plan."""
        plan = results.manifest.plan.but(**choices)
        cells = condition_cells(results, plan.labels)
        if choices.get("baseline") is not None:
            _check_baseline(str(plan.baseline), cells)
        if choices.get("metric") is not None:
            known = dict.fromkeys(
                metric.name for objective in results.objectives for metric in objective.metrics
            )
            for name in plan.metric:
                one_of("metric of these results", name, known)
        parts = [
            Part(objective, plan, [cell for cell in cells if cell.objective is objective])
            for objective in results.objectives
        ]
        return cls(results, plan, parts)

    @property
    def cells(self) -> list[Cell]:
        return [cell for part in self.parts for cell in part.cells]


def _check_baseline(wanted: str, cells: list[Cell]) -> None:
    """Refuse a baseline that names no solver of these cells."""
    if not any(answers_to(wanted, cell.solver, cell.own) for cell in cells):
        known = dict.fromkeys(name for cell in cells for name in (cell.solver, cell.variant))
        raise TabuacoError(f"unknown baseline {wanted!r}. {suggest(wanted, known)}")


def _is_defined(metric: Metric, cells: list[Cell]) -> bool:
    return all(cell.is_defined(metric.name) for cell in cells)
