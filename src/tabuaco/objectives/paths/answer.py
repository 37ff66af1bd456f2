"""The answer to the paths objective."""

from dataclasses import dataclass

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints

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
    """Every improvement that a solver of paths made, in order. A `Logbook` assembles one.

    Parameters
    ----------
    finds : record array
        sortie, step, nest, prize, cost and length; cost is a float64 and the others are int64.
    path_edges : array of int
        The finds' paths, one after another, each from its nest to its prize.
    sorties_used, steps : int
    repelled_edges : int, optional
    attraction, repulsion : array of nests by edges, optional
        As seen by an ant that crosses the edge from its first node to its second.
    find_seconds : array of float, optional
        Under a time budget, each find's time.
    relocation_steps : array of int, optional
        Under `move_every`, the steps taken before each move of a prize. A `Logbook` gives them.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1)], [2], [0, 5], nests=0)
    >>> tabuaco.Aco().solve(puzzle, tabuaco.Rules(max_steps=1), 0).finds.tolist()
    [(1, 1, 0, 1, 2.0, 1)]
    """

    finds: AnyArray  # FIND records
    path_edges: Ints
    sorties_used: int
    steps: int
    repelled_edges: int = 0
    attraction: Floats | None = None
    repulsion: Floats | None = None
    find_seconds: Floats | None = None
    relocation_steps: Ints | None = None
