"""Multiple comparisons: the variants that ran under one set of rules, on their common puzzles."""

from collections import Counter, defaultdict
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
    """The cells of several variants under one set of rules, on the puzzles that all have."""

    rules: dict[str, Any]  # as the user asked for them, so a rule may read "auto"
    variants: list[str]
    rows: list[list[Cell]]  # by puzzle and variant
    left_out: int  # puzzles on which some variant has no trials, or has failed ones

    @property
    def can_be_ranked(self) -> bool:
        return len(self.rows) >= MIN_PUZZLES

    @cached_property
    def natural_order(self) -> list[int]:
        """List the indices of the rows, in the natural order of their puzzles' names."""
        return sorted(range(len(self.rows)), key=lambda row: natural_order(self.rows[row][0]))

    @cached_property
    def rows_per_graph(self) -> list[int]:
        """Count the rows of each graph, which are its placements of prizes."""
        return list(Counter(_graph_of(row[0]) for row in self.rows).values())

    @property
    def noun(self) -> str:
        """Say what a row is: a placement if some rows share a graph, and else a puzzle."""
        return "placement" if len(self.rows_per_graph) < len(self.rows) else "puzzle"

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row]


def _graph_of(cell: Cell) -> str:
    """Return a key that is equal for puzzles which differ only in where a seed put the prizes."""
    [entry] = cell.entries
    seed_places_prizes = entry.puzzle.get("puzzle_seed") is not None
    if not seed_places_prizes or entry.puzzle["source"] == "generated":
        return entry.checksum  # A generator's seed makes a new graph as well.
    return signature(entry.puzzle | {"puzzle_seed": None, "puzzle_checksum": None})


def multiple_comparisons(conditions: Sequence[Cell]) -> list[MultipleComparison]:
    """Group conditions by their rules, and return the groups with two or more variants.

    The largest comes first. Puzzles are told apart by their content, and not by their names.
    """
    asked_rules = {}
    tables: dict[str, dict[str, dict[str, Cell]]] = defaultdict(lambda: defaultdict(dict))
    for cell in conditions:
        [entry] = cell.entries
        for asked in entry.as_asked:
            rules = rules_of(asked, entry)
            key = signature(rules)
            asked_rules[key] = rules
            tables[key][entry.checksum].setdefault(cell.variant, cell)
    groups = [
        _on_common_puzzles(asked_rules[key], list(table.values())) for key, table in tables.items()
    ]
    contested = [group for group in groups if len(group.variants) > 1]
    return sorted(contested, key=lambda group: -len(group.cells))


def _on_common_puzzles(rules: dict[str, Any], puzzles: list[dict[str, Cell]]) -> MultipleComparison:
    """Keep the puzzles on which every variant has trials, and none that failed."""
    variants = list(dict.fromkeys(name for cells in puzzles for name in cells))
    rows = []
    for cells in puzzles:
        all_ran = len(cells) == len(variants)
        if all_ran and all(cell.trials and not cell.failed for cell in cells.values()):
            rows.append([cells[name] for name in variants])
    return MultipleComparison(rules, variants, rows, left_out=len(puzzles) - len(rows))


def performance_ratios(across: MultipleComparison) -> Floats:
    """Divide the best mean quality on each puzzle by each variant's own.

    The result is by puzzle and variant, and infinite where a variant's quality is 0. The ratios'
    distribution is the profile of Dolan and More, Mathematical Programming 91, 2002.
    """
    name = across.cells[0].objective.quality.name
    means = levelled(np.array([[cell.sample(name).mean() for cell in row] for row in across.rows]))
    best = means.max(axis=1, keepdims=True)
    ratios = np.divide(best, means, out=np.full(means.shape, np.inf), where=means > 0)
    return np.where(means == best, 1.0, ratios)
