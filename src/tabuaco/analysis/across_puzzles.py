"""Multiple comparisons: the variants that ran under one set of rules, on their common puzzles."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tabuaco.analysis.cells import Cell, natural_order, rules_of
from tabuaco.analysis.names import signature
from tabuaco.analysis.statistics import levelled
from tabuaco.kernels.arrays import Floats

MIN_PUZZLES = 5


@dataclass(frozen=True, eq=False)
class MultipleComparison:
    rules: dict[str, Any]  # as asked
    variants: list[str]
    rows: list[list[Cell]]  # by puzzle and variant
    left_out: int  # puzzles on which some variant has no trials, or has failed ones

    @property
    def can_be_ranked(self) -> bool:
        return len(self.rows) >= MIN_PUZZLES

    @cached_property
    def natural_order(self) -> list[int]:
        """The places of the rows, in the order of their names."""
        return sorted(range(len(self.rows)), key=lambda row: natural_order(self.rows[row][0]))

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row]


def multiple_comparisons(conditions: Sequence[Cell]) -> list[MultipleComparison]:
    """Those with two or more variants, the largest first. A puzzle is known by its content."""
    asked_rules = {}
    tables: dict[str, dict[str, dict[str, Cell]]] = defaultdict(lambda: defaultdict(dict))
    for cell in conditions:
        [entry] = cell.entries
        for asked in entry.as_asked:
            rules = rules_of(asked, entry)
            asked_rules[key := signature(rules)] = rules
            tables[key][entry.checksum].setdefault(cell.variant, cell)
    found = [_complete(asked_rules[key], list(table.values())) for key, table in tables.items()]
    return sorted((c for c in found if len(c.variants) > 1), key=lambda c: -len(c.cells))


def _complete(rules: dict[str, Any], puzzles: list[dict[str, Cell]]) -> MultipleComparison:
    variants = list(dict.fromkeys(name for cells in puzzles for name in cells))
    rows = [
        [cells[name] for name in variants]
        for cells in puzzles
        if len(cells) == len(variants) and all(c.trials and not c.failed for c in cells.values())
    ]
    return MultipleComparison(rules, variants, rows, len(puzzles) - len(rows))


def performance_ratios(across: MultipleComparison) -> Floats:
    """By puzzle and variant: the best mean quality over its own; infinite if its own is 0.

    Their distribution is the profile of Dolan and More, Mathematical Programming 91, 2002.
    """
    name = across.cells[0].objective.quality.name
    means = levelled(np.array([[cell.sample(name).mean() for cell in row] for row in across.rows]))
    best = means.max(axis=1, keepdims=True)
    ratios = np.divide(best, means, out=np.full(means.shape, np.inf), where=means > 0)
    return np.where(means == best, 1.0, ratios)
