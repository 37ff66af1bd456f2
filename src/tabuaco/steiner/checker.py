"""Verify a tree against plain arrays. Nothing here is shared with the search."""

import math

import numpy as np

from tabuaco.errors import InvalidSolutionError
from tabuaco.kernels.arrays import Floats, Ints


def check_arrays(
    ends: Ints,
    costs: Floats,
    prizes: Floats,
    root: int,
    nodes: Ints,
    edges: Ints,
    *,
    directed: bool = False,
    trees: int = 1,
) -> float:
    """Check that `nodes` and `edges` are a tree with the root and all terminals; return its value.

    A negative prize is the cost of its node, and a root of -1 is none. With `trees`, the answer may
    be a forest of up to that many. The check is in plain Python, which is quicker than scipy on the
    small trees of the drop-in calls.
    """
    pairs = ends[edges].tolist()
    tree_count = _count_components(nodes.tolist(), pairs)
    has_cycle = len(edges) != len(nodes) - tree_count
    if has_cycle or not 1 <= tree_count <= trees:
        shape = "one tree" if trees == 1 else f"a forest of at most {trees} trees"
        raise InvalidSolutionError(f"the answer is not {shape}")
    if directed:
        entered = {head for _, head in pairs}
        if len(entered) < len(pairs) or root in entered:
            raise InvalidSolutionError("the answer does not point away from its root")

    # A node outside the tree is charged its prize, and one inside it its cost.
    charges = np.maximum(prizes, 0)
    if root >= 0:
        charges[root] = math.inf
    charges[nodes] = np.maximum(-prizes[nodes], 0)
    value = math.fsum(charges[charges > 0].tolist() + costs[edges].tolist())
    if value == math.inf:
        raise InvalidSolutionError("the answer lacks the root or a terminal")
    return value


def _count_components(nodes: list[int], pairs: list[list[int]]) -> int:
    """Count the connected parts of the graph of these nodes and edges."""
    unreached: dict[int, list[int]] = {node: [] for node in nodes}  # with their neighbours
    if len(unreached) < len(nodes):
        raise InvalidSolutionError("the answer lists a node twice")
    for one, other in pairs:
        if one not in unreached or other not in unreached:
            raise InvalidSolutionError("an edge of the tree ends outside its nodes")
        unreached[one].append(other)
        unreached[other].append(one)
    count = 0
    while unreached:
        count += 1
        _, waiting = unreached.popitem()
        while waiting:
            waiting += unreached.pop(waiting.pop(), ())
    return count
