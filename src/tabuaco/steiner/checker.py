"""Verify a tree against plain arrays. Nothing here is shared with the search."""

import math

import numpy as np

from tabuaco.errors import InvalidSolutionError
from tabuaco.kernels.arrays import Floats, Ints


def check_arrays(
    ends: Ints, costs: Floats, prizes: Floats, root: int, nodes: Ints, edges: Ints
) -> float:
    """Check that `nodes` and `edges` are a tree with the root and all terminals; return its value.

    A negative prize is the cost of its node, and a root of -1 is none. The check is in plain
    Python, which is quicker than scipy on the small trees of the drop-in calls.
    """
    unreached: dict[int, list[int]] = {node: [] for node in nodes.tolist()}  # with neighbours
    for one, other in ends[edges].tolist():
        if one not in unreached or other not in unreached:
            raise InvalidSolutionError("an edge of the tree ends outside its nodes")
        unreached[one].append(other)
        unreached[other].append(one)
    waiting = [int(nodes[0]) if root < 0 else root]
    while waiting:
        node = waiting.pop()
        waiting += unreached.pop(node, ())
    is_tree = not unreached and len(edges) == len(nodes) - 1

    # A node outside the tree is charged its prize, and one inside it its cost.
    charges = np.maximum(prizes, 0)
    charges[nodes] = np.maximum(-prizes[nodes], 0)
    value = math.fsum(charges[charges > 0].tolist() + costs[edges].tolist())
    lacks_terminal = value == math.inf
    if not is_tree or lacks_terminal:
        raise InvalidSolutionError("the answer is not one tree with the root and all terminals")
    return value
