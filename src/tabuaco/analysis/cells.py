"""Cells: the samples that statistics are computed on, and the settings that tell them apart."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.analysis.labels import instance_label, unambiguous, variant_labels
from tabuaco.analysis.names import puzzle_names, variant_names
from tabuaco.analysis.statistics import Estimate, estimate
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.metric import Metric, Objective
from tabuaco.store.course import Course
from tabuaco.store.entry import Entry
from tabuaco.store.results import TRIALS_PER_CHUNK, Results

# These mostly follow from a name, so they are shown only where rows would otherwise look alike.
_TIE_BREAKERS = ("source", "puzzle_path", "puzzle_prizes", "puzzle_checksum", "solver_version")
_NEVER_VARIED = ("puzzle", "solver", "sorties", "construction")  # in a name, or always shown


@dataclass(frozen=True, eq=False)
class Cell:
    """One condition, whose unit is the trial; or several, each of which gives its mean."""

    results: Results
    entries: list[Entry]
    shared: dict[str, Any]  # as asked: a rule that was left to the puzzle reads "auto"
    puzzle_name: str
    variant: str  # the solver with the parameters that tell it from its namesakes
    instance: str  # the puzzle in print
    label: str  # the variant in print
    unit: str = "trial"  # or placement, or puzzle
    _values: dict[str, list[Floats]] = field(default_factory=dict, init=False, repr=False)

    @property
    def solver(self) -> str:
        return self.entries[0].solver

    @property
    def own(self) -> dict[str, Any]:
        return self.entries[0].own

    @property
    def objective(self) -> Objective:
        return self.results.objective_of(self.entries[0])

    @property
    def is_moving(self) -> bool:
        """Whether its prizes move during a trial."""
        return self.entries[0].moving

    @cached_property
    def settings(self) -> dict[str, Any]:
        return {**self.shared, "solver": self.solver, **self.own}

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The settings for tidy files: "auto" gives way to its value, where there is just one."""
        taken = {name: {e.rules[name] for e in self.entries} for name in self.entries[0].rules}
        return self.settings | {name: v.pop() for name, v in taken.items() if len(v) == 1}

    @property
    def sources(self) -> set[str]:
        return {entry.puzzle["source"] for entry in self.entries}

    @cached_property
    def trials(self) -> int:
        return sum(len(measures) for measures in self._measures)

    @property
    def missing(self) -> int:
        return sum(entry.trials for entry in self.entries) - self.trials

    @property
    def failed(self) -> int:
        return min(self.missing, sum(entry.failed for entry in self.entries))

    @cached_property
    def facts(self) -> list[dict[str, Any]]:
        """What is known of each of its puzzles."""
        return [self.results.facts_of(entry) for entry in self.entries]

    def fact(self, name: str) -> float:
        """A figure of the puzzle, averaged if there are several."""
        return float(np.array([facts[name] for facts in self.facts], float).mean())

    def values(self, measure: str) -> Floats:
        """A value for each trial."""
        return np.concatenate(self._by_entry(measure))

    def sample(self, measure: str) -> Floats:
        """A value for each unit. It is NaN where the measure is undefined in any of its trials."""
        return self.by_unit(self._by_entry(measure))

    def mean(self, measure: str) -> Estimate:
        """Over the units in which the measure is defined; `n` says how many those are."""
        sample = self.sample(measure)
        return estimate(sample[~np.isnan(sample)])

    def is_defined(self, measure: str) -> bool:
        return not np.isnan(self.values(measure)).any()

    def by_unit(self, values_by_entry: Iterable[Floats]) -> Floats:
        if self.unit == "trial":
            return next(iter(values_by_entry))
        return np.array([values.mean() for values in values_by_entry if len(values)])

    @cached_property
    def puzzles(self) -> list[str]:
        """The checksums of the puzzles behind the values of a sample."""
        return [e.checksum for e, m in zip(self.entries, self._measures, strict=True) if len(m)]

    @property
    def units(self) -> int:
        return self.trials if self.unit == "trial" else len(self.puzzles)

    def courses(self, place: int, metric: Metric) -> Iterator[tuple[int, Course]]:
        """`metric` along the trials of one entry, a chunk at a time, with each chunk's size."""
        entry, rows = self.entries[place], self._measures[place]
        for chunk in [rows] if 0 < len(rows) <= TRIALS_PER_CHUNK else self.results.chunks(entry):
            yield len(chunk), self.results.course(entry, chunk, metric)

    @cached_property
    def _measures(self) -> list[Any]:
        return [self.results.measures_of(entry) for entry in self.entries]

    def _by_entry(self, measure: str) -> list[Floats]:
        if measure not in self._values:
            self._values[measure] = [np.asarray(m[measure].array, float) for m in self._measures]
        return self._values[measure]


def condition_cells(results: Results, labels: Mapping[str, str]) -> list[Cell]:
    """A cell for each condition. One asked for both as "auto" and by number goes by its number."""
    entries = results.entries
    puzzles = puzzle_names([entry.puzzle | {"#": entry.checksum[:6]} for entry in entries])
    names = variant_names(entries)
    asked = (min(e.as_asked, key=lambda shared: [*shared.values()].count("auto")) for e in entries)
    instances = unambiguous(list(map(instance_label, puzzles, entries)), puzzles)
    printed = unambiguous(variant_labels(entries, labels), names)
    rows = zip(entries, asked, puzzles, names, instances, printed, strict=True)
    return [Cell(results, [entry], *rest) for entry, *rest in rows]


def natural_order(cell: Cell) -> tuple[bool, list[Any]]:
    """A key that puts K100.2 before K100.10, and leaves the paper's constructions last."""
    if cell.entries[0].puzzle.get("construction"):
        return True, []
    name = instance_label(cell.shared["puzzle"], cell.entries[0]).casefold()
    return False, [int(s) if odd % 2 else s for odd, s in enumerate(re.split(r"(\d+)", name))]


def rules_of(asked: dict[str, Any], entry: Entry) -> dict[str, Any]:
    """Of a condition's shared settings, those that do not describe its puzzle."""
    return {name: asked[name] for name in (*entry.rules, "master_seed")}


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
    return len({tuple(map(cell.settings.get, names)) for cell in cells})


def nest_accounts(cell: Cell) -> Iterator[tuple[str, Estimate, Estimate]]:
    """Each nest with its contracts and spending. Trees have none, nor have unlike puzzles."""
    nests = cell.facts[0]["nests"]
    alike = all(facts["nests"] == nests for facts in cell.facts)
    if len(nests) > 1 and alike and cell.objective.answer == "paths":
        books = [_books(cell.results, entry, nests) for entry in cell.entries]
        for place, nest in enumerate(nests):
            contracts, spent = (cell.by_unit(b[kind, :, place] for b in books) for kind in (0, 1))
            yield nest, estimate(contracts), estimate(spent)


def _books(results: Results, entry: Entry, nests: list[str]) -> Floats:
    """Contracts and spending, by trial and nest."""
    chunks = [np.zeros((2, 0, len(nests)))]
    for rows in results.chunks(entry):
        lists = results.nested(rows, "paths")
        paths = lists.flatten()
        trial = pc.list_parent_indices(lists).to_numpy()
        nest = pc.index_in(paths.field("nest"), pa.array(nests)).to_numpy()
        books = np.zeros((2, len(rows), len(nests)))
        np.add.at(books[0], (trial, nest), 1)
        np.add.at(books[1], (trial, nest), paths.field("cost").to_numpy())
        chunks.append(books)
    return np.concatenate(chunks, axis=1)
