"""One trial, with pauses in which the caller gets a frame."""

import copy
from collections.abc import Iterator
from dataclasses import replace

from tabuaco.errors import TabuacoError, whole_number
from tabuaco.objectives.rules import UNLIMITED, Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.identity import solver_name
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.tree_colonies import TreeAnts
from tabuaco.solvers.trials.running import checked_request, measure, prepare
from tabuaco.solvers.trials.stopwatch import running_a_trial
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.name_clashes import has_own_solve
from tabuaco.solvers.watching.cameras import TreeCamera, WalkCamera
from tabuaco.solvers.watching.frame import Frame


def watch(
    puzzle: Puzzle, solver: Solver, rules: Rules | None = None, seed: int = 0, *, every: int = 1
) -> Iterator[Frame]:
    """Run the trial that `solve` would, and yield a frame every so many sorties and at the end.

    Watching changes no move. The trial runs only while the next frame is asked for, so `break`
    ends it.

    Parameters
    ----------
    puzzle : Puzzle
    solver : Solver
        A colony of walking ants, which may have rules of your own, or of tree ants.
    rules : Rules, optional
    seed : int, default 0
    every : int, default 1
        The sorties from one frame to the next.

    Returns
    -------
    iterator of Frame

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.generate_puzzle()
    >>> frames = tabuaco.watch(puzzle, tabuaco.TabuAco(), tabuaco.Rules(sorties=25), every=10)
    >>> [frame.sortie for frame in frames]
    [10, 20, 25]
    """
    colony = watchable(solver)
    every = whole_number("every", every, 1, UNLIMITED)
    rules, seed = checked_request(puzzle, solver, rules, seed)
    return _frames(puzzle, copy.deepcopy(colony), rules, seed, every)


def watchable(solver: Solver) -> WalkingColony | TreeAnts:
    """Return the solver if its trials can pause between sorties, and else refuse it."""
    refusal = f"{solver_name(solver)} cannot be watched"
    if not isinstance(solver, WalkingColony | TreeAnts):
        raise TabuacoError(
            f"{refusal}, because its solve runs to the end in one call. Only the built-in ant "
            "colonies can pause, and subclasses that change their rules"
        )
    if has_own_solve(type(solver)):
        raise TabuacoError(
            f"{refusal}, because it overrides solve, which cannot pause. Override rules instead"
        )
    return solver


def _frames(
    puzzle: Puzzle, colony: WalkingColony | TreeAnts, rules: Rules, seed: int, every: int
) -> Iterator[Frame]:
    """Run the trial from pause to pause. Its stopwatch stands still during each."""
    prepare(puzzle, colony, rules)
    with running_a_trial(seed) as stopwatch:
        camera = _camera(puzzle, colony, rules, seed)
    trial = camera.trial
    while True:
        trial.run_until(trial.sorties + every)
        seconds = stopwatch.seconds
        if trial.is_over:
            break
        yield camera.frame()
        stopwatch.set_to(seconds)
    checked = measure(puzzle, rules, seed, trial.solution(), solver_name(colony), seconds)
    yield replace(camera.frame(), trial=checked)


def _camera(
    puzzle: Puzzle, colony: WalkingColony | TreeAnts, rules: Rules, seed: int
) -> WalkCamera | TreeCamera:
    if isinstance(colony, WalkingColony):
        return WalkCamera(colony, puzzle, rules, seed)
    return TreeCamera(colony, puzzle, rules, seed)
