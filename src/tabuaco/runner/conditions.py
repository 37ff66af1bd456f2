"""A condition is a puzzle, a solver and rules. It gives each of its trials a seed and a key."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass

from tabuaco.errors import TabuacoError, flag, whole_number
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.identity import (
    BUILT_IN,
    RESERVED_NAMES,
    solver_name,
    solver_parameters,
    solver_version,
)
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.preflight import check_fit
from tabuaco.store.entry import Entry

MAX_TRIALS = 10_000_000
_SEED_BITS = 53  # A seed of this size survives being read as a float.


@dataclass(frozen=True)
class Condition:
    """A puzzle, a solver and settled rules, with the `entry` that records them in run.json."""

    puzzle: Puzzle
    solver: Solver
    rules: Rules
    entry: Entry
    seed_root: str  # the digest from which each trial's seed is derived

    def seed_of(self, trial: int) -> int:
        """Derive the seed of the trial with this number."""
        return int(_digest(self.seed_root, trial)[:16], 16) >> (64 - _SEED_BITS)


def make_condition(
    puzzle: Puzzle,
    solver: Solver,
    rules: Rules,
    *,
    trials: int,
    seed: int,
    name: str | None = None,
    common_seeds: bool = False,
) -> Condition:
    """Check that a solver can run on a puzzle under some rules, and give that its id and seeds.

    Seeds depend on content and parameters alone: not on order, workers, time or file names.
    Common seeds do not depend on the solver either.
    """
    if isinstance(solver, type) or not callable(getattr(solver, "solve", None)):
        raise TabuacoError(f"a solver is an object with solve(puzzle, rules, seed), not {solver!r}")
    name = name or solver_name(solver)
    if name in RESERVED_NAMES and type(solver) is not BUILT_IN[name]:
        raise TabuacoError(f"the solver name {name!r} clashes with a built-in; choose another")
    trials = whole_number("trials", trials, 1, MAX_TRIALS)
    seed = whole_number("seed", seed, 0, 2**63 - 1)
    left_to_puzzle = rules.left_to_puzzle()
    rules = rules.for_puzzle(puzzle)
    check_fit(puzzle, solver, rules)

    parameters = solver_parameters(solver)
    version = solver_version(solver)
    hashed_parameters = solver_parameters(solver, for_seeds=True)
    seed_root = _digest(seed, puzzle.checksum, name, hashed_parameters, rules.identity())
    identity = _digest(seed_root, version, puzzle.name, puzzle.settings.get("puzzle_seed"))
    if flag("common_seeds", common_seeds):
        seed_root = _digest(seed, puzzle.checksum, rules.identity())
        identity = _digest(identity, "common_seeds")
    entry = Entry(
        id=f"c{identity[:15]}",
        checksum=puzzle.checksum,
        puzzle={"puzzle": puzzle.name, "source": puzzle.source, **puzzle.settings},
        rules=asdict(rules),
        master_seed=seed,
        solver=name,
        solver_class=f"{type(solver).__module__}.{type(solver).__qualname__}",
        solver_version=version,
        parameters=parameters,
        trials=trials,
        left_to_puzzle=[left_to_puzzle],
        common_seeds=common_seeds,
    )
    return Condition(puzzle, solver, rules, entry, seed_root)


def distinct(conditions: Iterable[Condition]) -> list[Condition]:
    """List each condition once, with the most trials asked of it, in the order of the results."""
    by_id: dict[str, Condition] = {}
    for condition in sorted(conditions, key=lambda condition: condition.entry.trials):
        twin = by_id.get(condition.entry.id)
        if twin:
            condition.entry.was_also_asked_as(twin.entry)
        by_id[condition.entry.id] = condition
    class_of: dict[str, str] = {}
    for condition in by_id.values():
        entry = condition.entry
        if class_of.setdefault(entry.solver, entry.solver_class) != entry.solver_class:
            raise TabuacoError(f"two different solvers are both named {entry.solver!r}")
    if not by_id:
        raise TabuacoError("there is nothing to run: give at least one puzzle and one solver")
    return sorted(by_id.values(), key=lambda condition: condition.entry.order())


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()
