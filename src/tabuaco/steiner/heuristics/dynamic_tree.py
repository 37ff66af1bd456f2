"""A tree that changes in place: an edge comes or goes without a look at the rest."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Indices
from tabuaco.kernels.compiling import called, unsigned
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph


class DynamicTree(NamedTuple):
    """An undirected tree. Its arcs out of each node form a doubly linked list, newest first."""

    holds: Flags  # by node
    uses: Flags  # by edge
    first: Indices  # by node: an arc, or NONE
    after: Indices  # by arc: the next in the list, or NONE
    before: Indices  # by arc: the one before it, unless it is the first
    any_node: Indices  # one number: some node of the tree


def new_tree(graph: SortedGraph, node: int) -> DynamicTree:
    """Make the tree that is this node alone."""
    node_count = len(graph.prizes)
    return DynamicTree(
        holds=np.arange(node_count) == node,
        uses=np.zeros(len(graph.costs), bool),
        first=np.full(node_count, NONE),
        after=np.full(len(graph.arcs), NONE),
        before=np.full(len(graph.arcs), NONE),
        any_node=np.array([node], np.uint32),
    )


@called
def link(graph: SortedGraph, tree: DynamicTree, arc: int) -> None:
    """Add the arc's edge to the tree. The caller marks its ends as held."""
    tree.uses[graph.arcs[arc].edge] = True
    for direction in (arc, graph.arcs[arc].twin):
        node = graph.arcs[direction].tail
        old_first = tree.first[node]
        if old_first != NONE:
            tree.before[old_first] = direction
        tree.after[direction] = old_first
        tree.first[node] = direction


@called
def unlink(graph: SortedGraph, tree: DynamicTree, arc: int) -> None:
    """Take the arc's edge out of the tree, and leave its ends."""
    tree.uses[graph.arcs[arc].edge] = False
    for direction in (arc, graph.arcs[arc].twin):
        node = graph.arcs[direction].tail
        before = tree.before[direction]
        after = tree.after[direction]
        if tree.first[node] == direction:
            tree.first[node] = after
        else:
            tree.after[before] = after
        if after != NONE:
            tree.before[after] = before


@called
def remove_node(graph: SortedGraph, tree: DynamicTree, node: int) -> None:
    tree.holds[node] = False
    while tree.first[node] != NONE:
        unlink(graph, tree, tree.first[node])


@called
def clear_tree(graph: SortedGraph, tree: DynamicTree) -> None:
    for node in range(len(tree.holds)):
        if tree.holds[node]:
            remove_node(graph, tree, unsigned(node))


@called
def is_leaf(tree: DynamicTree, node: int) -> bool:
    """Say whether the node has at most one edge in the tree."""
    return bool(tree.first[node] == NONE or tree.after[tree.first[node]] == NONE)


@called
def value_of(graph: SortedGraph, tree: DynamicTree) -> float:
    """Sum the costs of the tree's edges and nodes, and the prizes that it leaves out."""
    arc_costs = 0.0  # each edge counts twice
    at_nodes = 0.0
    for node in range(len(tree.holds)):
        at_nodes += graph.node_costs[node] if tree.holds[node] else graph.prizes[node]
        arc = tree.first[node]
        while arc != NONE:
            arc_costs += graph.arcs[arc].cost
            arc = tree.after[arc]
    return arc_costs / 2 + at_nodes
