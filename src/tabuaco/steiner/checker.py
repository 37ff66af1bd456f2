"""Verify a tree against plain arrays. Nothing here is shared with the search."""

import math

import numpy as np

from tabuaco.errors import InvalidSolutionError
from tabuaco.kernels.arrays import Floats, Ints


def check_arrays(
    ends: Ints, costs: Floats, prizes: Floats, root: int, nodes: Ints, edges: Ints
) -> float:
    """As `check_tree`, but quick for small calls. A negative prize is a cost; root -1 is none."""
    neighbours: dict[int, list[int]] = {node: [] for node in nodes.tolist()}
    for one, other in ends[edges].tolist():
        if one not in neighbours or other not in neighbours:
            raise InvalidSolutionError("an edge of the tree ends outside its nodes")
        neighbours[one].append(other)
        neighbours[other].append(one)
    waiting = [int(nodes[0]) if root < 0 else root]
    while waiting:
        waiting += neighbours.pop(waiting.pop(), ())
    paid = np.maximum(prizes, 0)
    paid[nodes] = np.maximum(-prizes[nodes], 0)
    value = math.fsum(paid[paid > 0].tolist() + costs[edges].tolist())
    if neighbours or len(edges) != len(nodes) - 1 or value == math.inf:
        raise InvalidSolutionError("the answer is not one tree with the root and all terminals")
    return value
