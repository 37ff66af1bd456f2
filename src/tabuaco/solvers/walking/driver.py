"""The Python side of a compiled trial: it owns the arrays and resumes the kernel until done."""

from abc import ABC, abstractmethod

import numpy as np

from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.walking.ledger import make_room, new_budget, new_ledger
from tabuaco.solvers.walking.trail import edge_values, new_trail
from tabuaco.solvers.walking.walk import Scent, new_ant

# Compiled code is deaf to Ctrl-C, so it hands control back about ten times a second.
STEPS_BETWEEN_PAUSES = 4_000_000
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
        self.arcs = puzzle.arcs
        self.budget = new_budget(rules, until_solved=until_solved)
        self.ledger = new_ledger(puzzle, self.budget)
        self.ant = new_ant(
            puzzle.node_count, int(puzzle.degrees.max()), self.budget.max_steps, seed
        )
        self.scent = Scent(
            new_trail(attraction or _UNUSED, lanes, puzzle.node_count, puzzle.edge_count),
            new_trail(repulsion or _UNUSED, lanes, puzzle.node_count, puzzle.edge_count),
        )

    @abstractmethod
    def advance(self, pause: int) -> bool:
        """Run the kernel no further than sortie `pause`. True when the trial is over."""

    def make_room(self, path_length: int) -> None:
        self.ledger = make_room(self.ledger, path_length)

    def finish(self) -> Solution:
        tally = self.ledger.tally[0]
        sorties_between_pauses = 1 + STEPS_BETWEEN_PAUSES // self.budget.max_steps
        while not self.advance(int(tally["sorties"]) + sorties_between_pauses):
            pass
        return Solution(
            finds=self.ledger.finds[: tally["finds"]],
            path_edges=self.ledger.path_edges[: tally["edges"]],
            sorties_used=int(tally["sorties"]),
            steps=int(tally["steps"]),
            repelled_edges=int(np.count_nonzero(self.scent.repulsion.laid)),
            attraction=edge_values(self.scent.attraction, self.arcs),
            repulsion=edge_values(self.scent.repulsion, self.arcs),
        )
