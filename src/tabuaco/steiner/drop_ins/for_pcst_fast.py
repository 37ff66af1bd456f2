"""The call of the package pcst_fast."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tabuaco.kernels.arrays import AnyArray, Floats, Ints
from tabuaco.kernels.capacity import MAX_AMOUNT, MAX_EDGES, MAX_NODES
from tabuaco.steiner.drop_ins.search import (
    DEFAULT_EFFORT,
    ArgumentError,
    Request,
    best_tree,
    checked_effort,
    warn_unless_proven,
)
from tabuaco.steiner.problem import NO_ROOT

_PRUNINGS = ("none", "simple", "gw", "strong")


def pcst_fast(
    edges: ArrayLike,
    prizes: ArrayLike,
    costs: ArrayLike,
    root: int = -1,
    num_clusters: int = 1,
    pruning: str = "gw",
    verbosity_level: int = 0,
    *,
    effort: float = DEFAULT_EFFORT,
) -> tuple[Ints, Ints]:
    """Find the best prize-collecting Steiner tree, called as the package pcst_fast is.

    The tree minimises the cost of its edges plus the prizes that it leaves out. It takes a prize
    that costs exactly what it brings.

    Parameters
    ----------
    edges : array of shape (m, 2)
        Undirected, between nodes numbered from 0. They may repeat, or be self-loops.
    prizes : array of shape (n,)
        A negative prize is the cost of passing through the node. An infinite one must be taken.
    costs : array of shape (m,)
        0 or more. An edge of infinite cost is never used.
    root : int
        A node that the tree must hold, or -1 for none.
    num_clusters : int
        The answer is the best forest of at most this many trees. With a root it must be 1.
    pruning : {"none", "simple", "gw", "strong"}
        Each gives the best tree.
    verbosity_level : int
        Has no effect.
    effort : float
        The limit, in counted work, of which 1 takes about a second. `math.inf` is no limit.

    Returns
    -------
    nodes, edge_indices : arrays of int64
        The tree's nodes, and the rows of `edges` that join them, both ascending.

    Warns
    -----
    RuntimeWarning
        With the gap, if the limit ends the search before the tree is proven the best.

    Examples
    --------
    >>> from tabuaco import pcst_fast
    >>> pcst_fast([(0, 1), (1, 2), (2, 3)], [7, 0, 4, 3], [2, 1, 9], -1, 1, "gw", 0)
    (array([0, 1, 2]), array([0, 1]))

    References
    ----------
    The call is that of Hegde, Indyk and Schmidt (2015), "A nearly-linear time framework for
    graph-structured sparsity", ICML. The method is that of `solve_tree`.
    """
    if not (isinstance(pruning, str) and pruning.lower() in _PRUNINGS):
        raise ArgumentError(f"pruning must be one of {', '.join(_PRUNINGS)}, not {pruning!r}")
    prizes = _as_amounts("prizes", prizes, least=-MAX_AMOUNT)
    costs = _as_amounts("costs", costs, least=0)
    ends = _as_numbers("edges", edges)
    if not ends.size:
        ends = ends.reshape(0, 2)
    if ends.shape != (len(costs), 2):
        raise ArgumentError(
            f"edges must have a row of two nodes for each of the {len(costs):,} costs, "
            f"not the shape {ends.shape}"
        )
    if len(prizes) > MAX_NODES or len(costs) > MAX_EDGES:
        raise ArgumentError(f"a graph may have {MAX_NODES:,} nodes and {MAX_EDGES:,} edges")
    ends = _as_nodes("edges", ends, len(prizes))
    root = _as_root(root, len(prizes))
    trees = _as_tree_count(num_clusters, root)
    effort = checked_effort(effort)
    if not trees and (prizes == np.inf).any():
        raise ArgumentError("num_clusters is 0, but an infinite prize must be taken")
    trees = min(trees, len(prizes))
    if not trees:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    answer = best_tree(Request(ends, costs, prizes, root, trees=trees), effort)
    warn_unless_proven([answer], effort)
    return answer.nodes, answer.edges


def _as_tree_count(given: Any, root: int) -> int:
    """Check `num_clusters`. As in the original, a root allows one tree only."""
    count = _as_numbers("num_clusters", given)
    if count.size != 1 or not (count.item() >= 0 and float(count.item()).is_integer()):
        raise ArgumentError(f"num_clusters must be a whole number of 0 or more, not {given!r}")
    if root != NO_ROOT and count.item() != 1:
        raise ArgumentError(
            f"with a root, num_clusters must be 1, not {given!r}; a forest needs root=-1"
        )
    return int(count.item())


def _as_root(given: Any, node_count: int) -> int:
    """Check the root. Any negative number stands for none, as in the original."""
    root = _as_numbers("root", given)
    if root.size != 1:
        raise ArgumentError(f"root must be one node, or -1, not {given!r}")
    if root.item() < 0:
        return NO_ROOT
    return _as_nodes("root", root, node_count).item()


def _as_numbers(name: str, given: Any) -> AnyArray:
    """Convert the argument of this name to an array of booleans, integers or floats."""
    try:
        array = np.asarray(given)
        if array.dtype == object:
            array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"{name} must be an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ArgumentError(f"{name} must be an array of numbers, not of {array.dtype}")
    return array


def _as_amounts(name: str, given: Any, least: float) -> Floats:
    """Convert costs or prizes to floats, and check their range."""
    amounts = _as_numbers(name, given).astype(np.float64)
    if amounts.ndim != 1:
        raise ArgumentError(f"{name} must have one dimension, not the shape {amounts.shape}")
    is_valid = amounts >= least
    if np.count_nonzero(is_valid) < len(amounts):  # On small arrays this is quicker than `all`.
        at = is_valid.argmin()
        raise ArgumentError(f"{name}[{at}] is {amounts[at]}; it must be {least:g} or more")
    return amounts


def _as_nodes(name: str, numbers: AnyArray, count: int) -> Ints:
    """Check that all these numbers are among the `count` nodes, and convert them to integers."""
    is_node = (numbers >= 0) & (numbers < np.int64(count))
    if numbers.dtype.kind == "f":
        is_node &= numbers == numbers.round()
    if np.count_nonzero(is_node) < is_node.size:
        raise ArgumentError(
            f"{name} holds {numbers[~is_node][0]}, which is no node: the {count:,} prizes are "
            f"those of the nodes 0 to {count - 1:,}"
        )
    return numbers.astype(np.int64, order="C")
