"""Tables with a row for each condition, comparison, puzzle or nest."""

from collections.abc import Sequence

from tabuaco.analysis.cells import Cell, natural_order, nest_accounts
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.study import Part
from tabuaco.objectives.metric import Metric
from tabuaco.report.caveats import seeds_note
from tabuaco.report.tables.columns import (
    column,
    coverage_note,
    fact_column,
    has_stored_reference,
    holm_note,
    key_columns,
    mean_text,
    puzzle_column,
    reference_kinds,
    setting_column,
    solver_column,
    table_of,
)
from tabuaco.report.tables.table import Column, Table
from tabuaco.report.wording import UNDEFINED, amount, number, p_value, with_interval


def means_table(part: Part, cells: Sequence[Cell]) -> Table:
    """Tabulate each cell's mean of every metric, and what it used of its budgets."""

    def means(metric: Metric) -> Column:
        return column(
            metric.short_label, cells, lambda cell: mean_text(cell, metric.name, metric.decimals)
        )

    def solved(cell: Cell) -> str:
        quality = cell.values(part.objective.quality.name)
        return number(100 * (quality >= 1).mean(), 1) if cell.trials else UNDEFINED

    def spent(header: str, measure: str, decimals: int) -> Column:
        return column(header, cells, lambda cell: mean_text(cell, measure, decimals))

    metrics = part.objective.metrics
    results = list(map(means, metrics))
    notes = [coverage_note(cells, [metric.name for metric in metrics])]
    if has_stored_reference(part):
        results.append(column("Reference", cells, reference_kinds, "text"))
    else:
        results.insert(0, fact_column("Prizes", cells, "reachable_prizes"))
        results.insert(2, column("Solved %", cells, solved))
        notes.append("A trial is solved if every prize has an optimal path at its end.")
    if any(cell.shared["step_budget"] for cell in part.cells):
        results.append(spent("Steps used", "steps", 0))
    if any(cell.shared["time_budget"] for cell in part.cells):
        results.append(spent("Seconds used", "seconds", 3))
    trials = column("Trials", cells, lambda cell: f"{cell.trials:,}", "setting")
    return table_of("means", "Means", [*key_columns(part, cells), trials, *results], cells, *notes)


def tests_table(part: Part, comparisons: Sequence[Comparison]) -> Table:
    """Tabulate each comparison with the baseline: its difference, its p and its verdict."""

    def difference(comparison: Comparison) -> str:
        result = comparison.result
        decimals = comparison.metric.decimals
        return with_interval(result.difference, result.ci_low, result.ci_high, decimals)

    cells = [comparison.solver for comparison in comparisons]
    verdicts = [comparison.verdict(printed=True) for comparison in comparisons]
    columns = [
        *key_columns(part, cells, [comparison.settings for comparison in comparisons]),
        Column("Metric", [comparison.metric.short_label for comparison in comparisons], "key"),
        Column("Difference [95% CI]", list(map(difference, comparisons))),
        Column("Holm p", [p_value(comparison.p_holm) for comparison in comparisons]),
        Column("Verdict", verdicts, "prose", [comparison.verdict() for comparison in comparisons]),
        solver_column(
            part.labels, "Baseline", [each.baseline.variant for each in comparisons], "setting"
        ),
    ]
    notes = [
        "Differences are the solver minus the baseline.",
        seeds_note(cells),
        holm_note(comparisons),
    ]
    return table_of("tests", "Tests against the baseline", columns, cells, *notes)


def puzzle_table(part: Part) -> Table:
    """Tabulate each puzzle's size and shape, and its reference if one is stored."""
    cells = list(
        {(cell.puzzle_name, cell.entries[0].reference_key): cell for cell in part.cells}.values()
    )
    cells.sort(key=natural_order)
    settings = [cell.shared for cell in cells]
    varied = [
        name for name in part.varied if name.startswith("puzzle_") or name in ("source", "nests")
    ]
    columns = [
        puzzle_column(cells),
        *(setting_column(name, settings, "data") for name in varied),
        *(
            fact_column(name.capitalize(), cells, name)
            for name in ("nodes", "edges", "prizes", "leaves")
        ),
        column("Edges per node", cells, lambda cell: number(cell.fact("edges_per_node"))),
        column("Tree fraction", cells, lambda cell: number(cell.fact("tree_fraction"), 3)),
    ]
    if has_stored_reference(part):
        columns += [
            fact_column("Reference", cells, part.objective.reference),
            column("Kind of reference", cells, reference_kinds, "text"),
            fact_column("Lower bound", cells, "lower_bound"),
            setting_column("rooted", (cell.columns for cell in cells), "setting"),
        ]
    notes = ["The tree fraction is the share of nodes outside the 2-core."]
    if any(cell.unit != "trial" for cell in cells):
        notes.append("A row of several puzzles has their means.")
    return table_of("puzzles", "The puzzles", columns, cells, *notes)


def nest_table(part: Part) -> Table:
    """Tabulate each nest's mean contracts and spending, where several nests compete."""
    accounts = [(cell, *account) for cell in part.cells for account in nest_accounts(cell)]
    cells = [cell for cell, *_ in accounts]
    columns = [
        *key_columns(part, cells),
        Column("Nest", [nest for _, nest, _, _ in accounts], "key"),
        Column("Contracts", [number(contracts.mean) for _, _, contracts, _ in accounts]),
        Column("Spent", [amount(spent.mean) for *_, spent in accounts]),
    ]
    note = "A nest holds the contract for a prize if its path is the cheapest, and spends its cost."
    return table_of("nests", "Nests: mean contracts and spending", columns, cells, note)
