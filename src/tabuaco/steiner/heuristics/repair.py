"""Make one tree of a cut one again, and keep the result unless it is worse."""

import numpy as np

from tabuaco.kernels.compiling import called
from tabuaco.steiner.heap import clear, is_empty, pop, push
from tabuaco.steiner.heuristics.ant import TreeAnt, hashed_uniform, wants_prize
from tabuaco.steiner.heuristics.change import Change, add_node, part_of, trim_stumps
from tabuaco.steiner.heuristics.construction import grow_paths
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree, link, remove_node
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph
from tabuaco.steiner.heuristics.pieces import find_pieces
from tabuaco.steiner.heuristics.pruning import join, prune
from tabuaco.steiner.problem import STRICTLY_BELOW, VALUE_TOLERANCE

_WORK_PER_REPAIR = 50  # that of a move which touches next to nothing


@called
def repair(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    """Rejoin the pieces by new paths, span and prune them, and then commit or undo the change."""
    state = change.state[0]
    traits = ant.traits[0]
    state.work += _WORK_PER_REPAIR
    trim_stumps(graph, tree, change)
    if find_pieces(graph, tree, change, traits.horizon):
        _add_loose_nodes(graph, change, ant)
        grow_paths(graph, tree, change, ant)
        acceptable, prizes_lost = _old_value_and_losses(graph, tree, change)
        span_parts(graph, tree, change, ant)
        new_value = prune(change.forest, graph.costs) + prizes_lost
        if state.temperature:
            # Metropolis's rule accepts a loss up to an exponentially distributed amount.
            draw = hashed_uniform(traits.noise_seed, tree.any_node[0])
            acceptable -= state.temperature * np.log(1 - draw)
        if new_value < np.inf and not is_better(acceptable, new_value):
            commit(graph, tree, change)
            return
    _undo(graph, tree, change)


@called
def is_better(value: float, other: float) -> bool:
    """Say whether a value is lower than another by more than rounding."""
    return value < other * STRICTLY_BELOW


@called
def _add_loose_nodes(graph: SortedGraph, change: Change, ant: TreeAnt) -> None:
    """Make parts of the freed prizes that the ant wants back, and of the node to be inserted."""
    state = change.state[0]
    for place in range(state.freed_count):
        node = change.freed[place]
        if node != state.banned_node and wants_prize(graph, ant, node, 0.0):
            add_node(graph, change, node)
    if state.wanted_node != NONE:
        add_node(graph, change, state.wanted_node)


@called
def _old_value_and_losses(
    graph: SortedGraph, tree: DynamicTree, change: Change
) -> tuple[float, float]:
    """Return the old tree's value within the change, and its prizes that no part has regained."""
    state = change.state[0]
    forest = change.forest
    old_value = 0.0
    for place in range(state.cut_count):
        old_value += graph.arcs[change.cut[place]].cost
    for place in range(forest.size[0]):
        member = forest.members[place]
        if tree.holds[member]:
            old_value += forest.parts[member].value_if_held
        elif not change.sites[member].is_freed:
            old_value += graph.prizes[member]
    prizes_lost = 0.0
    for place in range(state.freed_count):
        node = change.freed[place]
        old_value += graph.node_costs[node]
        if change.sites[node].group == NONE:
            prizes_lost += graph.prizes[node]
    return old_value, prizes_lost


@called
def span_parts(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    """Run Kruskal's algorithm on the true costs of the paths' edges and the new nodes' others."""
    forest = change.forest
    for place in range(forest.size[0]):
        member = forest.members[place]
        if not tree.holds[member]:
            _offer_edges(graph, tree, change, member, ant.traits[0].noise_seed)
    components = forest.size[0]
    while components > 1 and not is_empty(change.offers):
        arc = graph.arcs[graph.forward[pop(change.offers)]]
        one = part_of(tree, change, arc.tail)
        other = part_of(tree, change, arc.head)
        if join(forest.parts, one, other, arc.edge):
            components -= 1
        change.state[0].work += 12
    clear(change.offers)


@called
def _offer_edges(
    graph: SortedGraph, tree: DynamicTree, change: Change, node: int, noise_seed: int
) -> None:
    """Offer the node's edges to other parts, unless they cost more than any edge of the paths.

    Equal costs come in random order, so that the search can wander among equal trees.
    """
    state = change.state[0]
    for number in range(graph.first[node], graph.first[node + 1]):
        arc = graph.arcs[number]
        if arc.cost > state.dearest:
            break
        if arc.edge != state.banned_edge and part_of(tree, change, arc.head) != NONE:
            tie_break = VALUE_TOLERANCE * hashed_uniform(noise_seed, arc.edge)
            push(change.offers, arc.edge, arc.cost * (1 - tie_break))
        state.work += 2


@called
def commit(graph: SortedGraph, tree: DynamicTree, change: Change) -> None:
    """Turn the tree into what pruning has kept of the change."""
    for place in range(change.forest.size[0]):
        node = change.forest.members[place]
        part = change.forest.parts[node]
        if part.is_edge_kept:
            link(graph, tree, graph.forward[part.edge])
        if part.is_kept:
            tree.holds[node] = True
            tree.any_node[0] = node
        else:
            while node != NONE:
                remove_node(graph, tree, node)
                node = change.sites[node].next


@called
def _undo(graph: SortedGraph, tree: DynamicTree, change: Change) -> None:
    """Put back the nodes that were freed and the edges that were cut."""
    state = change.state[0]
    for place in range(state.freed_count):
        tree.holds[change.freed[place]] = True
    for place in range(state.cut_count):
        link(graph, tree, change.cut[place])
