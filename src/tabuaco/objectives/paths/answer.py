"""The answer to the paths objective."""

from dataclasses import dataclass

import numpy as np

from tabuaco.arrays import AnyArray, Floats, Ints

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
    find_seconds: Floats | None = None  # under a time budget: each find's time, by the stopwatch
