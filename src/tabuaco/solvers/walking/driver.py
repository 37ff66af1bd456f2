"""The Python side of a compiled trial: it owns the arrays and resumes the kernel until done."""

from abc import ABC, abstractmethod

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.paths.relocations import relocations
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.trials.stopwatch import trial_seed, trial_stopwatch
from tabuaco.solvers.walking.ledger import make_room, new_budget, new_ledger, relocate
from tabuaco.solvers.walking.trail import Trails, edge_values, new_trail
from tabuaco.solvers.walking.walk import new_ant

# Compiled code is deaf to Ctrl-C, so it hands control back about ten times a second.
STEPS_BETWEEN_PAUSES = 4_000_000
SLICES_OF_TIME_BUDGET = 100
SHORTEST_SLICE = 0.002  # seconds; a pause takes some percent of this
_UNUSED = Pheromone()


class KernelRun(ABC):
    def __init__(
        self,
        puzzle: Puzzle,
        rules: Rules,
        seed: int,
        lanes: int,
        until_solved: bool,
        attraction: Pheromone | None = None,
        repulsion: Pheromone | None = None,
    ) -> None:
        self.arcs, self.rules = puzzle.arcs, rules
        self.budget = new_budget(rules, until_solved=until_solved)
        self.ledger = new_ledger(puzzle, self.budget)
        self.ant = new_ant(
            puzzle.node_count, int(puzzle.degrees.max()), self.budget.max_steps, seed
        )
        self.trails = Trails(
            new_trail(attraction or _UNUSED, lanes, puzzle.node_count, puzzle.edge_count),
            new_trail(repulsion or _UNUSED, lanes, puzzle.node_count, puzzle.edge_count),
        )
        self._relocations = relocations(puzzle, seed if (own := trial_seed()) is None else own)
        self._relocation_steps: list[int] = []

    @abstractmethod
    def advance(self, pause: int) -> bool:
        """Run the kernel no further than sortie `pause`. True when the trial is over."""

    def make_room(self, path_length: int) -> None:
        self.ledger = make_room(self.ledger, path_length)

    def finish(self) -> Solution:
        tally = self.ledger.tally[0]
        find_seconds = None
        if self.rules.time_budget is None:
            self._run()
        else:
            find_seconds = self._run_against_clock(self.rules.time_budget)
        return Solution(
            finds=self.ledger.finds[: tally["finds"]],
            path_edges=self.ledger.path_edges[: tally["edges"]],
            sorties_used=int(tally["sorties"]),
            steps=int(tally["steps"]),
            repelled_edges=int(np.count_nonzero(self.trails.repulsion.laid)),
            attraction=edge_values(self.trails.attraction, self.arcs),
            repulsion=edge_values(self.trails.repulsion, self.arcs),
            find_seconds=find_seconds,
            relocation_steps=np.array(self._relocation_steps, np.int64),
        )

    def advance_and_relocate(self, pause: int) -> bool:
        """The kernel pauses wherever a prize is to move, and knows nothing of that rule."""
        if not (every := self.rules.move_every):
            return self.advance(pause)
        tally = self.ledger.tally[0]
        while (done := int(tally["sorties"])) < pause:
            if len(self._relocation_steps) < done // every:
                relocate(self.ledger, *next(self._relocations))
                self._relocation_steps.append(int(tally["steps"]))
            if self.advance(min(pause, (done // every + 1) * every)):
                return True
        return False

    @property
    def _sorties_between_pauses(self) -> int:
        return len(self.ledger.nests) + STEPS_BETWEEN_PAUSES // self.budget.max_steps

    def _run(self) -> None:
        tally = self.ledger.tally[0]
        while True:
            steps, pause = tally["steps"], int(tally["sorties"]) + self._sorties_between_pauses
            if self.advance_and_relocate(pause):
                return
            # Ants that cannot leave their nests would never spend a step budget.
            if self.rules.sorties is None and (tally["steps"], tally["sorties"]) == (steps, pause):
                return

    def _run_against_clock(self, time_budget: float) -> Floats:
        """Run in short slices. Returns the finds' times, interpolated by their steps."""
        tally, stopwatch = self.ledger.tally[0], trial_stopwatch()
        longest = max(time_budget / SLICES_OF_TIME_BUDGET, SHORTEST_SLICE)
        steps, times, sorties, over = [0], [stopwatch.seconds], 1, False
        while not over and times[-1] < time_budget:
            tally["time_share"] = times[-1] / time_budget
            before = int(tally["sorties"])
            over = self.advance_and_relocate(before + sorties)
            sorties = int(tally["sorties"]) - before  # fewer, if a buffer filled
            steps.append(int(tally["steps"]))
            times.append(stopwatch.seconds)
            growth = min(longest, time_budget - times[-1]) / max(times[-1] - times[-2], 1e-9)
            sorties = max(1, min(int(sorties * min(growth, 4)), self._sorties_between_pauses))
        finds = self.ledger.finds[: tally["finds"]]
        return np.where(finds["sortie"] > 0, np.interp(finds["step"], steps, times), 0.0)
