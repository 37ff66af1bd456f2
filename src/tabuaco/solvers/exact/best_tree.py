"""The search for a best tree and its proof, which can be stopped at any time."""

import random
import threading
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from tabuaco.objectives.tree.checker import check_tree
from tabuaco.objectives.tree.problem import NO_ROOT, Tree, TreeProblem, in_puzzle, new_problem
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.exact.allowance import SLICE, Allowance, SpentError
from tabuaco.solvers.exact.branching import Branch, Branching
from tabuaco.solvers.exact.contracting import contract, peel
from tabuaco.solvers.exact.detours import drop_long_edges
from tabuaco.solvers.exact.incumbent import Incumbent
from tabuaco.solvers.exact.recombining import Recombiner
from tabuaco.solvers.exact.relaxation import Relaxation
from tabuaco.solvers.exact.scouting import Scouts
from tabuaco.solvers.exact.subproblem import new_draft, whole
from tabuaco.solvers.spanning import span_and_prune

_FIRST_LOOK = 30  # the ants' work before any bound, for each node and edge
_SCOUTING = 1  # their work afterwards, for each unit of the branching's
_RECOMBINING = 0.4  # recombination's share of all work


class BestTree(NamedTuple):
    tree: Tree
    lower_bound: float  # the tree's value, if it is proven
    proven: bool

    def checked(self, puzzle: Puzzle, rooted: bool) -> "BestTree":
        """In the puzzle's numbers, with the value that the independent checker gives it."""
        tree = in_puzzle(self.tree, puzzle, rooted)
        value = check_tree(puzzle, rooted, tree.nodes, tree.edges)
        bound = value if self.proven else min(float(self.lower_bound), value)
        return BestTree(tree._replace(value=value), bound, bool(self.proven))


def find_best_tree(
    problem: TreeProblem,
    *,
    seconds: float | None = None,
    effort: float | None = None,
    stop: threading.Event | None = None,
    seed: int = 0,
) -> BestTree:
    """Search until the tree is proven or a limit is met. The first tree is always completed.

    `effort` is counted work, of which 1 takes about a second. With no other limit, the result
    does not depend on the machine's speed.
    """
    allowance, chance = Allowance(seconds, effort, stop), random.Random(seed)
    sub, incumbent = whole(problem), Incumbent(problem)
    branching = Branching(Branch.of(sub), incumbent, allowance, chance)
    recombiner = Recombiner(sub, incumbent, allowance, chance)
    with suppress(SpentError):
        scouts = Scouts(sub, seed, incumbent, allowance)
        scouts.look(_FIRST_LOOK * sub.size)
        while not branching.is_done:
            if branching.is_full:
                scouts.look(SLICE)
                continue
            began, alone = allowance.work, len(branching.open) == 1
            lead = branching.step()
            if lead and alone:  # these ants' subproblem is smaller, and holds all that is left
                scouts = lead.scouts
            elif not branching.is_done:
                scouts.look(_SCOUTING * (allowance.work - began))
            if lead and not branching.is_done and recombiner.work < _RECOMBINING * allowance.work:
                recombiner.recombine(lead)
    if branching.is_done:
        return BestTree(incumbent.tree, incumbent.tree.value, proven=True)
    return BestTree(incumbent.tree, incumbent.precision.safe_bound(branching.bound), proven=False)


@cache
def compile_kernels() -> None:
    """Call every kernel once, so that no time limit is spent on compiling or loading it."""
    edges, ones = np.array([[0, 1], [1, 2]]), np.ones(3)
    problem = new_problem(edges, ones[:2] / 2, ones, NO_ROOT, np.arange(2))
    sub, allowance = whole(problem), Allowance()
    Scouts(sub, 0, Incumbent(problem), allowance).look(SLICE // 100)
    span_and_prune(problem, np.arange(3))
    drop_long_edges(draft := new_draft(sub), allowance)
    peel(draft)
    contract(draft)
    relaxation = Relaxation(sub, allowance)
    relaxation.ascend()
    relaxation.learn(np.inf)
