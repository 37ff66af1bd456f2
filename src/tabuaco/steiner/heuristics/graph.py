"""A problem as the ants see it: the cheapest arcs of each node come first."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Indices, Ints, frozen
from tabuaco.steiner.problem import TreeProblem, prizes_with_root

NONE = np.uint32(2**32 - 1)  # no node, or no arc
_ARC = np.dtype(
    [
        ("cost", np.float64),  # of its edge alone
        ("tail", np.uint32),
        ("head", np.uint32),
        ("twin", np.uint32),
        ("edge", np.uint32),
    ]
)


class SortedGraph(NamedTuple):
    """Nodes and edges keep the problem's numbers."""

    first: Indices  # the arcs that leave `node` are `first[node] .. first[node + 1]`
    arcs: AnyArray  # _ARC records
    forward: Indices  # by edge: one of its arcs
    costs: Floats  # by edge
    prizes: Floats  # by node; the root is a terminal
    node_costs: Floats  # 0 at any prize
    has_node_costs: bool


def sorted_graph(problem: TreeProblem) -> tuple[SortedGraph, Ints]:
    """Sort each node's arcs by cost. Also return the sorted arcs' numbers in the problem."""
    unsorted = problem.arcs
    node_costs = problem.node_costs
    if node_costs is None:
        node_costs = np.zeros(len(problem.prizes))
        by_cost = unsorted.cost.argsort(kind="stable")
    else:
        by_cost = np.lexsort((unsorted.cost, problem.costs[unsorted.edge]))
    # numpy sorts narrow integers by radix, which is quicker.
    narrow_tails = unsorted.tail[by_cost].astype(np.min_scalar_type(len(unsorted.first)))
    order = by_cost[narrow_tails.argsort(kind="stable")]
    new_number = np.empty(len(order), np.uint32)
    new_number[order] = np.arange(len(order))
    arcs = np.empty(len(order), _ARC)
    for name in ("tail", "head", "edge"):
        arcs[name] = getattr(unsorted, name)[order]
    arcs["cost"] = problem.costs[arcs["edge"]]
    arcs["twin"] = new_number[unsorted.twin[order]]
    graph = SortedGraph(
        first=unsorted.first,
        arcs=arcs,
        forward=new_number[unsorted.forward],
        costs=problem.costs,
        prizes=prizes_with_root(problem),
        node_costs=frozen(node_costs),
        has_node_costs=problem.node_costs is not None,
    )
    return graph, order
