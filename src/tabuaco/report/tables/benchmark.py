"""The table that papers on Steiner trees print: each solver's tree values on each instance."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.cells import Cell, natural_order, rules_of
from tabuaco.analysis.names import setting_text, signature
from tabuaco.analysis.statistics import estimate, levelled
from tabuaco.analysis.study import Part
from tabuaco.kernels.arrays import Floats
from tabuaco.report.file_names import numbered
from tabuaco.report.tables.columns import column, sample_note, table_of
from tabuaco.report.tables.table import Column, Table
from tabuaco.report.wording import number, rule_words

_SIZES = ("nodes", "edges", "prizes")
_MARKS = {"best known": "†", "supplied": "‡"}
_UNPROVEN = {
    "best known": "† The best value that the exact solver found, not proven optimal.",
    "supplied": "‡ A supplied value, not proven optimal here.",
}
_DIGITS = 7  # the significant digits of a value that is not whole
_LEAST_SECONDS = 0.001  # Any shorter time is shown only as being below this.


class Figures(NamedTuple):
    """One solver's results on one instance. A mean needs a tree from every trial."""

    best: float = math.nan
    mean: float = math.nan
    sd: float = math.nan
    hits: float = math.nan
    seconds_to_best: float = math.nan
    is_estimated: bool = False  # whether seconds_to_best is worked out from steps


def benchmark_tables(part: Part) -> Iterator[Table]:
    """Yield a table for each set of rules, the largest first. Only trees have such tables."""
    if "tree_value" not in part.objective.measures:
        return
    by_rules = defaultdict(list)
    for cell in sorted(part.conditions, key=natural_order):
        by_rules[signature(rules_of(cell.shared, cell.entries[0]))].append(cell)
    for place, cells in enumerate(sorted(by_rules.values(), key=len, reverse=True)):
        yield _table(numbered("benchmark", place), part, cells)


def _table(name: str, part: Part, cells: list[Cell]) -> Table:
    """Make a table with a row for each instance, and a group of columns for each variant."""
    figures = {(cell.instance, cell.variant): _figures(cell) for cell in cells}
    instances = list({cell.instance: cell for cell in cells}.values())
    ran = {cell.variant for cell in cells}
    variants = [variant for variant in part.variants if variant in ran]
    rows = [
        [figures.get((cell.instance, variant), Figures()) for variant in variants]
        for cell in instances
    ]
    kinds = [cell.facts[0]["reference_kind"] for cell in instances]
    decimals = []
    references = []
    for cell, row, kind in zip(instances, rows, kinds, strict=True):
        reference = cell.fact("reference_value")
        decimals.append(_decimals([reference, *(own.best for own in row)]))
        references.append(_MARKS.get(kind, "") + _plain(reference, decimals[-1]))
    columns = [column("Instance", instances, lambda cell: cell.instance, "key")]
    for size in _SIZES:
        columns.append(
            Column(size.capitalize(), [_plain(cell.fact(size), 0) for cell in instances])
        )
    columns.append(Column("Reference", references, repeats=True))
    for place, variant in enumerate(variants):
        own = _solver_columns(np.array(rows), place, decimals)
        columns += [replace(each, group=part.labels[variant]) for each in own]
    title = ", ".join(["Tree values on each instance", *rule_words(part, cells[0].shared)])
    table = table_of(name, title, columns, cells, *_notes(cells, rows, set(kinds)))
    return replace(table, records=_records(cells, figures))


def _notes(cells: list[Cell], rows: list[list[Figures]], kinds: set[str]) -> Iterator[str]:
    """Explain the columns, and those marks that occur. `kinds` are the kinds of reference."""
    yield "A tree's value is its cost plus the prizes that it leaves out."
    yield sample_note(cells)
    yield (
        "Hits are the trials that reached the reference, and Time the mean seconds to a trial's "
        "best tree."
    )
    if any(
        own.is_estimated and own.seconds_to_best >= _LEAST_SECONDS for row in rows for own in row
    ):
        yield "≈ Estimated from the share of its steps."
    if len(rows[0]) > 1:
        yield "The lowest best and mean of each instance are bold."
    yield from (note for kind, note in _UNPROVEN.items() if kind in kinds)
    if kinds == {"proven"}:
        yield "Every reference is optimal."
    elif "proven" in kinds:
        yield "Every other reference is optimal."
    if np.isnan(np.array(rows)).any():
        yield "n/a: not run, or too few trials found a tree."


def _figures(cell: Cell) -> Figures:
    """Sum up the trees of one cell's trials."""
    if not cell.trials:
        return Figures()
    values = cell.values("tree_value")
    _, mean, sd, *_ = estimate(values)
    hits = cell.values("at_reference").sum()
    return Figures(np.fmin.reduce(values), mean, sd, hits, *_time_to_best(cell))


def _time_to_best(cell: Cell) -> tuple[float, bool]:
    """Return the mean seconds to a trial's best tree, and whether any is an estimate.

    A trial that kept no times is estimated from the share of its steps.
    """
    chunks = []
    for trials, course in cell.courses(0, cell.objective.quality):
        last = np.full((trials, 2), np.nan)
        np.fmax.at(last, course.trial, np.column_stack([course.seconds, course.steps]))
        chunks.append(last)
    seconds, steps = np.concatenate(chunks).T
    untimed = np.isnan(seconds)
    by_steps = cell.values("seconds") * steps / cell.values("steps").clip(1)
    return np.where(untimed, by_steps, seconds).mean(), bool(untimed.any())


def _decimals(values: list[float]) -> int:
    """Find the fewest decimals that show all values exactly, within a limit of digits."""
    known = [value for value in values if math.isfinite(value)]
    most = max(2, _DIGITS - 1 - math.floor(math.log10(max(known, default=0) or 1)))
    enough = (n for n in range(most) if np.allclose(np.round(known, n), known, rtol=1e-12, atol=0))
    return next(enough, most)


def _solver_columns(grid: Floats, place: int, decimals: list[int]) -> list[Column]:
    """Make one variant's columns from `grid`, which is by instance, variant and figure."""

    def lowest(figure: int) -> frozenset[int]:
        """Find the instances on which no rival has a lower figure, if there are rivals."""
        rows = enumerate(map(levelled, grid[:, :, figure]))
        return frozenset(n for n, row in rows if len(row) > 1 and row[place] == np.fmin.reduce(row))

    best, mean, sd, hits, seconds, estimated = grid[:, place].T
    finer = [max(count, 1) for count in decimals]
    return [
        Column("Best", list(map(_plain, best, decimals)), bold=lowest(0)),
        Column("Mean", list(map(_plain, mean, finer)), bold=lowest(1)),
        Column("SD", list(map(_plain, sd, finer))),
        Column("Hits", [number(count, 0) for count in hits]),
        Column("Time", list(map(_time, seconds, estimated))),
    ]


def _plain(value: float, decimals: int) -> str:
    """Format a number without commas, so that more solvers fit side by side."""
    return number(value, decimals).replace(",", "")


def _time(seconds: float, is_estimated: bool) -> str:
    if seconds < _LEAST_SECONDS:
        return f"<{_LEAST_SECONDS}"
    mark = "≈" if is_estimated and math.isfinite(seconds) else ""
    return mark + number(seconds, 3)


def _records(cells: list[Cell], figures: dict[tuple[str, str], Figures]) -> list[Column]:
    """Make the columns of the CSV file, with a row of exact values for each cell."""

    def exact(header: str, values: list[float]) -> Column:
        return Column(
            header, ["" if math.isnan(value) else setting_text(float(value)) for value in values]
        )

    rows = [figures[cell.instance, cell.variant] for cell in cells]
    return [
        column("instance", cells, lambda cell: cell.instance, "key"),
        *(exact(size, [cell.fact(size) for cell in cells]) for size in _SIZES),
        exact("reference", [cell.fact("reference_value") for cell in cells]),
        column("solver", cells, lambda cell: cell.variant, "key"),
        *(exact(name, [getattr(row, name) for row in rows]) for name in Figures._fields[:-1]),
    ]
