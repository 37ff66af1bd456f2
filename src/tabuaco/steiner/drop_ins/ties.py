"""Grow a finished tree to the prizes that cost exactly what they bring.

The value is the same with them or without. Retrieval on graphs has many such ties, and there the
larger tree is the useful one.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Flags, Floats, Ints
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.heap import Heap, fill, is_empty, least_key, new_heap, pop, push
from tabuaco.steiner.problem import TreeProblem

# Sums such as 0.1 + 0.2 and 0.3 tie too. Whole numbers up to 1e15 never tie unless they are equal.
_WITH_ROUNDING = 1 + 2**-50
_IN_TREE = -1  # as the last arc of a settled node's path


class _Paths(NamedTuple):
    """Cheap paths out of the tree, which form a forest. The arrays are by node, but for `order`."""

    loss: Floats  # the costs on the path to the node, less the prizes before it
    last_arc: Ints
    is_settled: Flags
    order: Ints  # the settled nodes outside the tree, each after its parent
    brings: Floats  # this and the next: of the node's branch, without the twigs that do not pay
    costs: Floats
    pays: Flags


def with_tied_prizes(
    problem: TreeProblem, prizes: Floats, nodes: Ints, edges: Ints
) -> tuple[Ints, Ints]:
    """Add the branches that pay for themselves, and return the nodes and edges, ascending.

    The problem is undirected. A negative one of `prizes` is the cost of its node.
    """
    node_count = len(prizes)
    while True:
        gains = prizes.copy()
        gains[nodes] = 0
        left_out = float(gains[gains > 0].sum())
        if not left_out:
            return nodes, edges
        paths = _Paths(
            loss=np.full(node_count, np.inf),
            last_arc=np.full(node_count, _IN_TREE, np.int64),
            is_settled=np.zeros(node_count, bool),
            order=np.empty(node_count, np.int64),
            brings=np.zeros(node_count),
            costs=np.zeros(node_count),
            pays=np.zeros(node_count, bool),
        )
        heap = new_heap(node_count)
        fill(heap, nodes)
        paths.loss[nodes] = 0
        paths.is_settled[nodes] = True
        arcs = problem.arcs
        count = _find_paths(arcs, problem.costs, gains, left_out * _WITH_ROUNDING, heap, paths)
        if not _mark_paying_branches(arcs, problem.costs, gains, count, paths):
            return nodes, edges
        # The new nodes may bring further prizes within reach, so the search is repeated.
        added = paths.pays.nonzero()[0]
        added_edges = problem.origin[arcs.edge[paths.last_arc[added]]]
        nodes = np.sort(np.concatenate([nodes, added]))
        edges = np.sort(np.concatenate([edges, added_edges]))


@compiled
def _find_paths(
    arcs: Arcs, costs: Floats, gains: Floats, most_loss: float, heap: Heap, paths: _Paths
) -> int:
    """Run Dijkstra's search from the tree's nodes, and count the other nodes that it settles."""
    count = 0
    while not is_empty(heap) and least_key(heap) <= most_loss:
        node = pop(heap)
        if not paths.is_settled[node]:
            paths.is_settled[node] = True
            paths.order[count] = node
            count += 1
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            head = arcs.head[arc]
            loss = paths.loss[node] - gains[node] + costs[arcs.edge[arc]]
            if loss < paths.loss[head] and not paths.is_settled[head]:
                paths.loss[head] = loss
                paths.last_arc[head] = arc
                push(heap, head, loss)
    return count


@compiled
def _mark_paying_branches(
    arcs: Arcs, costs: Floats, gains: Floats, count: int, paths: _Paths
) -> bool:
    """Mark each branch that brings at least its cost and hangs from the tree. Say if any does."""
    for place in range(count - 1, -1, -1):
        node = paths.order[place]
        arc = paths.last_arc[node]
        brings = paths.brings[node] + max(gains[node], 0.0)
        cost = paths.costs[node] + max(-gains[node], 0.0) + costs[arcs.edge[arc]]
        paths.pays[node] = brings > 0 and cost <= brings * _WITH_ROUNDING
        if paths.pays[node]:
            paths.brings[arcs.tail[arc]] += brings
            paths.costs[arcs.tail[arc]] += cost

    any_pays = False
    for place in range(count):
        node = paths.order[place]
        parent = arcs.tail[paths.last_arc[node]]
        is_parent_held = paths.last_arc[parent] == _IN_TREE or paths.pays[parent]
        paths.pays[node] &= is_parent_held
        any_pays |= paths.pays[node]
    return any_pays
