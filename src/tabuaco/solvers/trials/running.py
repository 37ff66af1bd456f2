"""One solver, one puzzle, one seed: run it, check it and measure it."""

import copy
import time
from typing import Any

from tabuaco.errors import TabuacoError, log, whole_number
from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import TreeSolution
from tabuaco.objectives.tree.problem import problem_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.identity import is_built_in, solver_name
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.paths import Trial, measure_paths
from tabuaco.solvers.trials.preflight import check_fit, check_memory, prizes_out_of_reach
from tabuaco.solvers.trials.stopwatch import running_a_trial
from tabuaco.solvers.trials.tree import TreeTrial, measure_tree, tree_from_paths
from tabuaco.solvers.trials.warm_up import warm_up


def solve(puzzle: Puzzle, solver: Solver, rules: Rules | None = None, *, seed: int = 0) -> Any:
    """Run one trial, check its answer and measure it.

    Parameters
    ----------
    puzzle : Puzzle
    solver : Solver
    rules : Rules, optional
        The objective and the budgets. The default is 5,000 sorties for paths.
    seed : int, default 0
        The solver gets exactly this seed, so the `seed` of a row of results repeats its trial.

    Returns
    -------
    Trial, or TreeTrial for the tree objective

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> tabuaco.solve(puzzle, tabuaco.TabuAco(), seed=1).measures.path_cost
    11.0
    """
    rules, seed = checked_request(puzzle, solver, rules, seed)
    return run_trial(puzzle, solver, rules, seed)


def checked_request(
    puzzle: Puzzle, solver: Solver, rules: Rules | None, seed: int
) -> tuple[Rules, int]:
    """Refuse a trial that cannot run, warn of a doubtful one, and return its rules and seed."""
    seed = whole_number("seed", seed, 0, 2**64 - 1)
    rules = (rules or Rules()).for_puzzle(puzzle)
    check_fit(puzzle, solver, rules)
    check_memory(puzzle, solver, at_once=1)
    for warning in prizes_out_of_reach(puzzle, solver, rules):
        log.warning("%s", warning)
    return rules, seed


def run_trial(puzzle: Puzzle, solver: Solver, rules: Rules, seed: int) -> Trial | TreeTrial:
    """Run one trial under settled rules, check its answer and measure it."""
    prepare(puzzle, solver, rules)
    if not is_built_in(solver):
        # A solver that keeps state on itself must not carry it to other trials.
        solver = copy.deepcopy(solver)
    started = time.perf_counter()
    with running_a_trial(seed) as stopwatch:
        solution = solver.solve(puzzle, rules, seed)
    seconds = time.perf_counter() - started if rules.time_budget is None else stopwatch.seconds
    return measure(puzzle, rules, seed, solution, solver_name(solver), seconds)


def prepare(puzzle: Puzzle, solver: Solver, rules: Rules) -> None:
    """Work out what all such trials share, so that the first is not charged for it."""
    warm_up(solver, rules)
    _ = puzzle.arcs, puzzle.degrees, puzzle.optimum
    if rules.seeks_tree:
        problem_of(puzzle, bool(rules.rooted))


def measure(
    puzzle: Puzzle,
    rules: Rules,
    seed: int,
    solution: Solution | TreeSolution,
    name: str,
    seconds: float,
) -> Trial | TreeTrial:
    """Check and measure a solver's answer, by the objective of the rules."""
    if isinstance(solution, TreeSolution):
        if not rules.seeks_tree:
            raise TabuacoError(f"{name} returns trees, so it needs objective=tree")
        return measure_tree(puzzle, rules, solution, name, seconds)
    if rules.seeks_tree:
        tree = tree_from_paths(puzzle, rules, solution, seconds)
        return measure_tree(puzzle, rules, tree, name, seconds)
    return measure_paths(puzzle, rules, seed, solution, name, seconds)
