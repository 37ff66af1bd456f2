"""A colony at one moment of its trial."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.trials.paths import Trial, paths_table
from tabuaco.solvers.trials.tree import TreeTrial


def _no_numbers() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Frame:
    """A colony between two sorties. Get frames from `watch`. A frame never changes.

    Attributes
    ----------
    sortie : int
        The sorties that have been made.
    puzzle : Puzzle
        Under `move_every`, with the prizes where they lie now.
    attraction, repulsion : array of nests by edges
        As a `Trial` has them.
    tau : array of nests by edges by 2, or None
        A textbook colony's pheromone along each row of `puzzle.edges`, and against it.
    walk : list
        The nodes that the last ant visited, in your ids. It is empty for the tree ants.
    walk_edges, best_edges : array
        The rows of `puzzle.edges` that the last ant crossed, and those of the best paths or tree.
    paths : DataFrame or None
        The best path to each located prize, as in `Trial.paths`. The tree ants have none.
    located : array
        The numbers of the nodes whose prizes are located, or are in the best tree.
    prizes_found : int
    tree_value : float
        The value of the tree ants' best tree, or else NaN.
    entropy, branching_factor : float
        Two signs of stagnation: means over the nodes that have several edges, weighted by the
        ants' visits so far. Both are NaN until there is such a visit, and for the tree ants.
    trial : Trial, TreeTrial or None
        In the last frame, the checked result that `solve` would return.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 0], nests=0)
    >>> frame = next(tabuaco.watch(puzzle, tabuaco.Aco()))
    >>> frame.sortie, frame.walk, frame.prizes_found
    (1, [0, 1], 1)
    """

    sortie: int
    puzzle: Puzzle
    attraction: Floats
    repulsion: Floats
    best_edges: Ints
    located: Ints
    tau: Floats | None = None
    walk: list[Any] = field(default_factory=list)
    walk_edges: Ints = field(default_factory=_no_numbers)
    tree_value: float = math.nan
    entropy: float = math.nan
    branching_factor: float = math.nan
    trial: Trial | TreeTrial | None = None
    _best_records: AnyArray | None = None  # the last find of each located prize
    _best_nodes: Ints = field(default_factory=_no_numbers)  # their paths, one after another

    @property
    def prizes_found(self) -> int:
        """The number of located prizes."""
        return len(self.located)

    @property
    def paths(self) -> Any:
        """A DataFrame with the best path to each located prize, or None for the tree ants."""
        if self._best_records is None:
            return None
        return paths_table(self.puzzle, self._best_records, self._best_nodes)

    def __repr__(self) -> str:
        return f"<Frame of sortie {self.sortie} on {self.puzzle.name}: {self.prizes_found} found>"
