"""Join the parts of a change by short paths (Takahashi and Matsuyama's heuristic, 1980)."""

import numpy as np

from tabuaco.kernels.compiling import called, unsigned
from tabuaco.steiner.heap import clear, is_empty, pop, push
from tabuaco.steiner.heuristics.ant import TreeAnt, hashed_uniform, random_below, wants_prize
from tabuaco.steiner.heuristics.change import Change, add_node, part_of
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph

_WORK_PER_SETTLED_NODE = 12
_NO_WAVE_YET = 0
_BEFORE_ALL_WAVES = -1
# Each new path may bring the same large region a little nearer, which takes quadratic time. So once
# a wave has done the ant's `exact_work`, it relabels a node only at this share of its distance.
_LATE_RELABELLING_RATIO = 0.5


def work_of_pass(graph: SortedGraph) -> int:
    """Return the work of a wave that settles each node once."""
    return len(graph.arcs) + _WORK_PER_SETTLED_NODE * len(graph.prizes)


@called
def grow_paths(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    """Send out a wave from each part that is still loose, in random order."""
    state = change.state[0]
    parts = change.forest.members
    part_count = change.forest.size[0]  # the waves add further parts, which are never loose
    if state.trunk != NONE:
        change.sites[state.trunk].wave = _BEFORE_ALL_WAVES
    for place in range(part_count):
        drawn = place + random_below(ant.stream, part_count - place)
        parts[place], parts[drawn] = parts[drawn], parts[place]
        if change.sites[parts[place]].wave == _NO_WAVE_YET:
            state.wave += 1
            _take_in(change, parts[place])
            _spread_wave(graph, tree, change, ant)
            clear(change.frontier)


@called
def _spread_wave(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    """Run one Dijkstra search, which goes on from every path that it lays.

    It takes in loose parts and prizes that seem worth their distance. It ends at the trunk or at
    what an earlier wave has taken in, or once it has passed as many nodes as the horizon allows.
    """
    state = change.state[0]
    nodes_left = ant.traits[0].horizon
    goal_distance = np.inf
    exact_until = state.work + ant.traits[0].exact_work
    while nodes_left and not is_empty(change.frontier):
        node = pop(change.frontier)
        part = part_of(tree, change, node)
        if part == NONE:
            nodes_left -= 1
            if wants_prize(graph, ant, node, change.sites[node].distance):
                add_node(graph, change, node)
                part = node
                if not change.sites[node].is_freed:  # A new prize can pay for longer paths.
                    state.radius += graph.prizes[node]
        if part == NONE or change.sites[part].wave == state.wave:
            ratio = 1.0 if state.work < exact_until else _LATE_RELABELLING_RATIO
            goal_distance = _relax_arcs(graph, tree, change, ant, node, goal_distance, ratio)
            continue
        _lay_path(graph, tree, change, node)
        if change.sites[part].wave != _NO_WAVE_YET:
            return
        _take_in(change, part)


@called
def _relax_arcs(
    graph: SortedGraph,
    tree: DynamicTree,
    change: Change,
    ant: TreeAnt,
    node: int,
    goal_distance: float,
    relabelling_ratio: float,
) -> float:
    """Relax the node's arcs, and return the least known distance to where the wave will end."""
    state = change.state[0]
    traits = ant.traits[0]
    # These are read once, as the compiler cannot tell that the loop leaves them alone.
    wave = state.wave
    radius = state.radius
    noise = traits.noise
    noise_seed = traits.noise_seed
    has_node_costs = graph.has_node_costs
    here = change.sites[node].distance

    first = graph.first[node]
    end = unsigned(min(graph.first[node + 1], first + traits.breadth))
    work = _WORK_PER_SETTLED_NODE
    for number in range(first, end):
        arc = graph.arcs[number]
        work += 1
        if arc.cost > radius:  # The node's further arcs cost at least as much.
            break
        distance = here + ant.lengths[number] * (1 - noise * hashed_uniform(noise_seed, arc.edge))
        if has_node_costs and part_of(tree, change, arc.head) == NONE:
            distance += ant.node_lengths[arc.head] * (
                1 - noise * hashed_uniform(noise_seed, arc.head)
            )
        site = change.sites[arc.head]
        if distance > min(goal_distance, radius):
            continue
        if site.seen == wave and relabelling_ratio * site.distance <= distance:
            continue
        if arc.edge == state.banned_edge or arc.head == state.banned_node:
            continue
        part = part_of(tree, change, arc.head)
        is_in_unknown_piece = part == NONE and tree.holds[arc.head]
        if is_in_unknown_piece:  # A path to it might join a piece to itself.
            continue
        ends_wave = part != NONE and change.sites[part].wave != _NO_WAVE_YET
        if ends_wave:
            goal_distance = distance
        site.seen = wave
        site.distance = distance
        site.via = number
        push(change.frontier, arc.head, distance)
        work += 2
    state.work += work
    return goal_distance


@called
def _lay_path(graph: SortedGraph, tree: DynamicTree, change: Change, node: int) -> None:
    """Follow the wave back from the node: offer the path's edges, and take in its nodes."""
    state = change.state[0]
    while True:
        arc = graph.arcs[change.sites[node].via]
        push(change.offers, arc.edge, arc.cost)
        state.dearest = max(state.dearest, arc.cost)
        node = arc.tail
        if part_of(tree, change, node) != NONE:
            return
        add_node(graph, change, node)
        _take_in(change, node)


@called
def _take_in(change: Change, part: int) -> None:
    """Let the wave spread from all the part's nodes from now on."""
    wave = change.state[0].wave
    change.sites[part].wave = wave
    node = part
    while node != NONE:
        site = change.sites[node]
        site.seen = wave
        site.distance = 0.0
        push(change.frontier, node, 0.0)
        node = site.next
