"""A trial of the tree-building ants: their guide and their search, within the rules' budgets."""

import math
from typing import Any, NamedTuple

import numpy as np

from tabuaco.objectives.rules import UNLIMITED, Rules
from tabuaco.objectives.tree.answer import IMPROVEMENT, TreeSolution
from tabuaco.objectives.tree.problem import in_puzzle, problem_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.pheromone import Pheromone, scheduled_rho
from tabuaco.solvers.trials.stopwatch import trial_stopwatch
from tabuaco.steiner.bounds.guide import Guide
from tabuaco.steiner.heuristics.colony import TreeColony
from tabuaco.steiner.problem import NO_TREE

_GUIDE_SHARE_OF_STEPS = 0.25
_FIRST_ASCENT_STEPS_PER_EDGE = 400  # the first ant waits no longer than this for a guide
_STEPS_PER_ASCENT_IN_PYTHON = 20_000  # an ascent's time outside the kernel, as a number of steps
_SLOWEST_STEPS_PER_SECOND = 3e7  # by which a slice of steps is fitted into the time that is left
_LEAST_RHO_UPDATES = 100  # over a budget of sorties
_NONE_LAID = Pheromone(schedule="constant", start=1)


class _AntsTurn(NamedTuple):
    """The totals at which a turn of the ants ends."""

    last_sortie: int
    last_work: int


class TreeRun:
    """One trial. A step is a unit of the ants' or the guide's work: about one arc looked at."""

    def __init__(
        self,
        puzzle: Puzzle,
        rules: Rules,
        seed: int,
        pheromones: dict[str, Pheromone | None],
        guided: bool,
        **settings: Any,
    ) -> None:
        self._stopwatch = trial_stopwatch()
        self._puzzle = puzzle
        self._rules = rules
        self._pheromones = pheromones
        self._most_seconds = rules.time_budget or math.inf
        self._problem = problem_of(puzzle, bool(rules.rooted))
        self._colony = TreeColony(self._problem, seed, ants=rules.ants, **settings)
        self._guide = Guide(self._problem) if guided else None
        self._best = self._colony.best
        self._improvements: list[tuple[int, int, float, float]] = []  # as IMPROVEMENT records
        # The lone node that the search starts from is no tree if it leaves a terminal out.
        if self._best.value < math.inf:
            self._improvements.append((0, 0, 0.0, self._best.value))
        self._ants_turn: _AntsTurn | None = None
        self._turn_began = math.inf  # No turn has begun, so none has taken any time.
        self._longest_turn = 0.0
        self.is_over = False

    @property
    def sorties(self) -> int:
        """The sorties that have begun."""
        return self._colony.sorties

    def finish(self) -> TreeSolution:
        """Run the trial to its end, and return its solution."""
        self.run_until(UNLIMITED)
        return self.solution()

    def run_until(self, sortie: int) -> None:
        """Let the guide and the ants take turns, until so many sorties are done or all is over.

        A pause may fall within a turn of the ants. They then finish it later, as if there had been
        no pause.
        """
        while not self.is_over:
            if self._ants_turn is None:
                self._begin_turn()
            elif self._colony.sorties_done < sortie:
                self._advance_ants(self._ants_turn, sortie)
            else:
                return

    def _begin_turn(self) -> None:
        """Give the next turn to the guide or the ants, or else end the trial."""
        spent = self._share_spent()
        began = self._stopwatch.seconds
        self._longest_turn = max(self._longest_turn, began - self._turn_began)
        self._turn_began = began
        # An ant cannot be stopped halfway, so none sets out that would come back late.
        has_time_for_turn = began + self._longest_turn < self._most_seconds
        is_sortie_under_way = self._colony.sorties_done < self._colony.sorties
        if spent >= 1 or self._is_proven():
            self.is_over = True
        elif has_time_for_turn and self._guide and self._is_turn_of(self._guide, spent):
            self._advance_guide(self._guide)
        elif has_time_for_turn:
            self._begin_ants_turn(spent, last_sortie=self._sortie_of_next_rho_update())
        elif is_sortie_under_way:
            self._begin_ants_turn(spent, last_sortie=0)
        else:
            self.is_over = True

    def _is_proven(self) -> bool:
        """Say whether the trial may stop because the guide's bound proves its tree."""
        guide = self._guide
        return self._rules.stop_at_optimum and guide is not None and guide.proves(self._best.value)

    def _is_turn_of(self, guide: Guide, spent: float) -> bool:
        """Give the guide a head start for its first ascent, and then a fixed share of the steps."""
        if not self._colony.sorties:
            head_start = _FIRST_ASCENT_STEPS_PER_EDGE * (1 + len(self._problem.costs))
            return not guide.ascents and spent < _GUIDE_SHARE_OF_STEPS and guide.work < head_start
        guide_steps = guide.work + _STEPS_PER_ASCENT_IN_PYTHON * guide.ascents
        return guide_steps < _GUIDE_SHARE_OF_STEPS * self._steps

    def _advance_guide(self, guide: Guide) -> None:
        """Run one slice of the dual ascent, and pass any new guiding costs to the ants."""
        costs = guide.advance(1 + int(_GUIDE_SHARE_OF_STEPS * self._next_slice()))
        if costs is not None:
            self._colony.follow(costs)

    def _begin_ants_turn(self, spent: float, last_sortie: int) -> None:
        """Bring each pheromone's rho up to date, and give the ants one slice of work."""
        for name, given in self._pheromones.items():
            pheromone = given or _NONE_LAID
            is_geometric = pheromone.schedule == "geometric"
            rho = scheduled_rho(pheromone.start, pheromone.end, is_geometric, spent)
            self._colony.set_pheromone(name, rho, pheromone.keep)
        self._ants_turn = _AntsTurn(last_sortie, self._colony.work + self._next_slice())

    def _advance_ants(self, turn: _AntsTurn, pause: int) -> None:
        """Run the ants to the end of their turn, which a better tree also ends, or to the pause."""
        colony = self._colony
        best_before = colony.best
        colony.resume(min(turn.last_sortie, pause), turn.last_work - colony.work)
        self._record_improvement()
        has_work_left = colony.work < turn.last_work and colony.best is best_before
        if not (has_work_left and pause < turn.last_sortie):
            self._ants_turn = None

    @property
    def _steps(self) -> int:
        guide_steps = self._guide.work if self._guide else 0
        return self._colony.work + guide_steps

    def _share_spent(self) -> float:
        """Return the share that is spent of the budget which is nearest its end."""
        return max(
            self._colony.sorties_done / (self._rules.sorties or math.inf),
            self._steps / (self._rules.step_budget or math.inf),
            self._stopwatch.seconds / self._most_seconds,
        )

    def _sortie_of_next_rho_update(self) -> int:
        most_sorties = self._rules.most_sorties
        interval = 1 + most_sorties // _LEAST_RHO_UPDATES
        return min(most_sorties, self._colony.sorties_done + interval)

    def _next_slice(self) -> int:
        return next_slice(self._colony, self._rules, self._steps, self._stopwatch.seconds)

    def _record_improvement(self) -> None:
        """Keep the colony's best tree, if it is better and was found within the budgets."""
        tree = self._colony.best
        seconds = self._stopwatch.seconds
        is_in_budget = self._steps <= self._rules.most_steps and seconds <= self._most_seconds
        if is_in_budget and tree.value < self._best.value:
            self._best = tree
            self._improvements.append((self._colony.sorties, self._steps, seconds, tree.value))

    def solution(self) -> TreeSolution:
        """Assemble the answer so far. An edge's repulsion is the higher of those at its ends."""
        tree = NO_TREE
        if self._improvements:
            tree = in_puzzle(self._best, self._puzzle, bool(self._rules.rooted))
        problem = self._problem
        trails = self._colony.trails
        attraction = np.zeros((1, self._puzzle.edge_count))
        repulsion = np.zeros((1, self._puzzle.edge_count))
        attraction[0, problem.origin] = trails.attraction
        repulsion[0, problem.origin] = trails.repulsion[problem.edges].max(axis=1)
        return TreeSolution(
            nodes=tree.nodes,
            edges=tree.edges,
            improvements=np.array(self._improvements, IMPROVEMENT),
            sorties_used=self._colony.sorties,
            steps=min(self._steps, self._rules.most_steps),
            repelled_edges=int(np.count_nonzero(repulsion)),
            attraction=attraction,
            repulsion=repulsion,
        )


def next_slice(colony: TreeColony, rules: Rules, steps: int, seconds: float) -> int:
    """Return the work for the next call of the kernel, after these steps and seconds.

    Slices shrink as a budget ends, since whatever a slice finds is lost if it overruns the budget.
    """
    seconds_left = (rules.time_budget or math.inf) - seconds
    steps_left = rules.most_steps - steps
    work = min(colony.slice, seconds_left * _SLOWEST_STEPS_PER_SECOND, steps_left / 2)
    return max(1, int(work))
