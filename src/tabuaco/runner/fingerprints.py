"""A fingerprint of a built-in solver's code: a digest of its moves in one short, fixed trial.

Unlike a digest of the source, it stays the same across releases that keep the rows of a seed.
Folders store it, so nothing in this file may change what the trial is, or what is digested.
"""

import hashlib
import random
from functools import cache, lru_cache
from typing import Any

from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.identity import is_built_in
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.paths import Trial
from tabuaco.solvers.trials.preflight import builds_trees
from tabuaco.solvers.trials.running import run_trial
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.name_clashes import built_in_of, has_own_solve

_NODES = 90
_MESH_NODES = 45  # The other nodes hang from the mesh in trees.
_CHORDS = 90
_PRIZE_ON_EVERY = 4
# Prizes move, so that ants make finds until the end, and a late change of their moves shows too.
_PATH_RULES = Rules(sorties=300, max_steps=15, move_every=10)
_TREE_RULES = Rules(objective="tree", sorties=60, stop_at_optimum=False)


def fingerprint(solver: Solver) -> str | None:
    """Return the fingerprint of the built-in code that makes a solver's moves, if any does.

    A subclass of a colony gets its parent's, since its version covers only its own code.
    """
    built_in: Any = solver
    if not is_built_in(solver):
        if not isinstance(solver, WalkingColony) or has_own_solve(type(solver)):
            return None
        built_in = built_in_of(type(solver))()
    return _digest_of_moves(built_in)


@lru_cache(maxsize=4096)
def _digest_of_moves(solver: Solver) -> str:
    """Run the fixed trial, and digest its whole numbers, which no rounding of sums can change."""
    puzzle = _fixed_puzzle()
    rules = _TREE_RULES if builds_trees(solver) else _PATH_RULES
    trial = run_trial(puzzle, solver, rules.for_puzzle(puzzle), 0)
    moves = [int(trial.measures.steps), int(trial.measures.repelled_edges)]
    if isinstance(trial, Trial):
        moves += trial.find_records["step"].tolist() + trial.best_edges.tolist()
    else:
        moves += trial.improvement_records["step"].tolist() + trial.nodes
    return hashlib.sha256(repr(moves).encode()).hexdigest()[:12]


@cache
def _fixed_puzzle() -> Puzzle:
    """Make a small mesh with trees on it. Python keeps `random()` the same in every version."""
    draw = random.Random("fingerprint").random
    edges = [(int(draw() * node), node) for node in range(1, _NODES)]
    for _ in range(_CHORDS):
        node = 1 + int(draw() * (_MESH_NODES - 1))
        edges.append((int(draw() * node), node))
    edges = sorted(set(edges))
    costs = [10 + int(draw() * 10) for _ in edges]
    prizes = dict.fromkeys(range(_PRIZE_ON_EVERY, _NODES, _PRIZE_ON_EVERY), 40.0)
    return Puzzle.from_arrays(edges, costs, prizes, nests=0)
