"""The columns and notes that several tables share."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.names import setting_text
from tabuaco.analysis.study import Part
from tabuaco.errors import counted
from tabuaco.report.caveats import caveats_on
from tabuaco.report.tables.table import Column, Kind, Table
from tabuaco.report.wording import (
    amount,
    in_sentence,
    joined,
    number,
    percent,
    setting_label,
    varied_rules,
    with_deviation,
)

Settings = Mapping[str, Any]


def table_of(
    name: str, title: str, columns: list[Column], cells: Sequence[Cell], *notes: str
) -> Table:
    """Make a table whose rows are those of `cells`, with their caveats after the notes."""
    sources = [cell.shared["source"] for cell in cells]
    return Table(name, title, joined(*notes, caveats_on(cells)), columns, sources)


def key_columns(
    part: Part, cells: Sequence[Cell], settings: Sequence[Settings] = (), *, solver: bool = True
) -> list[Column]:
    """Make the columns that identify a row.

    Readers get the short names of puzzle and variant, and CSV gets a column for each setting.
    """
    settings = settings or [cell.settings for cell in cells]
    # Where a baseline's parameter differs from the solver's, both are shown.
    of_baseline = {f"baseline_{name}" for name in part.differing}
    extra = [name for row in settings for name in row if name in of_baseline]
    if any(cell.is_moving for cell in cells):
        extra.append("move_every")
    for_readers = {"sorties", *varied_rules(part), *extra}
    columns = [
        setting_column(name, settings, "setting" if name in for_readers else "data")
        for name in dict.fromkeys(["sorties", *part.differing, *extra])
    ]
    if solver:
        labels = [cell.label for cell in cells]
        columns.append(Column("Solver", labels, "key", in_csv=[cell.solver for cell in cells]))
    return [puzzle_column(cells), *columns]


def puzzle_column(cells: Sequence[Cell]) -> Column:
    names = [str(cell.shared["puzzle"]) for cell in cells]
    return Column("Puzzle", [cell.instance for cell in cells], "key", names)


def setting_column(name: str, settings: Iterable[Settings], kind: Kind) -> Column:
    """Make the column of one setting. In CSV, most go by the name that the user types."""
    cells = [setting_text(row.get(name)) for row in settings]
    csv_header = None if name in ("source", "sorties") else name
    return Column(setting_label(name), cells, kind, csv_header=csv_header)


def solver_column(
    labels: Mapping[str, str], header: str, names: list[str], kind: Kind = "key"
) -> Column:
    """Make a column of variants, with their labels for readers and their names for CSV."""
    return Column(header, [labels[name] for name in names], kind, names)


def column(
    header: str, cells: Iterable[Cell], text: Callable[[Cell], str], kind: Kind = "number"
) -> Column:
    """Make a column by applying `text` to each cell."""
    return Column(header, [text(cell) for cell in cells], kind)


def fact_column(header: str, cells: Iterable[Cell], fact: str) -> Column:
    return column(header, cells, lambda cell: amount(cell.fact(fact)))


def has_stored_reference(part: Part) -> bool:
    return "reference_kind" in part.objective.facts


def reference_kinds(cell: Cell) -> str:
    """Name the kind of a cell's reference, or count the kinds if its puzzles differ."""
    kinds = Counter(facts["reference_kind"] for facts in cell.facts)
    return ", ".join(f"{n:,} {kind}" if len(kinds) > 1 else kind for kind, n in kinds.items())


def mean_text(cell: Cell, measure: str, decimals: int = 2, *, deviation: bool = False) -> str:
    """Format a cell's mean, and say how many units it covers if some have no value."""
    mean = cell.mean(measure)
    text = with_deviation(mean, decimals) if deviation else number(mean.mean, decimals)
    if mean.n < cell.units:
        text += f" ({mean.n:,} of {cell.units:,})"
    return text


def coverage_note(cells: Sequence[Cell], measures: Sequence[str]) -> str:
    """Explain the counts that `mean_text` adds, if any of these cells has one."""
    units = {cell.unit for cell in cells if not all(map(cell.is_defined, measures))}
    if not units:
        return ""
    covered = " or ".join(sorted(f"{unit}s" for unit in units))
    return f"(k of n): the mean covers only the k {covered} in which it is defined."


def sample_note(cells: Sequence[Cell]) -> str:
    """Say of how many trials, or other units, the means are taken."""
    parts = []
    for unit in dict.fromkeys(cell.unit for cell in cells):
        sizes = [cell.units for cell in cells if cell.unit == unit]
        fewest = f"{min(sizes):,} to " if min(sizes) < max(sizes) else ""
        parts.append(fewest + counted(max(sizes), unit))
    return f"Means of {' or '.join(parts)}."


def holm_note(comparisons: Sequence[Comparison]) -> str:
    """State the level of the verdicts, and how many tests each correction covers."""
    sizes = {in_sentence(comparison.metric): comparison.family_size for comparison in comparisons}
    families = ", ".join(f"{size:,} for {name}" for name, size in sizes.items())
    covered = f"each metric's tests ({families})"
    if len(sizes) == 1:
        covered = f"this metric's {counted(comparisons[0].family_size, 'test')}"
    level = percent(comparisons[0].alpha)
    return f"Verdicts are two-sided at {level}, after Holm's correction over {covered}."
