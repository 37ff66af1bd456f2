"""The search for a best tree and its proof, which can be stopped at any time."""

import threading
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tabuaco.objectives.tree.problem import Tree, TreeProblem
from tabuaco.solvers.exact.allowance import Allowance, SpentError
from tabuaco.solvers.exact.branching import Branching
from tabuaco.solvers.exact.incumbent import Incumbent
from tabuaco.solvers.exact.subproblem import whole
from tabuaco.solvers.spanning import span_and_prune


class BestTree(NamedTuple):
    tree: Tree
    lower_bound: float
    proven: bool


def find_best_tree(
    problem: TreeProblem,
    *,
    seconds: float | None = None,
    effort: float | None = None,
    stop: threading.Event | None = None,
) -> BestTree:
    allowance = Allowance(seconds, effort, stop)
    first = span_and_prune(problem, np.arange(len(problem.prizes)))
    assert first is not None
    incumbent = Incumbent(problem, first)
    branching = Branching(whole(problem), incumbent, allowance)
    with suppress(SpentError):
        while not branching.done:
            branching.step()
    tree, proven = incumbent.tree, branching.bound >= incumbent.cutoff
    bound = tree.value if proven else branching.bound * (1 - 1000 * incumbent.tolerance)
    return BestTree(tree, float(bound), bool(proven))
