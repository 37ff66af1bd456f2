"""Contests: the contestants that ran under one set of rules, on the puzzles that all have."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tabuaco.analysis.cells import Cell, rules_of
from tabuaco.analysis.names import signature

MIN_PUZZLES = 5


@dataclass(frozen=True, eq=False)
class Contest:
    rules: dict[str, Any]  # as asked
    contestants: list[str]
    rows: list[list[Cell]]  # by puzzle and contestant
    left_out: int  # puzzles on which some contestant has no trials, or has failed ones

    @property
    def can_be_ranked(self) -> bool:
        return len(self.rows) >= MIN_PUZZLES

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row]


def contests_of(conditions: Sequence[Cell]) -> list[Contest]:
    """Those with two or more contestants, the largest first. A puzzle is known by its content."""
    asked_rules = {}
    tables: dict[str, dict[str, dict[str, Cell]]] = defaultdict(lambda: defaultdict(dict))
    for cell in conditions:
        [entry] = cell.entries
        for asked in entry.as_asked:
            rules = rules_of(asked, entry)
            asked_rules[key := signature(rules)] = rules
            tables[key][entry.checksum].setdefault(cell.contestant, cell)
    contests = [_contest(asked_rules[key], list(table.values())) for key, table in tables.items()]
    return sorted((c for c in contests if len(c.contestants) > 1), key=lambda c: -len(c.cells))


def _contest(rules: dict[str, Any], puzzles: list[dict[str, Cell]]) -> Contest:
    contestants = list(dict.fromkeys(name for cells in puzzles for name in cells))
    rows = [
        [cells[name] for name in contestants]
        for cells in puzzles
        if len(cells) == len(contestants) and all(c.trials and not c.failed for c in cells.values())
    ]
    return Contest(rules, contestants, rows, len(puzzles) - len(rows))
