"""Tables 3.8 to 3.11. Only a plan with the paper's layout shows their numbers and its scores."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from tabuaco.analysis.cells import Cell, natural_order
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.study import Part
from tabuaco.puzzles.topology import MESH_BELOW, TREE_FROM
from tabuaco.report.tables import columns as shared
from tabuaco.report.tables.by_condition import puzzle_table
from tabuaco.report.tables.paper_values import metric_of, paper_row
from tabuaco.report.tables.table import Column, Table
from tabuaco.report.wording import UNDEFINED, amount, interval, number, p_value

GAP = "gap_pct"
PRIZES = {"paths": "prizes_found", "tree": "prizes_taken"}


@dataclass(frozen=True)
class _Line:
    """A table's row: a cell, and its tests against one baseline by metric, if it has any."""

    cell: Cell
    baseline: Cell | None
    tests: dict[str, Comparison]

    @property
    def settings(self) -> dict[str, Any]:
        return next((test.settings for test in self.tests.values()), self.cell.settings)


def paper_tables(part: Part) -> list[Table]:
    """Make the four tables, under the names that they have in the paper."""
    lines = _lines(part)
    tables = {
        8: puzzle_table(part),
        9: _metric_table(part, lines, GAP),
        10: _metric_table(part, lines, PRIZES[part.objective.name]),
        11: _advantage_table(part, lines),
    }
    return [
        replace(
            table, name=f"table_3_{table_number}", title=_title(part, table_number, table.title)
        )
        for table_number, table in tables.items()
    ]


def _title(part: Part, table_number: int, title: str) -> str:
    return (
        f"Table 3.{table_number}: {title[0].lower()}{title[1:]}"
        if part.plan.paper_layout
        else title
    )


def _lines(part: Part) -> list[_Line]:
    """Make a row for each cell and each of its baselines. A baseline has no row of its own."""
    tests: dict[Cell, dict[Cell, dict[str, Comparison]]] = defaultdict(lambda: defaultdict(dict))
    for comparison in part.comparisons:
        tests[comparison.solver][comparison.baseline][comparison.metric.name] = comparison
    baselines = {comparison.baseline for comparison in part.comparisons}
    lines = []
    for cell in sorted(part.cells, key=natural_order):
        lines += [_Line(cell, *against) for against in tests[cell].items()]
        if not tests[cell] and cell not in baselines:
            lines.append(_Line(cell, None, {}))
    return lines


def _metric_table(part: Part, lines: list[_Line], metric: str) -> Table:
    """Make Table 3.9 for the gap, or Table 3.10 for the prizes."""
    if part.plan.paper_layout:
        lines = [line for line in lines if metric_of(line.cell.shared["puzzle"]) == metric]
    is_papers_contest = not part.varied and set(part.solvers) <= {"aco", "tabu"}
    in_paper = [
        paper_row(line.settings, metric) if part.plan.paper_layout or is_papers_contest else None
        for line in lines
    ]
    cells = [line.cell for line in lines]
    both = [*cells, *(line.baseline for line in lines if line.baseline)]
    columns = _key_columns(part, lines, solver=len(part.variants) > 2)
    notes = [shared.sample_note(both), shared.coverage_note(both, [metric])]
    if metric == GAP:
        best = [f"{row.best_score:,}" if row else "" for row in in_paper]
        columns += _reference_columns(part, cells, best)
        if part.plan.paper_layout:
            notes.append("Scores are minus the path cost.")
    else:
        columns.append(shared.fact_column("Prizes", cells, "reachable_prizes"))
    columns += _solver_columns(part, lines, metric)
    if any(in_paper):
        columns.append(Column("Paper ACO", [f"{row.aco:g}" if row else "" for row in in_paper]))
        columns.append(Column("Paper Tabu", [f"{row.tabu:g}" if row else "" for row in in_paper]))
        notes.append("The paper's figures are from Haynes and Corns (2015).")
    tests, test_notes = _verdict_columns(lines, metric)
    columns += tests
    notes += test_notes
    return shared.table_of("", part.objective.measures[metric], columns, cells, *notes)


def _verdict_columns(lines: list[_Line], metric: str) -> tuple[list[Column], list[str]]:
    """Make the columns of the tests, and their notes.

    If one kind of test decides every row, a note names it once.
    """
    tests = [line.tests[metric] for line in lines if metric in line.tests]
    if not tests:
        return [], []
    shown, verdicts = (
        [
            line.tests[metric].verdict(printed=printed) if line.tests else "no rival ran"
            for line in lines
        ]
        for printed in (True, False)
    )
    notes = ["t is the solver minus the baseline.", shared.holm_note(tests)]
    kinds = {test.result.test for test in tests} - {None}
    if len(kinds) == 1:
        shown = [verdict.rsplit(" (", 1)[0] for verdict in shown]
        notes.append(f"The deciding test: {kinds.pop()}.")
    columns = [
        _test_column("t", lines, metric, lambda c: number(c.result.t)),
        _test_column("Holm p", lines, metric, lambda c: p_value(c.p_holm)),
        Column("Verdict", shown, "prose", verdicts),
    ]
    return columns, notes


def _reference_columns(part: Part, cells: list[Cell], papers_best: list[str]) -> list[Column]:
    """Make the columns of the value from which the gap is measured."""
    reference = part.objective.reference
    if shared.has_stored_reference(part):
        kinds = shared.column("Kind of reference", cells, shared.reference_kinds, "text")
        return [shared.fact_column("Reference", cells, reference), kinds]
    scores = [Column("Paper's best", papers_best)] if any(papers_best) else []
    costs = [math.nan if cell.is_moving else cell.fact(reference) for cell in cells]
    scores.append(Column("Optimum", [amount(-cost) for cost in costs]))
    if part.plan.paper_layout:
        return scores
    cost = Column("Optimal cost", list(map(amount, costs)))
    return [*(replace(column, kind="data") for column in scores), cost]


def _advantage_table(part: Part, lines: list[_Line]) -> Table:
    """Make Table 3.11: each puzzle's class, its repelled edges and the solver's advantage."""

    def repelled(cell: Cell) -> str:
        return number(100 * cell.mean("repelled_edges").mean / (cell.fact("edges") or 1), 1)

    def classes(cell: Cell) -> str:
        return ", ".join(dict.fromkeys(facts["topology_class"] for facts in cell.facts))

    def spread(comparison: Comparison) -> str:
        return interval(comparison.result.ci_low, comparison.result.ci_high)

    cells = [line.cell for line in lines]
    columns = [
        *_key_columns(part, lines, solver=True),
        shared.column("Class", cells, classes, "text"),
        shared.column("Repelled edges %", cells, repelled),
    ]
    notes = [f"A mesh is under {MESH_BELOW:.0%} tree, and a tree {TREE_FROM:.0%} or more."]
    for header, metric in (("Prizes", PRIZES[part.objective.name]), ("Gap", GAP)):
        if any(metric in line.tests for line in lines):
            columns += [
                _test_column(
                    f"{header} diff.", lines, metric, lambda c: number(c.result.difference)
                ),
                _test_column(f"{header} 95% CI", lines, metric, spread),
            ]
    if part.comparisons:
        notes.append(
            f"Differences are the solver minus {part.labels[part.baseline]}, in prizes and in "
            "points of gap; the intervals are not corrected for their number."
        )
    return shared.table_of("", "Topology, repulsion and advantage", columns, cells, *notes)


def _key_columns(part: Part, lines: list[_Line], *, solver: bool) -> list[Column]:
    """Make the columns that identify a row. The paper has the sorties beside the puzzle."""
    cells = [line.cell for line in lines]
    settings = [line.settings for line in lines]
    puzzle, sorties, *rest = shared.key_columns(part, cells, settings, solver=solver)
    return [puzzle, replace(sorties, kind="key") if part.plan.paper_layout else sorties, *rest]


def _solver_columns(part: Part, lines: list[_Line], metric: str) -> list[Column]:
    """Make a column of means for each of two solvers, or else for solver and baseline."""

    def means(header: str, is_wanted: Callable[[_Line, Cell], bool]) -> Column:
        found = [
            [c for c in (line.cell, line.baseline) if c and is_wanted(line, c)] for line in lines
        ]
        return Column(header, [shared.mean_text(c[0], metric) if c else "" for c in found])

    def of_solver(name: str) -> Column:
        column = means(part.labels[name], lambda _, cell: cell.solver == name)
        return replace(column, csv_header=name)

    if len(part.solvers) > 2:
        baseline = of_solver(part.baseline)
        baseline = replace(
            baseline,
            header=f"Baseline ({baseline.header})",
            csv_header=f"Baseline ({part.baseline})",
        )
        return [baseline, means("Solver's mean", lambda line, cell: cell is line.cell)]
    columns = list(map(of_solver, part.solvers))
    if len(part.solvers) == 1 and part.comparisons:
        columns.append(means("Baseline", lambda line, cell: cell is line.baseline))
    return columns


def _test_column(
    header: str, lines: list[_Line], metric: str, text: Callable[[Comparison], str]
) -> Column:
    """Make a column by applying `text` to each row's test on one metric."""
    return Column(header, [text(line.tests[metric]) if line.tests else UNDEFINED for line in lines])
