"""The answer to the tree objective."""

from dataclasses import dataclass

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Ints

IMPROVEMENT = np.dtype(
    [
        ("sortie", np.int64),  # counted from 1; 0 for a tree that was there before the first
        ("step", np.int64),  # since the trial began
        ("seconds", np.float64),  # by the trial's stopwatch
        ("tree_value", np.float64),
    ]
)


@dataclass(frozen=True, kw_only=True, eq=False)
class TreeSolution:
    """A solver's best tree, and when it improved. A `TreeLogbook` assembles one.

    Parameters
    ----------
    nodes, edges : array of int
        Both are empty if the solver has no tree that holds every terminal.
    improvements : record array
        sortie, step, seconds and tree_value, each better than the last, down to this tree.
    sorties_used, steps : int
    repelled_edges : int, optional
    attraction, repulsion : array of one row by edges, optional
        For maps.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1)], [2], [0, 5], nests=0)
    >>> rules = tabuaco.Rules(objective="tree", rooted=True)
    >>> tabuaco.TreeAco().solve(puzzle, rules, 0).improvements["tree_value"].tolist()
    [5.0, 2.0]
    """

    nodes: Ints
    edges: Ints
    improvements: AnyArray  # IMPROVEMENT records
    sorties_used: int
    steps: int
    repelled_edges: int = 0
    attraction: Floats | None = None
    repulsion: Floats | None = None
