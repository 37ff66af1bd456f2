"""Cells: the samples that statistics are computed on, and the settings that tell them apart."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
from tabuaco.store.upgrades import LATER_PARAMETERS

# These settings bind all solvers alike, as the rules do.
SEED_SETTINGS = ("master_seed", "common_seeds")
# These settings mostly follow from a name, and are shown only where rows would look alike.
_TIE_BREAKERS = ("source", "puzzle_path", "puzzle_prizes", "puzzle_checksum", "solver_version")
# These settings are part of a name, or have a column in any case.
_NEVER_VARIED = ("puzzle", "solver", "sorties", "construction")


@dataclass(frozen=True, eq=False)
class Cell:
    """One sample: the trials of one condition, or the means of several pooled conditions."""

    results: Results
    entries: list[Entry]
    shared: dict[str, Any]  # the puzzle's settings and the rules; one may read "auto"
    puzzle_name: str
    variant: str  # the solver with the parameters that tell it from its namesakes
    instance: str  # the puzzle's name in print
    label: str  # the variant's name in print
    unit: str = "trial"  # what gives one value: a trial, a placement or a puzzle
    implied: dict[str, Any] = field(default_factory=dict)  # settings that follow from its solver
    _values: dict[str, list[Floats]] = field(default_factory=dict, init=False, repr=False)

    @property
    def solver(self) -> str:
        return self.entries[0].solver

    @property
    def own(self) -> dict[str, Any]:
        """Return the solver's own parameters."""
        return self.entries[0].own

    @property
    def objective(self) -> Objective:
        return self.results.objective_of(self.entries[0])

    @property
    def is_moving(self) -> bool:
        """Tell whether the prizes move during a trial."""
        return self.entries[0].moving

    @cached_property
    def settings(self) -> dict[str, Any]:
        return {**self.shared, "solver": self.solver, **self.own, **self.implied}

    @cached_property
    def columns(self) -> dict[str, Any]:
        """Return the settings for tidy files, where "auto" gives way to the one value it took."""
        columns = dict(self.settings)
        for name in self.entries[0].rules:
            values = {entry.rules[name] for entry in self.entries}
            if len(values) == 1:
                columns[name] = values.pop()
        return columns

    @property
    def sources(self) -> set[str]:
        return {entry.puzzle["source"] for entry in self.entries}

    @cached_property
    def trials(self) -> int:
        return sum(len(measures) for measures in self._measures)

    @property
    def missing(self) -> int:
        """Count the trials that were asked for and are not stored."""
        return sum(entry.trials for entry in self.entries) - self.trials

    @property
    def failed(self) -> int:
        """Count the missing trials that ended in an error."""
        return min(self.missing, sum(entry.failed for entry in self.entries))

    @cached_property
    def facts(self) -> list[dict[str, Any]]:
        """List what is known of each of the cell's puzzles."""
        return [self.results.facts_of(entry) for entry in self.entries]

    def fact(self, name: str) -> float:
        """Return a figure of the puzzle, or its mean if there are several puzzles."""
        return float(np.array([facts[name] for facts in self.facts], float).mean())

    def values(self, measure: str) -> Floats:
        """Return the measure's value in each trial."""
        return np.concatenate(self._by_entry(measure))

    def sample(self, measure: str) -> Floats:
        """Return a value for each unit, or NaN where one of the unit's trials has none."""
        return self.by_unit(self._by_entry(measure))

    def mean(self, measure: str) -> Estimate:
        """Estimate the mean over the units that have a value. Its `n` counts them."""
        sample = self.sample(measure)
        return estimate(sample[~np.isnan(sample)])

    def is_defined(self, measure: str) -> bool:
        """Tell whether every trial has a value of this measure."""
        return not np.isnan(self.values(measure)).any()

    def by_unit(self, values_by_entry: Iterable[Floats]) -> Floats:
        """Turn each condition's trial values into one value for each unit."""
        if self.unit == "trial":
            return next(iter(values_by_entry))
        return np.array([values.mean() for values in values_by_entry if len(values)])

    @cached_property
    def puzzles(self) -> list[str]:
        """List the checksums of the puzzles that have trials, in the order of a sample."""
        stored = zip(self.entries, self._measures, strict=True)
        return [entry.checksum for entry, measures in stored if len(measures)]

    @property
    def has_common_seeds(self) -> bool:
        return self.entries[0].common_seeds

    @cached_property
    def pairing(self) -> list[Any] | None:
        """Name each value of a sample, so that it can be paired with another solver's.

        Trials with seeds of their own cannot be paired, and give None.
        """
        if self.unit != "trial":
            return self.puzzles
        if self.has_common_seeds:
            return list(self._measures[0]["trial"])
        return None

    @property
    def units(self) -> int:
        """Count the values of a sample."""
        return self.trials if self.unit == "trial" else len(self.puzzles)

    def courses(self, place: int, metric: Metric) -> Iterator[tuple[int, Course]]:
        """Yield the size and the course of `metric` for each chunk of one entry's trials."""
        entry = self.entries[place]
        rows = self._measures[place]
        fits_one_chunk = 0 < len(rows) <= TRIALS_PER_CHUNK
        chunks = [rows] if fits_one_chunk else self.results.chunks(entry)
        for chunk in chunks:
            yield len(chunk), self.results.course(entry, chunk, metric)

    @cached_property
    def _measures(self) -> list[Any]:
        return [self.results.measures_of(entry) for entry in self.entries]

    def _by_entry(self, measure: str) -> list[Floats]:
        """Return each entry's values of a measure, and keep them for the next call."""
        if measure not in self._values:
            self._values[measure] = [np.asarray(m[measure].array, float) for m in self._measures]
        return self._values[measure]


def condition_cells(results: Results, labels: Mapping[str, str]) -> list[Cell]:
    """Make a cell for each condition. `labels` are the user's names for solvers."""
    entries = results.entries
    puzzles = puzzle_names([entry.puzzle | {"#": entry.checksum[:6]} for entry in entries])
    variants = variant_names(entries)
    instances = unambiguous(list(map(instance_label, puzzles, entries)), puzzles)
    printed = unambiguous(variant_labels(entries, labels), variants)
    names = zip(entries, puzzles, variants, instances, printed, strict=True)
    cells = [
        Cell(results, [entry], _most_explicit(entry), puzzle, variant, instance, label)
        for entry, puzzle, variant, instance, label in names
    ]
    switches = {entry.own["repulsion"] for entry in entries if entry.switches_repulsion}
    return list(map(_with_repulsion_told, cells)) if len(switches) > 1 else cells


def _with_repulsion_told(cell: Cell) -> Cell:
    """Give a colony without the switch its value, so that no TabuACO stands under "false"."""
    repels = "repulsion_keep" in cell.own
    is_known = repels or cell.entries[0].is_built_in
    if "repulsion" in cell.own or not is_known:
        return cell
    return replace(cell, implied={"repulsion": repels})


def _most_explicit(entry: Entry) -> dict[str, Any]:
    """Choose, of the ways in which a condition was asked for, the one with the fewest "auto"."""
    return min(entry.as_asked, key=lambda shared: list(shared.values()).count("auto"))


def natural_order(cell: Cell) -> tuple[bool, list[Any]]:
    """Return a key that sorts K100.2 before K100.10, and the paper's constructions last."""
    if cell.entries[0].puzzle.get("construction"):
        return True, []
    name = instance_label(cell.shared["puzzle"], cell.entries[0]).casefold()
    pieces: list[Any] = re.split(r"(\d+)", name)
    pieces[1::2] = map(int, pieces[1::2])  # Every second piece is a run of digits.
    return False, pieces


def rules_of(asked: dict[str, Any], entry: Entry) -> dict[str, Any]:
    """Pick, from a condition's shared settings, those that do not describe its puzzle."""
    return {name: asked[name] for name in (*entry.rules, *SEED_SETTINGS)}


def differing_settings(cells: Sequence[Cell]) -> list[str]:
    """List the settings, other than puzzle, solver and sorties, that a reader needs to see."""
    names = dict.fromkeys(name for cell in cells for name in cell.settings)
    varied = [
        name
        for name in names
        if name not in (*_NEVER_VARIED, *_TIE_BREAKERS) and _takes_several_values(cells, name)
    ]
    for name in _TIE_BREAKERS:
        shown = [*_NEVER_VARIED, *varied]
        if _count_combinations(cells, [*shown, name]) > _count_combinations(cells, shown):
            varied.append(name)
    return varied


def _takes_several_values(cells: Sequence[Cell], name: str) -> bool:
    """Tell whether a setting differs among the cells to which it applies."""
    # Absent nests are the default nests; any other absent setting does not apply.
    holders = [cell for cell in cells if name in cell.settings or name == "nests"]
    is_at_default = {  # for each solver that gained the setting after its release
        cell: cell.own[name] == LATER_PARAMETERS[cell.entries[0].solver_class][name]
        for cell in holders
        if name in LATER_PARAMETERS.get(cell.entries[0].solver_class, ())
    }
    if all(is_at_default.values()):
        # Nobody has set it, so it follows from these solvers' names, as MAX-MIN's walk does.
        holders = [cell for cell in holders if cell not in is_at_default]
    return _count_combinations(holders, [name]) > 1


def _count_combinations(cells: Sequence[Cell], names: list[str]) -> int:
    return len({tuple(map(cell.settings.get, names)) for cell in cells})


def nest_accounts(cell: Cell) -> Iterator[tuple[str, Estimate, Estimate]]:
    """Yield each nest with its mean contracts and spending, where several nests compete.

    Trees have no accounts, and nor have pooled puzzles whose nests differ.
    """
    nests = cell.facts[0]["nests"]
    have_same_nests = all(facts["nests"] == nests for facts in cell.facts)
    if len(nests) < 2 or not have_same_nests or cell.objective.answer != "paths":
        return
    accounts = [_accounts_by_trial(cell.results, entry, nests) for entry in cell.entries]
    for place, nest in enumerate(nests):
        contracts = cell.by_unit(account[0, :, place] for account in accounts)
        spent = cell.by_unit(account[1, :, place] for account in accounts)
        yield nest, estimate(contracts), estimate(spent)


def _accounts_by_trial(results: Results, entry: Entry, nests: list[str]) -> Floats:
    """Sum up contracts (at index 0) and spending (at index 1), by trial and nest."""
    chunks = [np.zeros((2, 0, len(nests)))]
    for rows in results.chunks(entry):
        lists = results.nested(rows, "paths")
        paths = lists.flatten()
        trial = pc.list_parent_indices(lists).to_numpy()
        nest = pc.index_in(paths.field("nest"), pa.array(nests)).to_numpy()
        accounts = np.zeros((2, len(rows), len(nests)))
        np.add.at(accounts[0], (trial, nest), 1)
        np.add.at(accounts[1], (trial, nest), paths.field("cost").to_numpy())
        chunks.append(accounts)
    return np.concatenate(chunks, axis=1)
