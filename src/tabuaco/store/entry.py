"""One condition, as run.json records it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from tabuaco.objectives.metric import Objective
from tabuaco.objectives.registry import objective_for
from tabuaco.store.columns import flatten, parameter_columns

_CONSTRUCTION_ORDER = (None, "K1c", "K14c", "K196c")


@dataclass
class Entry:
    """One condition: everything that its trials have in common."""

    id: str
    checksum: str  # the puzzle's
    puzzle: dict[str, Any]  # its name, source and settings
    rules: dict[str, Any]
    master_seed: int
    solver: str
    solver_class: str
    solver_version: str
    parameters: dict[str, Any]
    trials: int
    failed: int = 0  # the trials that failed in the last run that tried them
    superseded: bool = False  # whether its puzzle file or solver was edited; its shards are kept
    # Each way in which the condition was asked for has a list of the rules that the puzzle settled.
    left_to_puzzle: list[list[str]] = field(default_factory=lambda: [[]])
    common_seeds: bool = False  # whether its seeds are those of every solver under these rules
    fingerprint: str | None = None  # of the built-in code that ran; see runner/fingerprints.py

    @property
    def objective(self) -> Objective:
        return objective_for(self.rules["objective"], self.moving)

    @property
    def moving(self) -> bool:
        return self.rules["move_every"] is not None

    @property
    def repeatable(self) -> bool:
        return self.rules["time_budget"] is None

    @property
    def is_built_in(self) -> bool:
        return self.solver_class.startswith("tabuaco.")

    @property
    def switches_repulsion(self) -> bool:
        """Tell whether the solver is a built-in one that runs both with repulsion and without."""
        return self.solver_class.startswith("tabuaco.solvers.ant_systems.")

    @property
    def reference_key(self) -> str | None:
        """Name the tree problem that the trials solve. Paths need no reference, and get None."""
        rooted = self.rules["rooted"]
        if rooted is None:
            return None
        return f"{self.checksum}:{'rooted' if rooted else 'unrooted'}"

    @cached_property
    def shared(self) -> dict[str, Any]:
        """Return the columns that must agree for two solvers to be compared."""
        return {
            **self.puzzle,
            **self.rules,
            "master_seed": self.master_seed,
            "puzzle_checksum": f"sha256:{self.checksum[:12]}",
            "common_seeds": self.common_seeds,
        }

    @cached_property
    def own(self) -> dict[str, Any]:
        """Return the columns that describe the solver."""
        columns = parameter_columns(flatten(self.parameters))
        if self.switches_repulsion:
            # The switch comes first, since a variant is named by its first columns that differ.
            columns.pop("repulsion", None)
            columns = {"repulsion": bool(self.parameters["repulsion"])} | columns
        return columns | {"solver_version": self.solver_version}

    @property
    def as_asked(self) -> list[dict[str, Any]]:
        """Return `shared` for each way it was asked for, with "auto" where the puzzle decided."""
        return [self.shared | dict.fromkeys(names, "auto") for names in self.left_to_puzzle]

    def was_also_asked_as(self, other: "Entry") -> None:
        """Add the ways in which `other`, a copy of this condition, was asked for."""
        ways = {tuple(names) for names in (*self.left_to_puzzle, *other.left_to_puzzle)}
        self.left_to_puzzle = [list(names) for names in sorted(ways)]

    def order(self) -> tuple[Any, ...]:
        """Return the key that sorts rows as the paper does and then by value, in any sweep."""
        construction = _CONSTRUCTION_ORDER.index(self.puzzle.get("construction"))
        values = (*self.shared.values(), self.solver, *self.own.values())
        return construction, [sortable(value) for value in values], self.id


def sortable(value: object) -> tuple[int, float, str]:
    """Return a key that sorts values of mixed types: None, then numbers, then text."""
    if value is None:
        return 0, 0, ""
    if isinstance(value, int | float):
        return 1, value, ""
    return 2, 0, str(value)
