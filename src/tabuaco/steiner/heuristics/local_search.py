"""The local search: moves at random places, each kept unless it makes the tree worse.

An operator only cuts into the tree. `repair` then rejoins it, or undoes all. The first three are
the neighbourhoods of Uchoa and Werneck (2012), ACM J. Experimental Algorithmics 17.
"""

import numpy as np

from tabuaco.kernels.compiling import called, unsigned
from tabuaco.kernels.random_stream import uniform
from tabuaco.steiner.heuristics.ant import TreeAnt, pick, set_traits
from tabuaco.steiner.heuristics.change import Change, begin, cut, free
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph
from tabuaco.steiner.heuristics.repair import repair

HORIZON = 600  # nodes that a move's searches pass, at most: it keeps a move local in any graph
# The chance of each move at a node outside the tree, and at one in it. The rest are rebuildings.
INSERTIONS, EXCHANGES, ELIMINATIONS = 0.3, 0.15, 0.15
LARGEST_BALL = 40
LEAST_BREADTH = 6


@called
def move(
    graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt, fetching: float
) -> None:
    """`fetching` is the chance that a prize away from the tree is tried."""
    stream = ant.stream
    node, choice = unsigned(pick(stream, len(tree.holds))), uniform(stream)
    begin(change)
    if not tree.holds[node]:
        afar = choice < INSERTIONS * fetching
        if choice > INSERTIONS or not could_pay(graph, tree, change, node, afar):
            return
        insert(graph, tree, change, node, 2 + pick(stream, 3))
    elif choice < EXCHANGES:
        exchange(graph, tree, change, node)
    elif choice < EXCHANGES + ELIMINATIONS:
        eliminate(graph, tree, change, node)
    else:
        rebuild(graph, tree, change, node, int(2 * (LARGEST_BALL / 2) ** uniform(stream)))
    _draw_traits(ant)
    repair(graph, tree, change, ant)


@called
def _draw_traits(ant: TreeAnt) -> None:
    """Mostly sober and narrow, which settles near ties cheaply; now and then wild, or broad."""
    stream = ant.stream
    set_traits(ant, 0.6 * uniform(stream) ** 4, uniform(stream), 0.1 * uniform(stream) ** 2)
    ant.traits[0].breadth = int(LEAST_BREADTH / (1 - uniform(stream)))


@called
def chance_of_fetching(graph: SortedGraph, tree: DynamicTree) -> float:
    """Few tries, if a small tree lies among so many prizes that they would take all the time."""
    size = prizes = 0
    for node in range(len(tree.holds)):
        size += tree.holds[node]
        prizes += graph.prizes[node] > 0
    return size / max(size, prizes)


@called
def exchange(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> None:
    """Key-path exchange: cut and ban the node's oldest edge. Trimming frees the rest of its path.

    An edge that comes back is the youngest, so the node's edges take turns.
    """
    arc = tree.first[node]
    if arc != NONE:
        while tree.after[arc] != NONE:
            arc = tree.after[arc]
        cut(graph, tree, change, arc)
        change.state[0].banned_edge = graph.arcs[arc].edge


@called
def eliminate(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> None:
    """Key-node elimination: free the node, and ban it unless it is a terminal."""
    free(graph, tree, change, node)
    if graph.prizes[node] < np.inf:
        change.state[0].banned_node = node


@called
def could_pay(graph: SortedGraph, tree: DynamicTree, change: Change, node: int, afar: bool) -> bool:
    """A fork needs two edges to the tree. A prize needs one, or none if it may come from afar."""
    lacking = 1 - afar if graph.prizes[node] else 2
    for number in range(graph.first[node], graph.first[node + 1]):
        if not lacking:
            break
        lacking -= tree.holds[graph.arcs[number].head]
        change.state[0].work += 1
    return lacking == 0


@called
def insert(
    graph: SortedGraph, tree: DynamicTree, change: Change, node: int, neighbours: int
) -> None:
    """Node insertion: ask for a node outside the tree, and free its nearest neighbours in it."""
    state = change.state[0]
    state.wanted_node = node
    state.radius += 2 * graph.prizes[node]  # prizes on the way may pay for the rest
    for number in range(graph.first[node], graph.first[node + 1]):
        neighbour = graph.arcs[number].head
        if tree.holds[neighbour]:
            free(graph, tree, change, neighbour)
            if state.freed == neighbours:
                return


@called
def rebuild(graph: SortedGraph, tree: DynamicTree, change: Change, node: int, size: int) -> None:
    """Rebuilding: free the `size` nodes that are the fewest tree edges away from this one."""
    state, at = change.state[0], 0
    free(graph, tree, change, node)
    while at < state.cut and state.freed < size:
        free(graph, tree, change, graph.arcs[change.cut[at]].head)
        at += 1
