"""The answer to the tree objective."""

from dataclasses import dataclass

import numpy as np

from tabuaco.arrays import AnyArray, Floats, Ints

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
    """A trial's best tree, and when it improved. A `TreeLogbook` assembles one."""

    nodes: Ints  # empty if the solver has no tree that holds every terminal
    edges: Ints
    improvements: AnyArray  # IMPROVEMENT records, each better than the last, down to this tree
    sorties_used: int
    steps: int
    repelled_edges: int = 0
    # One row of values by edge, for maps.
    attraction: Floats | None = None
    repulsion: Floats | None = None
