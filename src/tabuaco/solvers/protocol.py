"""What a solver is given and what it must return."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from tabuaco.arrays import AnyArray, Floats, Ints
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.parameters import Rules

FIND = np.dtype(
    [
        ("sortie", np.int64),  # counted from 1; 0 for a prize that lies on a nest
        ("step", np.int64),  # moves since the trial began
        ("nest", np.int64),
        ("prize", np.int64),
        ("cost", np.float64),
        ("length", np.int64),  # edges on the path
    ]
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """Every improvement that a trial made, in order. A `Logbook` assembles one."""

    finds: AnyArray  # FIND records
    path_edges: Ints  # the finds' paths, one after another, each from its nest to its prize
    sorties_used: int
    steps: int
    repelled_edges: int = 0
    # By nest and edge, as seen by an ant that crosses the edge in its direction of reference.
    attraction: Floats | None = None
    repulsion: Floats | None = None


class Solver(Protocol):
    """A dataclass whose fields are its parameters, or any class whose attributes are."""

    def solve(self, puzzle: Puzzle, rules: Rules, seed: int) -> Solution:
        """Run one trial. All randomness must come from `seed`."""
