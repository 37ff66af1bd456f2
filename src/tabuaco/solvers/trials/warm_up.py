"""Compiling a solver's kernels ahead of its first trial, whose `seconds` would include that."""

import gc
from functools import cache

from tabuaco.errors import log
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.generated import generate_puzzle
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.identity import is_built_in
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.compiler.program import runs_uncompiled
from tabuaco.solvers.walking.compiler.recipe import recipe_of
from tabuaco.solvers.walking.driver import WalkingTrial
from tabuaco.solvers.walking.name_clashes import has_own_solve, near_misses_of

_WARM_COLONIES: set[tuple[object, ...]] = set()


def warm_up(solver: Solver, rules: Rules) -> None:
    """Compile a walking colony, or a built-in solver of trees. Other solvers are left alone."""
    if isinstance(solver, WalkingColony):
        _warm_up_colony(solver)
        solver_class: type = type(solver)
        _warn_of_misspelt_rules(solver_class)
    elif is_built_in(solver):
        switched_on = (name for name, value in vars(solver).items() if value is True)
        _solve_a_tiny_puzzle(type(solver), rules.objective, *switched_on)
    if rules.time_budget is not None:
        _collect_garbage_once(len(_WARM_COLONIES) + _solve_a_tiny_puzzle.cache_info().currsize)


@cache
def _collect_garbage_once(warm_ups_so_far: int) -> None:
    """Collect what compiling has left. That can take longer than a whole timed trial."""
    gc.collect()


def _warm_up_colony(solver: WalkingColony) -> None:
    recipe = recipe_of(type(solver))
    may_never_walk = has_own_solve(type(solver)) and not recipe.changes_any
    key = (recipe.digest, *map(type, vars(solver).values()))
    if not (key in _WARM_COLONIES or may_never_walk or runs_uncompiled()):
        puzzle = _tiny_puzzle()
        WalkingTrial(solver, puzzle, Rules().for_puzzle(puzzle), 0).compile()
        _WARM_COLONIES.add(key)


@cache
def _warn_of_misspelt_rules(solver_class: type) -> None:
    """Warn of a method that nothing calls, since the colony would seem to ignore the idea in it."""
    if has_own_solve(solver_class):
        return
    for method, rule in near_misses_of(solver_class).items():
        if method not in recipe_of(solver_class).methods:
            log.warning(
                "%s.%s is no rule, and no rule calls it. Did you mean %r?",
                solver_class.__name__,
                method,
                rule,
            )


@cache
def _solve_a_tiny_puzzle(solver_class: type, objective: str, *switched_on: str) -> None:
    puzzle = _tiny_puzzle()
    solver = solver_class(**dict.fromkeys(switched_on, True))
    solver.solve(puzzle, Rules(sorties=3, objective=objective).for_puzzle(puzzle), 0)


def _tiny_puzzle() -> Puzzle:
    return generate_puzzle(nodes=12, tree_fraction=0, prize_count=5)
