"""What can be seen to go wrong with a trial before it starts."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from tabuaco.errors import TabuacoError, counted
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.problem import problem_of
from tabuaco.puzzles.optimum import fewest_moves
from tabuaco.puzzles.puzzle import Puzzle, require_plain_graph
from tabuaco.solvers.identity import is_built_in, solver_name
from tabuaco.solvers.own_code import own_code
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.signpost import Signpost
from tabuaco.solvers.walking.colony import WalkingColony

BYTES_FOR_EACH_EDGE_AND_NEST = 100
_ALWAYS_FITS = 2**28  # bytes
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def builds_trees(solver: Solver) -> bool:
    """Tell whether this is a built-in solver of trees. A plug-in shows it only by its answer."""
    return is_built_in(solver) and getattr(solver, "objective", None) == "tree"


def check_fit(puzzle: Puzzle, solver: Solver, rules: Rules) -> None:
    """Refuse a puzzle or an objective that the solver cannot take."""
    require_plain_graph(puzzle, solver_name(solver))
    if rules.seeks_tree:
        problem_of(puzzle, bool(rules.rooted))  # This refuses terminals that no tree joins.
    elif builds_trees(solver):
        raise TabuacoError(f"{solver_name(solver)} builds trees, so it needs objective=tree")


def prizes_out_of_reach(puzzle: Puzzle, solver: Solver, rules: Rules) -> Iterator[str]:
    """Yield a warning for each reason why walking ants cannot locate all prizes."""
    if builds_trees(solver) or (rules.seeks_tree and not is_built_in(solver)):
        return
    if rules.move_every and not is_built_in(solver) and b"prize_nodes" in own_code(solver):
        yield (
            f"the code of {solver_name(solver)} reads puzzle.prize_nodes, which under move_every "
            "are only where the prizes start; Logbook.has_prize(node) tells where they are"
        )
    yield from _sorties_too_short(puzzle, rules)
    yield from _sorties_too_few(puzzle, rules)


def _sorties_too_short(puzzle: Puzzle, rules: Rules) -> Iterator[str]:
    steps = rules.moves_per_sortie
    if steps >= rules.longest_path(puzzle):
        return
    moves = fewest_moves(puzzle.matrix, puzzle.nests)
    noun = "node"
    if not rules.move_every:
        moves = moves[puzzle.prize_nodes]
        noun = "prize"
    too_far = moves[np.isfinite(moves) & (moves > steps)]
    if len(too_far):
        yield (
            f"max_steps={steps} is too small to reach {counted(len(too_far), noun)} of "
            f"{puzzle.name}: the farthest is {too_far.max():.0f} moves from a nest. "
            "max_steps=auto leaves room."
        )


def _sorties_too_few(puzzle: Puzzle, rules: Rules) -> Iterator[str]:
    away = puzzle.optimum.reachable_prizes - int(np.isin(puzzle.nests, puzzle.prize_nodes).sum())
    for name, budget in (("sorties", rules.most_sorties), ("step_budget", rules.most_steps)):
        if budget < away:
            yield (
                f"{name}={budget} cannot locate all {counted(away, 'prize')} of {puzzle.name} that "
                "lie away from a nest: a walking ant claims at most one in a sortie"
            )


def check_memory(puzzle: Puzzle, solver: Solver, at_once: int) -> None:
    """Refuse trials that would not fit. Each nest has pheromone of its own on every edge."""
    needed = BYTES_FOR_EACH_EDGE_AND_NEST * puzzle.edge_count * len(puzzle.nests)
    has_lanes = isinstance(solver, WalkingColony) and not isinstance(solver, Signpost)
    if not has_lanes or needed * at_once < _ALWAYS_FITS:
        return
    memory = _memory_limit()
    if needed * at_once > memory:
        advice = "use fewer nests, or signpost, whose nests share their marks"
        if needed <= memory:
            advice = f"{at_once} would run at once, so set jobs={int(memory // needed)}"
        raise TabuacoError(
            f"a trial of {solver_name(solver)} on {puzzle.name} needs about {needed / 1e9:.1f} GB "
            f"for {counted(len(puzzle.nests), 'nest')} on {counted(puzzle.edge_count, 'edge')}, "
            f"and there are {memory / 1e9:.1f} GB of memory; {advice}"
        )


def _memory_limit() -> float:
    """Return the least of the known limits on memory: of the machine, container and process."""
    limits = [np.inf]
    with suppress(ImportError, ValueError):  # Windows has neither of these.
        import resource

        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limit for limit in limits if limit > 0)
