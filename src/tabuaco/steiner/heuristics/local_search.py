"""The local search: moves at random places, each kept unless it makes the tree worse.

An operator only cuts into the tree. `repair` then rejoins it, or undoes all. The first three are
the neighbourhoods of Uchoa and Werneck (2012), ACM J. Experimental Algorithmics 17.
"""

import numpy as np

from tabuaco.kernels.arrays import signed
from tabuaco.kernels.compiling import called, unsigned
from tabuaco.kernels.random_stream import uniform
from tabuaco.steiner.heuristics.ant import TreeAnt, random_below, set_traits
from tabuaco.steiner.heuristics.change import Change, begin_change, cut_edge, free_node
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph

# A move's searches pass at most this many nodes, which keeps the move local in any graph.
MOVE_HORIZON = 600

# A node outside the tree is tried for insertion with this probability, and is otherwise left alone.
_INSERTION_PROBABILITY = 0.3
# A node in the tree gets one of these two moves, and otherwise a rebuilding.
_EXCHANGE_PROBABILITY = 0.15
_ELIMINATION_PROBABILITY = 0.15

_FEWEST_NODES_FREED = 2  # by an insertion or a rebuilding
_MOST_NODES_FREED_BY_INSERTION = 4
_MOST_NODES_FREED_BY_REBUILDING = 40

_MOST_REPAIR_NOISE = 0.6
_MOST_REPAIR_SKIP_PROBABILITY = 0.1
_LEAST_REPAIR_BREADTH = 6


@called
def start_random_move(
    graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt, far_probability: float
) -> bool:
    """Apply an operator at a random node, and say whether there is now a change to `repair`.

    `far_probability` is that of `far_prize_probability`.
    """
    stream = ant.stream
    node = unsigned(random_below(stream, len(tree.holds)))
    draw = uniform(stream)
    begin_change(change)
    if not tree.holds[node]:
        may_be_far = draw < _INSERTION_PROBABILITY * far_probability
        if draw > _INSERTION_PROBABILITY or not _could_pay(graph, tree, change, node, may_be_far):
            return False
        sizes = signed(1 + _MOST_NODES_FREED_BY_INSERTION - _FEWEST_NODES_FREED)
        insert(graph, tree, change, node, _FEWEST_NODES_FREED + random_below(stream, sizes))
    elif draw < _EXCHANGE_PROBABILITY:
        exchange(graph, tree, change, node)
    elif draw < _EXCHANGE_PROBABILITY + _ELIMINATION_PROBABILITY:
        eliminate(graph, tree, change, node)
    else:
        # The size is uniform on a logarithmic scale.
        widest_ratio = _MOST_NODES_FREED_BY_REBUILDING / _FEWEST_NODES_FREED
        size = int(_FEWEST_NODES_FREED * widest_ratio ** uniform(stream))
        rebuild(graph, tree, change, node, size)
    _draw_traits(ant)
    return True


@called
def _draw_traits(ant: TreeAnt) -> None:
    """Draw a repair's traits. Most have little noise and breadth, and settle near ties cheaply."""
    stream = ant.stream
    noise = _MOST_REPAIR_NOISE * uniform(stream) ** 4
    prize_threshold = uniform(stream)
    skip_probability = _MOST_REPAIR_SKIP_PROBABILITY * uniform(stream) ** 2
    set_traits(ant, noise, prize_threshold, skip_probability)
    ant.traits[0].breadth = int(_LEAST_REPAIR_BREADTH / (1 - uniform(stream)))


@called
def far_prize_probability(graph: SortedGraph, tree: DynamicTree) -> float:
    """Return the probability that an insertion tries a prize that has no edge to the tree.

    It is low if a small tree lies among so many prizes that they would take all the time.
    """
    size = 0
    prize_count = 0
    for node in range(len(tree.holds)):
        size += tree.holds[node]
        prize_count += graph.prizes[node] > 0
    return size / max(size, prize_count)


@called
def exchange(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> None:
    """Start a key-path exchange: cut and ban the node's oldest edge.

    Trimming frees the rest of its path. An edge that comes back is the newest, so the node's edges
    take turns.
    """
    arc = tree.first[node]
    if arc != NONE:
        while tree.after[arc] != NONE:
            arc = tree.after[arc]
        cut_edge(graph, tree, change, arc)
        change.state[0].banned_edge = graph.arcs[arc].edge


@called
def eliminate(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> None:
    """Start a key-node elimination: free the node, and ban it unless it is a terminal."""
    free_node(graph, tree, change, node)
    if graph.prizes[node] < np.inf:
        change.state[0].banned_node = node


@called
def _could_pay(
    graph: SortedGraph, tree: DynamicTree, change: Change, node: int, may_be_far: bool
) -> bool:
    """Say whether the node has enough edges to the tree to be worth inserting."""
    if not graph.prizes[node]:
        edges_lacking = 2  # it can only serve as a fork or a shortcut
    elif may_be_far:
        edges_lacking = 0
    else:
        edges_lacking = 1
    for arc in range(graph.first[node], graph.first[node + 1]):
        if not edges_lacking:
            break
        edges_lacking -= tree.holds[graph.arcs[arc].head]
        change.state[0].work += 1
    return edges_lacking == 0


@called
def insert(
    graph: SortedGraph, tree: DynamicTree, change: Change, node: int, neighbours: int
) -> None:
    """Start an insertion: ask for a new node, and free its nearest neighbours in the tree."""
    state = change.state[0]
    state.wanted_node = node
    state.radius += 2 * graph.prizes[node]  # prizes on the way may pay for the second half
    for arc in range(graph.first[node], graph.first[node + 1]):
        neighbour = graph.arcs[arc].head
        if tree.holds[neighbour]:
            free_node(graph, tree, change, neighbour)
            if state.freed_count == neighbours:
                return


@called
def rebuild(graph: SortedGraph, tree: DynamicTree, change: Change, node: int, size: int) -> None:
    """Start a rebuilding: free the `size` nodes that are the fewest tree edges from this one."""
    state = change.state[0]
    free_node(graph, tree, change, node)
    place = 0  # the list of cuts serves as the queue of a breadth-first search
    while place < state.cut_count and state.freed_count < size:
        free_node(graph, tree, change, graph.arcs[change.cut[place]].head)
        place += 1
