"""The arrays that a user's rules keep for themselves."""

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from tabuaco.errors import TabuacoError, one_of
from tabuaco.kernels.arrays import Floats
from tabuaco.puzzles.puzzle import Puzzle


@dataclass(frozen=True)
class Memory:
    """Declares an array of floats that a colony's rules keep. Each trial gets a fresh one.

    Parameters
    ----------
    per : {"node", "edge", "trial"}
        The array has an entry for each node, for each edge, or just one. All nests share it.
    start : float, default 0
        The first value of every entry.

    Examples
    --------
    >>> import tabuaco
    >>> class Counting(tabuaco.TabuAco):
    ...     visits = tabuaco.Memory("node")
    ...
    ...     def step(self, ant, edge):
    ...         self.visits[ant.node] += 1
    >>> Counting.visits
    Memory(per='node', start=0.0)
    """

    per: str
    start: float = 0.0

    def __post_init__(self) -> None:
        one_of("kind of Memory", self.per, ("node", "edge", "trial"))
        if not isinstance(self.start, Real):
            raise TabuacoError(f"the start of a Memory must be a number, not {self.start!r}")

    if TYPE_CHECKING:
        # Within a rule, `self.name` is the array.
        def __getitem__(self, index: int) -> float: ...
        def __setitem__(self, index: int, value: float) -> None: ...


def new_array(memory: Memory, puzzle: Puzzle) -> Floats:
    """Make the array that a Memory declares, for one trial."""
    lengths = {"node": puzzle.node_count, "edge": puzzle.edge_count, "trial": 1}
    return np.full(lengths[memory.per], float(memory.start))
