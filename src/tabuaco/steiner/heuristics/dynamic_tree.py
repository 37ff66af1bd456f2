"""A tree that changes in place: an edge comes or goes without a look at the rest."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Indices
from tabuaco.kernels.compiling import called, unsigned
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph


class DynamicTree(NamedTuple):
    """It has no direction. The tree's arcs out of each node form a doubly linked list."""

    holds: Flags  # by node
    uses: Flags  # by edge
    first: Indices  # by node: an arc, or NONE
    after: Indices  # by arc: the next in the list, or NONE
    before: Indices  # by arc: the one before it, unless it is the first
    handle: Indices  # one of its nodes


def new_tree(graph: SortedGraph, node: int) -> DynamicTree:
    """That node alone."""
    nodes, edges = len(graph.prizes), len(graph.costs)
    first, (after, before) = np.full(nodes, NONE), np.full((2, 2 * edges), NONE)
    holds, uses = np.arange(nodes) == node, np.zeros(edges, bool)
    return DynamicTree(holds, uses, first, after, before, np.array([node], np.uint32))


@called
def link(graph: SortedGraph, tree: DynamicTree, arc: int) -> None:
    tree.uses[graph.arcs[arc].edge] = True
    for way in (arc, graph.arcs[arc].twin):
        node = graph.arcs[way].tail
        if tree.first[node] != NONE:
            tree.before[tree.first[node]] = way
        tree.after[way], tree.first[node] = tree.first[node], way


@called
def unlink(graph: SortedGraph, tree: DynamicTree, arc: int) -> None:
    tree.uses[graph.arcs[arc].edge] = False
    for way in (arc, graph.arcs[arc].twin):
        node, before, after = graph.arcs[way].tail, tree.before[way], tree.after[way]
        if tree.first[node] == way:
            tree.first[node] = after
        else:
            tree.after[before] = after
        if after != NONE:
            tree.before[after] = before


@called
def remove(graph: SortedGraph, tree: DynamicTree, node: int) -> None:
    tree.holds[node] = False
    while tree.first[node] != NONE:
        unlink(graph, tree, tree.first[node])


@called
def clear_tree(graph: SortedGraph, tree: DynamicTree) -> None:
    for node in range(len(tree.holds)):
        if tree.holds[node]:
            remove(graph, tree, unsigned(node))


@called
def is_leaf(tree: DynamicTree, node: int) -> bool:
    """It has one edge, or none."""
    return bool(tree.first[node] == NONE or tree.after[tree.first[node]] == NONE)


@called
def value_of(graph: SortedGraph, tree: DynamicTree) -> float:
    twice_paid = left_out = 0.0
    for node in range(len(tree.holds)):
        left_out += 0.0 if tree.holds[node] else graph.prizes[node]
        arc = tree.first[node]
        while arc != NONE:
            twice_paid += graph.arcs[arc].cost
            arc = tree.after[arc]
    return twice_paid / 2 + left_out
