"""Tables 3.8 to 3.11. Only a plan with the paper's layout shows their numbers and its scores."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from tabuaco.analysis.cells import Cell, natural_order
from tabuaco.analysis.comparisons import NOT_SIGNIFICANT, Comparison
from tabuaco.analysis.names import some_of
from tabuaco.analysis.study import Part
from tabuaco.puzzles.topology import MESH_BELOW, TREE_FROM
from tabuaco.report.caveats import seeds_note
from tabuaco.report.tables import columns as shared
from tabuaco.report.tables.by_condition import puzzle_table
from tabuaco.report.tables.paper_values import metric_of, paper_row
from tabuaco.report.tables.table import Column, Table
from tabuaco.report.wording import UNDEFINED, amount, interval, joined, number, p_value, place_words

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


class _Means(NamedTuple):
    """A column of means: its headers, and the cell of each row, if the row has one."""

    header: str
    csv_header: str
    cells: list[Cell | None]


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
    is_papers_contest = not part.differing and set(part.solvers) <= {"aco", "tabu"}
    in_paper = [
        paper_row(line.settings, metric) if part.plan.paper_layout or is_papers_contest else None
        for line in lines
    ]
    cells = [line.cell for line in lines]
    both = [*cells, *(line.baseline for line in lines if line.baseline)]
    columns = _key_columns(part, lines, solver=len(part.variants) > 2)
    notes = [shared.sample_note(both)]
    if any(cell.units > 1 for cell in both):
        notes.append("± is the standard deviation.")
    notes.append(shared.coverage_note(both, [metric]))
    if metric == GAP:
        best = [f"{row.best_score:,}" if row else "" for row in in_paper]
        columns += _reference_columns(part, cells, best)
        if part.plan.paper_layout:
            notes.append("Best and optimum are scores, which are minus the path cost.")
    else:
        columns.append(shared.fact_column("Prizes", cells, "reachable_prizes"))
    means = _means_to_show(part, lines)
    columns += [_mean_column(own, lines, metric) for own in means]
    if any(in_paper):
        columns.append(Column("Paper ACO", [f"{row.aco:g}" if row else "" for row in in_paper]))
        columns.append(Column("Paper Tabu", [f"{row.tabu:g}" if row else "" for row in in_paper]))
        notes.append("The paper's figures are from Haynes and Corns (2015).")
    tests, test_notes = _verdict_columns(part, lines, metric)
    columns += tests
    notes += test_notes
    table = shared.table_of("", part.objective.measures[metric], columns, cells, *notes)
    return replace(table, last_in_csv=tuple(_deviation_column(own, metric) for own in means))


def _verdict_columns(part: Part, lines: list[_Line], metric: str) -> tuple[list[Column], list[str]]:
    """Make the columns of the tests, and their notes.

    If one kind of test decides every row, a note names it once.
    """
    tests = [line.tests[metric] for line in lines if metric in line.tests]
    if not tests:
        return [], []
    shown = [_verdict(line, metric, printed=True) for line in lines]
    in_csv = [_verdict(line, metric, printed=False) for line in lines]
    notes = [_meaning_of_t(part, tests), _pairing_note(tests), shared.holm_note(tests)]
    if tests[0].family_size > sum(math.isfinite(test.p_holm) for test in tests):
        notes.append("That count includes puzzles that this table omits.")
    kinds = {test.result.test for test in tests} - {None}
    if len(kinds) == 1:
        shown = [verdict.rsplit(" (", 1)[0] for verdict in shown]
        notes.append(f"The deciding test: {kinds.pop()}.")
    columns = [
        _test_column("t", lines, metric, lambda test: number(test.result.t)),
        _test_column("Holm p", lines, metric, lambda test: p_value(test.p_holm)),
        Column("Verdict", shown, "prose", in_csv, summary=_verdicts_in_brief(part, tests)),
    ]
    return columns, notes


def _verdict(line: _Line, metric: str, *, printed: bool) -> str:
    return line.tests[metric].verdict(printed=printed) if line.tests else "no rival ran"


def _meaning_of_t(part: Part, tests: list[Comparison]) -> str:
    """Say which statistic the column t holds, and which way its sign points."""
    solver = "the solver"
    baseline = "the baseline"
    if len(part.variants) == 2:
        solver = tests[0].solver.label
        baseline = tests[0].baseline.label
    statistics = {
        f"the t statistic paired by {test.solver.unit}"
        if test.samples.paired
        else "Student's two-sample t statistic"
        for test in tests
    }
    return (
        f"t is {' or '.join(sorted(statistics))}: the mean of {solver} minus that of {baseline}, "
        "divided by the standard error of this difference."
    )


def _pairing_note(tests: list[Comparison]) -> str:
    """Say if the solvers had common seeds, and if a test covers less than its row's means do."""
    notes = [seeds_note([test.solver for test in tests])]
    for test in tests:
        most = max(test.solver.units, test.baseline.units)
        if test.samples.paired and len(test.samples.solver) < most:
            notes.append(f"A test leaves out each {test.solver.unit} that only one solver has.")
    return joined(*dict.fromkeys(notes))


def _verdicts_in_brief(part: Part, tests: list[Comparison]) -> str:
    """Say all that the column of verdicts adds to a bold mean and a p, by naming unusual rows."""
    kinds = Counter(test.result.test for test in tests if test.result.test)
    usual = max(kinds, key=kinds.__getitem__, default=None)
    rows_by_remark = defaultdict(list)
    for test in tests:
        words = place_words(part, test.solver)
        if len(part.variants) > 2:
            words.append(test.solver.label)
        row = f"{words[0]} ({', '.join(words[1:])})"
        is_plain = test.winner or (test.outcome == NOT_SIGNIFICANT and not test.leader)
        if not is_plain:
            rows_by_remark[test.verdict(printed=True)].append(row)
        elif test.result.test != usual:
            rows_by_remark[f"decided by {test.result.test}"].append(row)
    sentences = ["A mean is bold where it is significantly better than the other."]
    if len(kinds) > 1:
        sentences.append(f"The deciding test is {usual} unless another is named.")
    sentences += [f"{some_of(rows)}: {remark}." for remark, rows in rows_by_remark.items()]
    return joined(*sentences)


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
    *keys, solvers = _key_columns(part, lines, solver=True)
    solver = "the solver"
    if len(set(solvers.cells)) == 1:
        solver = solvers.cells[0]
        solvers = replace(solvers, summary=f"All rows are of {solver}.")
    columns = [
        *keys,
        solvers,
        shared.column("Class", cells, classes, "text"),
        shared.column("Repelled edges %", cells, repelled),
    ]
    notes = [
        shared.sample_note(cells) if cells else "",
        f"The class is mesh if under {MESH_BELOW:.0%} of the nodes lie outside the 2-core, and "
        f"tree if {TREE_FROM:.0%} or more do.",
        "Repelled edges are those that got any repulsion during a trial.",
    ]
    for header, metric in (("Prizes", PRIZES[part.objective.name]), ("Gap", GAP)):
        if any(metric in line.tests for line in lines):
            columns += [
                _test_column(
                    f"{header} diff.", lines, metric, lambda test: number(test.result.difference)
                ),
                _test_column(f"{header} 95% CI", lines, metric, spread),
            ]
    if part.comparisons:
        notes.append(
            f"Differences are {solver} minus {part.labels[part.baseline]}, in prizes and in "
            "points of gap; the intervals are not corrected for their number. "
            f"{UNDEFINED}: some trial has no value, or the trials give no spread for an interval."
        )
        notes.append(_pairing_note(part.comparisons))
    return shared.table_of("", "Topology, repulsion and advantage", columns, cells, *notes)


def _key_columns(part: Part, lines: list[_Line], *, solver: bool) -> list[Column]:
    """Make the columns that identify a row. The paper has the sorties beside the puzzle."""
    cells = [line.cell for line in lines]
    settings = [line.settings for line in lines]
    puzzle, sorties, *rest = shared.key_columns(part, cells, settings, solver=solver)
    return [puzzle, replace(sorties, kind="key") if part.plan.paper_layout else sorties, *rest]


def _means_to_show(part: Part, lines: list[_Line]) -> list[_Means]:
    """Choose a column for each of two solvers, or else one each for solver and baseline."""

    def of_solver(name: str) -> list[Cell | None]:
        pairs = [(line.cell, line.baseline) for line in lines]
        return [
            next((cell for cell in pair if cell and cell.solver == name), None) for pair in pairs
        ]

    baselines = [line.baseline for line in lines]
    if len(part.solvers) > 2:
        header = f"Baseline ({part.labels[part.baseline]})"
        return [
            _Means(header, f"Baseline ({part.baseline})", of_solver(part.baseline)),
            _Means("Solver's mean", "Solver's mean", [line.cell for line in lines]),
        ]
    means = [_Means(part.labels[name], name, of_solver(name)) for name in part.solvers]
    if len(part.solvers) == 1 and part.comparisons:
        means.append(_Means("Baseline", "Baseline", baselines))
    return means


def _mean_column(means: _Means, lines: list[_Line], metric: str) -> Column:
    """Make a column of means with their deviations, in which a significant winner is bold."""
    shown = [shared.mean_text(cell, metric, deviation=True) if cell else "" for cell in means.cells]
    in_csv = [shared.mean_text(cell, metric) if cell else "" for cell in means.cells]
    bold = frozenset(
        row
        for row, (line, cell) in enumerate(zip(lines, means.cells, strict=True))
        if cell and metric in line.tests and line.tests[metric].winner is cell
    )
    return Column(means.header, shown, in_csv=in_csv, bold=bold, csv_header=means.csv_header)


def _deviation_column(means: _Means, metric: str) -> Column:
    """Make the CSV column of the standard deviations that go with these means."""
    deviations = [cell.mean(metric).sd if cell else math.nan for cell in means.cells]
    cells = [number(sd) if math.isfinite(sd) else "" for sd in deviations]
    return Column(f"{means.csv_header} sd", cells, "data")


def _test_column(
    header: str, lines: list[_Line], metric: str, text: Callable[[Comparison], str]
) -> Column:
    """Make a column by applying `text` to each row's test on one metric."""
    return Column(header, [text(line.tests[metric]) if line.tests else UNDEFINED for line in lines])
