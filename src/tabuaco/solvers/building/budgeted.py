"""A trial of the tree-building ants: their guide and their search, within the rules' budgets."""

import math

import numpy as np

from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import IMPROVEMENT, TreeSolution
from tabuaco.objectives.tree.problem import NO_ROOT, Tree, TreeProblem, in_puzzle, problem_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.ascent import PATIENCE, Ascent, ascend, new_ascent
from tabuaco.solvers.building.search import TreeSearch
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.stopwatch import trial_stopwatch

GUIDE_SHARE = 0.2  # of a budget of steps or time, at most
GUIDE_STEPS_PER_ARC = 200
SLOWEST_STEPS_PER_SECOND = 3e7
PACINGS = 100  # rho is set at least this often over a budget of sorties
_NOTHING = np.zeros(0, np.int64)


class BudgetedRun:
    """A step is a unit of the search's or the ascent's work: about one arc looked at."""

    def __init__(
        self,
        puzzle: Puzzle,
        rules: Rules,
        seed: int,
        attraction: Pheromone | None,
        repulsion: Pheromone | None,
        local_search: bool,
    ) -> None:
        self._puzzle, self._rules, self._stopwatch = puzzle, rules, trial_stopwatch()
        self._problem = problem = problem_of(puzzle, bool(rules.rooted))
        self._seconds = rules.time_budget or math.inf
        self._search = TreeSearch(
            problem,
            seed,
            attraction=attraction,
            repulsion=repulsion,
            local_search=local_search,
            ants=rules.ants,
        )
        self._best = self._search.best
        # The lone node that the search starts from is no tree if it leaves a terminal out.
        self._improvements = [(0, 0, 0.0, self._best.value)] if self._best.value < math.inf else []
        self._guide_steps = 0

    def finish(self) -> TreeSolution:
        ascent = self._ascend()
        self._search.follow(ascent.reduced)
        unbeatable = _unbeatable(self._problem, ascent) if self._rules.stop_at_optimum else -1.0
        longest_call = 0.0
        while self._best.value > unbeatable and (spent := self._share_spent()) < 1:
            began = self._stopwatch.seconds
            # An ant cannot be stopped halfway, so none sets out that would come back late.
            may_set_out = began + longest_call < self._seconds
            if not (may_set_out or self._search.sorties_done < self._search.sorties):
                break
            self._search.pace(spent)
            self._search.resume(self._next_pacing() if may_set_out else 0, self._next_slice())
            longest_call = max(longest_call, self._stopwatch.seconds - began)
            self._record()
        return self._solution()

    @property
    def _steps(self) -> int:
        return self._guide_steps + self._search.work

    def _share_spent(self) -> float:
        """Of the budget that is most nearly spent."""
        rules, sorties = self._rules, self._search.sorties_done
        shares = (
            sorties / (rules.sorties or math.inf),
            self._steps / (rules.step_budget or math.inf),
        )
        return max(*shares, self._stopwatch.seconds / self._seconds)

    def _next_pacing(self) -> int:
        most = self._rules.most_sorties
        return min(most, self._search.sorties_done + 1 + most // PACINGS)

    def _next_slice(self) -> int:
        """Slices shrink as a budget ends, since what the one that overruns it finds is lost."""
        in_time = (self._seconds - self._stopwatch.seconds) * SLOWEST_STEPS_PER_SECOND
        in_steps = (self._rules.most_steps - self._steps) / 2
        return max(1, int(min(self._search.slice, in_time, in_steps)))

    def _ascend(self) -> Ascent:
        arcs = self._problem.arcs
        ascent = new_ascent(self._problem, self._problem.root)
        most = GUIDE_STEPS_PER_ARC * len(arcs.head)
        while self._guide_steps < most and self._share_spent() < GUIDE_SHARE:
            steps = ascend(arcs, ascent, PATIENCE, 1 + int(GUIDE_SHARE * self._next_slice()))
            if not steps:
                break
            self._guide_steps += steps
        return ascent

    def _record(self) -> None:
        tree, seconds = self._search.best, self._stopwatch.seconds
        in_budget = self._steps <= self._rules.most_steps and seconds <= self._seconds
        if in_budget and tree.value < self._best.value:
            self._best = tree
            self._improvements.append((self._search.sorties, self._steps, seconds, tree.value))

    def _solution(self) -> TreeSolution:
        tree = Tree(math.inf, _NOTHING, _NOTHING)
        if self._improvements:
            tree = in_puzzle(self._best, self._puzzle, bool(self._rules.rooted))
        attraction, repulsion = np.zeros((2, 1, self._puzzle.edge_count))
        problem, scent = self._problem, self._search.scent
        attraction[0, problem.origin] = scent.attraction
        repulsion[0, problem.origin] = scent.repulsion[problem.edges].max(axis=1)
        return TreeSolution(
            nodes=tree.nodes,
            edges=tree.edges,
            improvements=np.array(self._improvements, IMPROVEMENT),
            sorties_used=self._search.sorties,
            steps=min(self._steps, self._rules.most_steps),
            repelled_edges=int(np.count_nonzero(repulsion)),
            attraction=attraction,
            repulsion=repulsion,
        )


def _unbeatable(problem: TreeProblem, ascent: Ascent) -> float:
    """The ascent's bound shows that a tree of this value or less is optimal, rounding aside."""
    raised = float(ascent.bound[0])
    bound = raised - (ascent.load.max() if problem.root == NO_ROOT else 0.0)
    amounts = np.concatenate([problem.costs, problem.prizes])
    if (amounts == np.floor(amounts)).all():
        return float(np.ceil(bound - 1e-9 * raised))
    return float(bound * (1 + 1e-11) - 1e-13 * raised)
