"""A problem as the ants see it: the cheapest arcs of each node come first."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Indices, Ints
from tabuaco.steiner.problem import TreeProblem, prizes_with_root

NONE = np.uint32(2**32 - 1)  # no node, or no arc
_ARC = np.dtype(
    [
        ("cost", np.float64),
        ("tail", np.uint32),
        ("head", np.uint32),
        ("twin", np.uint32),
        ("edge", np.uint32),
    ]
)


class SortedGraph(NamedTuple):
    """Nodes and edges keep the problem's numbers."""

    first: Indices  # the arcs that leave `node` are `first[node] .. first[node + 1]`
    arcs: AnyArray
    forward: Indices  # by edge: one of its arcs
    costs: Floats  # by edge
    prizes: Floats  # by node; the root is a terminal


def sorted_graph(problem: TreeProblem) -> tuple[SortedGraph, Ints]:
    """Also return, by arc of the graph, its number in the problem."""
    old = problem.arcs
    order = old.cost.argsort(kind="stable")
    # numpy sorts narrow integers by radix, which is quicker.
    order = order[old.tail[order].astype(np.min_scalar_type(len(old.first))).argsort(kind="stable")]
    renumbered = np.empty(len(order), np.uint32)
    renumbered[order] = np.arange(len(order))
    arcs = np.empty(len(order), _ARC)
    for name in ("cost", "tail", "head", "edge"):
        arcs[name] = getattr(old, name)[order]
    arcs["twin"] = renumbered[old.twin[order]]
    forward = renumbered[old.forward]
    return SortedGraph(old.first, arcs, forward, problem.costs, prizes_with_root(problem)), order
