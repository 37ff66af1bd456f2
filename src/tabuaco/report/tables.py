"""The paper's Tables 3.8 to 3.11, for any sweep, and the tables of means and of nests."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tabuaco.analysis.cells import Cell, signature
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.study import Study
from tabuaco.analysis.summary import mean_of, nest_accounts
from tabuaco.puzzles.topology import MESH_BELOW, TREE_FROM
from tabuaco.report import paper
from tabuaco.report.labels import (
    UNDEFINED,
    amount,
    interval,
    number,
    p_value,
    setting_text,
    source_note,
)
from tabuaco.report.markup import Column, Table

_TEST_NOTE = (
    "t is the solver minus the baseline. Verdicts are two-sided at 5% after Holm's correction "
    "over all tests of the sweep."
)


@dataclass(frozen=True)
class _Line:
    """A row of a table: a comparison, or a cell that is in none."""

    cell: Cell
    comparison: Comparison | None = None

    @property
    def settings(self) -> Mapping[str, Any]:
        return self.comparison.settings if self.comparison else self.cell.settings

    def cell_of(self, solver: str) -> Cell | None:
        cells = [self.cell, self.comparison.baseline] if self.comparison else [self.cell]
        return next((cell for cell in cells if cell.solver == solver), None)


def all_tables(study: Study) -> list[Table]:
    tables = (
        _puzzle_table(study),
        _metric_table(study, "gap_pct"),
        _metric_table(study, "prizes_found"),
        _advantage_table(study),
        _means_table(study),
        _nest_table(study),
    )
    return list(tables)


def _means_table(study: Study) -> Table:
    def solved(cell: Cell) -> str:
        return number(100 * cell.solved_trials / cell.trials, 1) if cell.trials else UNDEFINED

    lines = [_Line(cell) for cell in study.cells]
    columns = [
        *_key_columns(study, lines, solver=True),
        _column("Trials", lines, lambda cell: f"{cell.trials:,}"),
        _column("Prizes", lines, lambda cell: amount(cell.fact("reachable_prizes"))),
        _column("Located", lines, lambda cell: _mean(cell, "prizes_found")),
        _column("Solved %", lines, solved),
        _column("Gap %", lines, lambda cell: _mean(cell, "gap_pct")),
    ]
    notes = ["A trial is solved if every prize has an optimal path.", _coverage_note(lines)]
    return _table("means", "Means", columns, study, lines, *notes)


def _puzzle_table(study: Study) -> Table:
    varied = [name for name in study.varied if _is_of_puzzle(name)]
    by_puzzle = {
        signature([c.settings.get(n) for n in ("puzzle", *varied)]): c for c in study.cells
    }
    lines = [_Line(cell) for cell in by_puzzle.values()]
    columns = [
        *(_setting_column(name, lines) for name in ("puzzle", *varied)),
        *(_fact_column(name, lines) for name in ("nodes", "edges", "prizes", "leaves")),
        _column("Edges per node", lines, lambda cell: number(cell.fact("edges_per_node"))),
        _column("Tree fraction", lines, lambda cell: number(cell.fact("tree_fraction"), 3)),
    ]
    note = "The tree fraction is the share of nodes outside the 2-core."
    return _table("table_3_8", "Table 3.8: the puzzles", columns, study, lines, note)


def _metric_table(study: Study, metric: str) -> Table:
    """Table 3.9 for the gap, and Table 3.10 for the prizes located."""
    lines = _lines(study, metric)
    paper_layout = study.results.manifest.plan.paper_layout
    if paper_layout:
        lines = [line for line in lines if paper.metric_of(line.settings["puzzle"]) == metric]
    like_paper = paper_layout or (not study.varied and set(study.solvers) <= {"aco", "tabu"})
    theirs = [paper.paper_row(line.settings, metric) if like_paper else None for line in lines]
    columns = _key_columns(study, lines, solver=len(study.solvers) > 2)
    notes = [_sample_note(lines)]
    if metric == "gap_pct":
        name, title = "table_3_9", "Table 3.9: gap to the optimum, in percent"
        if any(theirs):
            best = [f"{row.best_score:,}" if row else "" for row in theirs]
            columns.append(Column("Paper's best", best))
        columns.append(_column("Optimum", lines, lambda cell: amount(-cell.fact("optimal_cost"))))
        notes += ["Scores are minus the path cost.", _coverage_note(lines)]
    else:
        name, title = "table_3_10", "Table 3.10: prizes located"
        columns.append(_column("Prizes", lines, lambda cell: amount(cell.fact("reachable_prizes"))))
    columns += _solver_columns(study, lines, metric)
    if any(theirs):
        columns.append(Column("Paper ACO", [f"{row.aco:g}" if row else "" for row in theirs]))
        columns.append(Column("Paper Tabu", [f"{row.tabu:g}" if row else "" for row in theirs]))
        notes.append("The paper's figures are from Haynes and Corns (2015).")
    if study.comparisons:
        columns.append(_test_column("t", lines, lambda c: number(c.result.t)))
        columns.append(_test_column("Holm p", lines, lambda c: p_value(c.p_holm)))
        verdicts = [
            line.comparison.verdict if line.comparison else "no rival ran" for line in lines
        ]
        columns.append(Column("Verdict", verdicts, "prose"))
        notes.append(_TEST_NOTE)
    return _table(name, title, columns, study, lines, *notes)


def _advantage_table(study: Study) -> Table:
    lines = _lines(study, "prizes_found")

    def repelled(cell: Cell) -> str:
        return number(100 * mean_of(cell, "repelled_edges").mean / cell.fact("edges"), 1)

    classes = [study.results.topology_of(line.cell.entries[0])["topology_class"] for line in lines]
    columns = [
        *_key_columns(study, lines, solver=True),
        Column("Class", classes, "text"),
        _column("Repelled edges %", lines, repelled),
    ]
    notes = [f"A mesh is under {MESH_BELOW:.0%} tree, and a tree {TREE_FROM:.0%} or more."]
    if study.comparisons:
        for header, of_metric in (("Prizes", lines), ("Gap", _lines(study, "gap_pct"))):
            columns += [
                _test_column(f"{header} diff.", of_metric, lambda c: number(c.result.difference)),
                _test_column(
                    f"{header} 95% CI",
                    of_metric,
                    lambda c: interval(c.result.ci_low, c.result.ci_high),
                ),
            ]
        notes.append(
            f"Differences are the solver minus {study.baseline}, in prizes located and in "
            "points of gap; the intervals are not corrected for their number."
        )
    title = "Table 3.11: topology, repulsion and advantage"
    return _table("table_3_11", title, columns, study, lines, *notes)


def _nest_table(study: Study) -> Table:
    accounts = [(cell, *account) for cell in study.cells for account in nest_accounts(cell)]
    lines = [_Line(cell) for cell, *_ in accounts]
    columns = [
        *_key_columns(study, lines, solver=True),
        Column("Nest", [nest for _, nest, _, _ in accounts], "key"),
        Column("Contracts", [number(contracts.mean) for _, _, contracts, _ in accounts]),
        Column("Spent", [amount(spent.mean) for *_, spent in accounts]),
    ]
    note = "A nest holds the contract for a prize if its path is the cheapest, and spends its cost."
    return _table("nests", "Nests: mean contracts and spending", columns, study, lines, note)


def _lines(study: Study, metric: str) -> list[_Line]:
    compared = [comparison for comparison in study.comparisons if comparison.metric == metric]
    paired = {cell for comparison in compared for cell in (comparison.baseline, comparison.solver)}
    lines = [_Line(comparison.solver, comparison) for comparison in compared]
    lines += [_Line(cell) for cell in study.cells if cell not in paired]
    place = {cell: place for place, cell in enumerate(study.cells)}
    return sorted(lines, key=lambda line: place[line.cell])


def _table(
    name: str,
    title: str,
    columns: list[Column],
    study: Study,
    lines: list[_Line],
    *notes: str,
) -> Table:
    sources = [line.settings["source"] for line in lines]
    caption = " ".join(filter(None, (source_note(sources), study.shortfall, *notes)))
    return Table(name, title, caption, columns, sources)


def _key_columns(study: Study, lines: list[_Line], *, solver: bool) -> list[Column]:
    # Where a baseline's parameter differs from the solver's, both are shown.
    theirs = (name for line in lines for name in line.settings if name.startswith("baseline_"))
    names = ["puzzle", "sorties", *study.varied, *dict.fromkeys(theirs), *["solver"] * solver]
    return [_setting_column(name, lines) for name in names]


def _setting_column(name: str, lines: list[_Line]) -> Column:
    header = name.capitalize() if name in ("puzzle", "source", "solver", "sorties") else name
    return Column(header, [setting_text(line.settings.get(name)) for line in lines], "key")


def _solver_columns(study: Study, lines: list[_Line], metric: str) -> list[Column]:
    def means(cells: Iterable[Cell | None]) -> list[str]:
        return [_mean(cell, metric) if cell else "" for cell in cells]

    if len(study.solvers) <= 2:
        return [Column(s, means(line.cell_of(s) for line in lines)) for s in study.solvers]
    return [
        Column(f"Baseline ({study.baseline})", means(x.cell_of(study.baseline) for x in lines)),
        Column("Solver's mean", means(line.cell for line in lines)),
    ]


def _column(header: str, lines: list[_Line], text: Callable[[Cell], str]) -> Column:
    return Column(header, [text(line.cell) for line in lines])


def _fact_column(name: str, lines: list[_Line]) -> Column:
    return _column(name.capitalize(), lines, lambda cell: amount(cell.fact(name)))


def _test_column(header: str, lines: list[_Line], text: Callable[[Comparison], str]) -> Column:
    return Column(
        header, [text(line.comparison) if line.comparison else UNDEFINED for line in lines]
    )


def _mean(cell: Cell, metric: str) -> str:
    estimate, units = mean_of(cell, metric), len(cell.sample(metric))
    coverage = f" ({estimate.n:,} of {units:,})" if estimate.n < units else ""
    return number(estimate.mean) + coverage


def _cells(lines: Sequence[_Line]) -> list[Cell]:
    return [*(line.cell for line in lines), *(x.comparison.baseline for x in lines if x.comparison)]


def _sample_note(lines: Sequence[_Line]) -> str:
    parts = []
    for unit in ("trial", "placement"):
        if sizes := {len(c.sample("prizes_found")) for c in _cells(lines) if c.unit == unit}:
            span = f"{min(sizes):,}" if len(sizes) == 1 else f"{min(sizes):,} to {max(sizes):,}"
            parts.append(f"{span} {unit}{'' if sizes == {1} else 's'}")
    return f"Means of {' or '.join(parts)}."


def _coverage_note(lines: Sequence[_Line]) -> str:
    units = {c.unit for c in _cells(lines) if mean_of(c, "gap_pct").n < len(c.sample("gap_pct"))}
    if not units:
        return ""
    covered = " or ".join(sorted(f"{unit}s" for unit in units))
    return f"(k of n): the gap covers only the k {covered} in which no prize was missed."


def _is_of_puzzle(name: str) -> bool:
    return name.startswith("puzzle_") or name in ("source", "nests")
