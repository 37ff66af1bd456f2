"""Make one tree of a cut one again, and keep the result unless it is worse."""

import numpy as np

from tabuaco.kernels.compiling import called
from tabuaco.steiner.heap import clear, is_empty, pop, push
from tabuaco.steiner.heuristics.ant import TreeAnt, luck_of, wants
from tabuaco.steiner.heuristics.change import Change, add_node, part_of, trim
from tabuaco.steiner.heuristics.construction import grow
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree, link, remove
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph
from tabuaco.steiner.heuristics.pieces import find_pieces
from tabuaco.steiner.heuristics.pruning import join, prune

_ROUNDING = 1e-12  # values that differ by a smaller share are equal
_OVERHEAD = 50  # the work of a move that touches next to nothing


@called
def repair(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    change.state[0].work += _OVERHEAD
    trim(graph, tree, change)
    if find_pieces(graph, tree, change, ant.traits[0].horizon):
        _add_loose_nodes(graph, change, ant)
        grow(graph, tree, change, ant)
        before, forgone = _stakes(graph, tree, change)
        span(graph, tree, change, ant)
        after = prune(change.forest, graph.costs) + forgone
        temperature = change.state[0].temperature
        if temperature:  # Metropolis's rule
            before -= temperature * np.log(1 - luck_of(ant.traits[0].salt, tree.handle[0]))
        if after < np.inf and not is_better(before, after):
            commit(graph, tree, change)
            return
    _undo(graph, tree, change)


@called
def is_better(value: float, other: float) -> bool:
    return value < other * (1 - _ROUNDING)


@called
def _add_loose_nodes(graph: SortedGraph, change: Change, ant: TreeAnt) -> None:
    state = change.state[0]
    for at in range(state.freed):
        node = change.freed[at]
        if node != state.banned_node and wants(graph, ant, node, 0.0):
            add_node(graph, change, node)
    if state.wanted_node != NONE:
        add_node(graph, change, state.wanted_node)


@called
def _stakes(graph: SortedGraph, tree: DynamicTree, change: Change) -> tuple[float, float]:
    """The old tree's value within the change, and its prizes that the change has not regained."""
    state, forest, before, forgone = change.state[0], change.forest, 0.0, 0.0
    for at in range(state.cut):
        before += graph.arcs[change.cut[at]].cost
    for at in range(forest.size[0]):
        member = forest.members[at]
        if tree.holds[member]:
            before += forest.parts[member].held
        elif not change.sites[member].freed:
            before += graph.prizes[member]
    for at in range(state.freed):
        if change.sites[change.freed[at]].group == NONE:
            forgone += graph.prizes[change.freed[at]]
    return before, forgone


@called
def span(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    """Kruskal's algorithm, on the true costs of the paths' edges and the new nodes' other edges."""
    state, forest = change.state[0], change.forest
    for at in range(forest.size[0]):
        if not tree.holds[forest.members[at]]:
            _offer_edges(graph, tree, change, forest.members[at], ant.traits[0].salt)
    apart = forest.size[0]
    while apart > 1 and not is_empty(change.offers):
        arc = graph.arcs[graph.forward[pop(change.offers)]]
        ends = part_of(tree, change, arc.tail), part_of(tree, change, arc.head)
        apart -= join(forest.parts, ends[0], ends[1], arc.edge)
        state.work += 12
    clear(change.offers)


@called
def _offer_edges(
    graph: SortedGraph, tree: DynamicTree, change: Change, node: int, salt: int
) -> None:
    """Equal costs come in random order, so that the search can wander among equal trees."""
    state = change.state[0]
    for number in range(graph.first[node], graph.first[node + 1]):
        arc = graph.arcs[number]
        if arc.cost > state.dearest:
            break
        if arc.edge != state.banned_edge and part_of(tree, change, arc.head) != NONE:
            push(change.offers, arc.edge, arc.cost * (1 - _ROUNDING * luck_of(salt, arc.edge)))
        state.work += 2


@called
def commit(graph: SortedGraph, tree: DynamicTree, change: Change) -> None:
    """The tree becomes what pruning has kept of the change."""
    for at in range(change.forest.size[0]):
        node = change.forest.members[at]
        part = change.forest.parts[node]
        if part.kept:
            tree.holds[node], tree.handle[0] = True, node
        if part.edge_kept:
            link(graph, tree, graph.forward[part.edge])
        while node != NONE and not part.kept:
            remove(graph, tree, node)
            node = change.sites[node].next


@called
def _undo(graph: SortedGraph, tree: DynamicTree, change: Change) -> None:
    for at in range(change.state[0].freed):
        tree.holds[change.freed[at]] = True
    for at in range(change.state[0].cut):
        link(graph, tree, change.cut[at])
