"""Join the parts of a change by short paths (Takahashi and Matsuyama's heuristic, 1980)."""

import numpy as np

from tabuaco.kernels.compiling import called, unsigned
from tabuaco.steiner.heap import clear, is_empty, pop, push
from tabuaco.steiner.heuristics.ant import TreeAnt, luck_of, pick, wants
from tabuaco.steiner.heuristics.change import Change, add_node, part_of
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree
from tabuaco.steiner.heuristics.graph import NONE, SortedGraph

_SETTLING = 12  # a node's way through the heap takes about as long as a look at this many arcs
# Each new path may bring the same large region a little nearer, which takes quadratic time. After
# this much work, and so many passes over the graph, a wave relabels only at half the distance.
_PATIENCE, _PASSES = 50_000_000, 40


@called
def grow(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    """Each loose part in turn, in random order, sends out a wave."""
    state, members, loose = change.state[0], change.forest.members, change.forest.size[0]
    if state.trunk != NONE:
        change.sites[state.trunk].wave = -1
    for at in range(loose):
        chosen = at + pick(ant.stream, loose - at)
        members[at], members[chosen] = members[chosen], members[at]
        if not change.sites[members[at]].wave:
            state.wave += 1
            _take_in(change, members[at])
            _spread(graph, tree, change, ant)
            clear(change.frontier)


@called
def _spread(graph: SortedGraph, tree: DynamicTree, change: Change, ant: TreeAnt) -> None:
    """One Dijkstra search, which goes on from every path that it lays.

    It takes in loose parts and prizes that seem worth their distance. It ends at the trunk or at
    what an earlier wave has taken in, or once it has passed as many nodes as the horizon allows.
    """
    state, goal, horizon = change.state[0], np.inf, ant.traits[0].horizon
    patience = state.work + _PATIENCE + _PASSES * (len(graph.arcs) + _SETTLING * len(graph.prizes))
    while horizon and not is_empty(change.frontier):
        node = pop(change.frontier)
        part, distance = part_of(tree, change, node), change.sites[node].distance
        if part == NONE:
            horizon -= 1
            if wants(graph, ant, node, distance):
                add_node(graph, change, node)
                state.radius += 0.0 if change.sites[node].freed else graph.prizes[node]
                part = node
        if part == NONE or change.sites[part].wave == state.wave:
            gain = 1.0 if state.work < patience else 0.5
            goal = _look_around(graph, tree, change, ant, node, goal, gain)
            continue
        _lay_path(graph, tree, change, node)
        if change.sites[part].wave:
            return
        _take_in(change, part)


@called
def _look_around(
    graph: SortedGraph,
    tree: DynamicTree,
    change: Change,
    ant: TreeAnt,
    node: int,
    goal: float,
    gain: float,
) -> float:
    """Relax the node's arcs. `goal` is the least known distance to where the wave will end."""
    state, traits, here = change.state[0], ant.traits[0], change.sites[node].distance
    wave, radius, salt, jitter = state.wave, state.radius, traits.salt, traits.jitter
    first, work = graph.first[node], _SETTLING
    for number in range(first, unsigned(min(graph.first[node + 1], first + traits.breadth))):
        arc = graph.arcs[number]
        work += 1
        if arc.cost > radius:
            break
        distance = here + ant.lengths[number] * (1 - jitter * luck_of(salt, arc.edge))
        site = change.sites[arc.head]
        if distance > min(goal, radius) or (site.seen == wave and gain * site.distance <= distance):
            continue
        if arc.edge == state.banned_edge or arc.head == state.banned_node:
            continue
        part = part_of(tree, change, arc.head)
        if part == NONE and tree.holds[arc.head]:  # beyond the horizon, in an unknown piece
            continue
        if part != NONE and change.sites[part].wave:
            goal = distance
        site.seen, site.distance, site.via = wave, distance, number
        push(change.frontier, arc.head, distance)
        work += 2
    state.work += work
    return goal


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
    """The wave spreads from all the part's nodes from now on."""
    wave, node = change.state[0].wave, part
    change.sites[part].wave = wave
    while node != NONE:
        site = change.sites[node]
        site.seen, site.distance = wave, 0.0
        push(change.frontier, node, 0.0)
        node = site.next
