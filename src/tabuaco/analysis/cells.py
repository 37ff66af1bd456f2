"""Cells: the samples that statistics are computed on, and the settings that tell them apart.

A cell is one condition. Only a plan whose `unit` is the placement joins conditions, and then each
placement gives the cell one value, its mean.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tabuaco.arrays import Floats
from tabuaco.store.manifest import Entry
from tabuaco.store.results import Results

# These mostly follow from a name, so they are shown only where rows would otherwise look alike.
_TIE_BREAKERS = ("puzzle_path", "puzzle_prizes", "puzzle_checksum", "solver_version")
_NEVER_VARIED = ("puzzle", "solver", "sorties", "construction")  # in a name, or always shown


@dataclass(frozen=True, eq=False)
class Cell:
    results: Results
    entries: list[Entry]
    shared: dict[str, Any]
    unit: str  # trial or placement

    @property
    def solver(self) -> str:
        return self.entries[0].solver

    @property
    def own(self) -> dict[str, Any]:
        return self.entries[0].own

    @cached_property
    def settings(self) -> dict[str, Any]:
        return {**self.shared, "solver": self.solver, **self.own}

    @cached_property
    def trials(self) -> int:
        return sum(len(measures) for measures in self._measures)

    @property
    def solved_trials(self) -> int:
        prizes = self.fact("reachable_prizes")
        return sum(int((measures["prizes_optimal"] == prizes).sum()) for measures in self._measures)

    @property
    def missing(self) -> int:
        return sum(entry.trials for entry in self.entries) - self.trials

    @property
    def failed(self) -> int:
        return min(self.missing, sum(entry.failed for entry in self.entries))

    def fact(self, name: str) -> float:
        """A figure of the puzzle's topology, averaged over placements."""
        return float(np.mean([self.results.topology_of(entry)[name] for entry in self.entries]))

    def sample(self, metric: str) -> Floats:
        """A value for each unit. It is NaN where the metric is undefined in any of its trials."""
        return self.by_unit(measures[metric].to_numpy(float) for measures in self._measures)

    def by_unit(self, values_by_entry: Iterable[Floats]) -> Floats:
        if self.unit == "trial":
            return next(iter(values_by_entry))
        return np.array([values.mean() for values in values_by_entry if len(values)])

    @cached_property
    def placements(self) -> list[str]:
        """The puzzles behind the values of a sample."""
        return [
            e.checksum + str(e.shared.get("puzzle_seed"))
            for e, m in zip(self.entries, self._measures, strict=True)
            if len(m)
        ]

    @cached_property
    def _measures(self) -> list[Any]:
        return [self.results.measures_of(entry) for entry in self.entries]


def cells_of(results: Results) -> list[Cell]:
    unit = results.manifest.plan.unit
    groups: dict[Any, list[Entry]] = defaultdict(list)
    for entry in results.entries:
        pooled = unit in entry.shared
        groups[
            signature(_without(entry.shared, unit), entry.solver, entry.own) if pooled else entry.id
        ].append(entry)
    cells = []
    for entries in groups.values():
        if 1 < len(entries) == len({entry.shared[str(unit)] for entry in entries}):
            cells.append(Cell(results, entries, _without(entries[0].shared, unit), "placement"))
        else:
            cells += [Cell(results, [entry], entry.shared, "trial") for entry in entries]
    return cells


def signature(*parts: object) -> str:
    """Equal for equal settings, in whatever order they are listed."""
    return repr([sorted(part.items()) if isinstance(part, Mapping) else part for part in parts])


def varied_settings(cells: Sequence[Cell]) -> list[str]:
    """The settings, other than puzzle, solver and sorties, that a reader needs to see."""
    names = dict.fromkeys(name for cell in cells for name in cell.settings)
    varied = [
        name
        for name in names
        if name not in (*_NEVER_VARIED, *_TIE_BREAKERS) and _takes_several_values(cells, name)
    ]
    for name in _TIE_BREAKERS:
        shown = [*_NEVER_VARIED, *varied]
        if _distinct(cells, [*shown, name]) > _distinct(cells, shown):
            varied.append(name)
    return varied


def _takes_several_values(cells: Sequence[Cell], name: str) -> bool:
    # Absent nests are the default nests; any other absent setting does not apply.
    holders = [cell for cell in cells if name in cell.settings or name == "nests"]
    return _distinct(holders, [name]) > 1


def _distinct(cells: Sequence[Cell], names: list[str]) -> int:
    return len({signature(*(cell.settings.get(name) for name in names)) for cell in cells})


def _without(shared: dict[str, Any], unit: str | None) -> dict[str, Any]:
    return {name: value for name, value in shared.items() if name not in (unit, "puzzle_checksum")}
