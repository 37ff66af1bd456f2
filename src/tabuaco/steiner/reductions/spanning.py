"""The cost of a minimum spanning tree on a few nodes, which two reductions compare with theirs."""

import numpy as np

from tabuaco.kernels.arrays import Floats, signed
from tabuaco.kernels.compiling import called
from tabuaco.steiner.bits import has_bit, without_bit


@called
def spanning_cost(distance: Floats, chosen: int, limit: float, nearest: Floats) -> float:
    """Span the rows of `distance` whose bits are set in `chosen`, by Prim's algorithm.

    Return the tree's cost, or some sum above `limit` as soon as the cost is known to exceed that.
    `chosen` must not be empty. `nearest` is scratch space that reaches to its highest bit.
    """
    latest = signed(0)
    for row in range(len(nearest) - 1, -1, -1):
        nearest[row] = np.inf
        if has_bit(chosen, row):
            latest = row
    unjoined = without_bit(chosen, latest)
    total = 0.0
    while unjoined and total <= limit:
        least = np.inf
        closest = latest
        for row in range(len(nearest)):
            if has_bit(unjoined, row):
                nearest[row] = min(nearest[row], distance[latest, row])
                if nearest[row] < least:
                    least = nearest[row]
                    closest = row
        if least == np.inf:
            return np.inf
        total += least
        latest = closest
        unjoined = without_bit(unjoined, latest)
    return total
