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
_DIGITS = 7  # of a value that is not whole


class Figures(NamedTuple):
    """Of one solver on one instance. A mean needs a tree from every trial."""

    best: float = math.nan
    mean: float = math.nan
    sd: float = math.nan
    hits: float = math.nan
    seconds_to_best: float = math.nan
    is_estimated: bool = False  # that time


def benchmark_tables(part: Part) -> Iterator[Table]:
    """One for each set of rules, the largest first."""
    by_rules = defaultdict(list)
    for cell in sorted(part.conditions, key=natural_order):
        if "tree_value" in part.objective.measures:
            by_rules[signature(rules_of(cell.shared, cell.entries[0]))].append(cell)
    for place, cells in enumerate(sorted(by_rules.values(), key=len, reverse=True)):
        yield _table(numbered("benchmark", place), part, cells)


def _table(name: str, part: Part, cells: list[Cell]) -> Table:
    figures = {(cell.instance, cell.variant): _figures(cell) for cell in cells}
    firsts = list({cell.instance: cell for cell in cells}.values())
    ran = {cell.variant for cell in cells}
    variants = [variant for variant in part.variants if variant in ran]
    grid = np.array([[figures.get((c.instance, v), Figures()) for v in variants] for c in firsts])
    references = np.array([cell.fact("reference_value") for cell in firsts])
    decimals = [_decimals([ref, *row[:, 0]]) for ref, row in zip(references, grid, strict=True)]
    kinds = [cell.facts[0]["reference_kind"] for cell in firsts]
    marked = zip(map(_plain, references, decimals), kinds, strict=True)
    columns = [
        column("Instance", firsts, lambda cell: cell.instance, "key"),
        *(Column(n.capitalize(), [_plain(cell.fact(n), 0) for cell in firsts]) for n in _SIZES),
        Column("Reference", [_MARKS.get(kind, "") + text for text, kind in marked], repeats=True),
    ]
    for place, variant in enumerate(variants):
        own = _solver_columns(grid, place, decimals)
        columns += [replace(each, group=part.labels[variant]) for each in own]
    notes = [
        "A tree's value is its cost plus the prizes that it leaves out.",
        sample_note(cells),
        "Hits are the trials that reached the reference, and Time the mean seconds to a trial's "
        "best tree.",
        "≈ Estimated from the share of its steps."
        * bool((grid[..., -1] * grid[..., -2] >= 0.001).any()),
        "The lowest best and mean of each instance are bold." * (len(variants) > 1),
        *(note for kind, note in _UNPROVEN.items() if kind in kinds),
        f"Every {'other ' * (len(set(kinds)) > 1)}reference is optimal." * ("proven" in kinds),
        "n/a: not run, or too few trials found a tree." * bool(np.isnan(grid).any()),
    ]
    title = ", ".join(["Tree values on each instance", *rule_words(part, cells[0].shared)])
    return replace(table_of(name, title, columns, cells, *notes), records=_records(cells, figures))


def _figures(cell: Cell) -> Figures:
    if not cell.trials:
        return Figures()
    values = cell.values("tree_value")
    _, mean, sd, *_ = estimate(values)
    hits = cell.values("at_reference").sum()
    return Figures(np.fmin.reduce(values), mean, sd, hits, *_time_to_best(cell))


def _time_to_best(cell: Cell) -> tuple[float, bool]:
    """The mean, and whether some trial's is estimated from its share of the steps."""
    chunks = []
    for trials, course in cell.courses(0, cell.objective.quality):
        chunks.append(last := np.full((trials, 2), np.nan))
        np.fmax.at(last, course.trial, np.column_stack([course.seconds, course.steps]))
    seconds, steps = np.concatenate(chunks).T
    untimed = np.isnan(seconds)
    by_steps = cell.values("seconds") * steps / cell.values("steps").clip(1)
    return np.where(untimed, by_steps, seconds).mean(), bool(untimed.any())


def _decimals(values: list[float]) -> int:
    known = [value for value in values if math.isfinite(value)]
    most = max(2, _DIGITS - 1 - math.floor(math.log10(max(known, default=0) or 1)))
    enough = (n for n in range(most) if np.allclose(np.round(known, n), known, 1e-12, 0))
    return next(enough, most)


def _solver_columns(grid: Floats, place: int, decimals: list[int]) -> list[Column]:
    """`grid` is by instance, variant and figure."""

    def lowest(figure: int) -> frozenset[int]:
        rows = enumerate(map(levelled, grid[:, :, figure]))
        return frozenset(n for n, row in rows if row[1:].size and row[place] == np.fmin.reduce(row))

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
    """Without commas, so that more solvers fit side by side."""
    return number(value, decimals).replace(",", "")


def _time(seconds: float, is_estimated: bool) -> str:
    if seconds < 0.001:
        return "<0.001"
    return "≈" * bool(is_estimated and seconds > 0) + number(seconds, 3)


def _records(cells: list[Cell], figures: dict[tuple[str, str], Figures]) -> list[Column]:
    def exact(header: str, values: list[float]) -> Column:
        return Column(header, ["" if math.isnan(v) else setting_text(float(v)) for v in values])

    rows = [figures[cell.instance, cell.variant] for cell in cells]
    return [
        column("instance", cells, lambda cell: cell.instance, "key"),
        *(exact(size, [cell.fact(size) for cell in cells]) for size in _SIZES),
        exact("reference", [cell.fact("reference_value") for cell in cells]),
        column("solver", cells, lambda cell: cell.variant, "key"),
        *(exact(name, [getattr(row, name) for row in rows]) for name in Figures._fields[:-1]),
    ]
