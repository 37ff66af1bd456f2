"""How an ant picks an edge and crosses it. Every built-in solver walks with this code."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Floats, Indices
from tabuaco.kernels.compiling import inlined, unsigned
from tabuaco.kernels.random_stream import Stream, new_stream, uniform
from tabuaco.solvers.walking.trail import Trails

NO_ARC = 2**32 - 1
MIN_WEIGHT = 0.01
HOMEWARD_FACTOR = 0.5
HUB_DEGREE = 256


class Ant(NamedTuple):
    """The ant's stack is its loop-free path home. Level 0 is the nest."""

    homeward: Indices  # by level: the arc that leads one level back
    cost: Floats  # by level: the cost of the path from the nest
    off_stack: Floats  # by node: 0 if it is on the stack below the ant, else 1
    cdf: Floats  # by exit of the ant's node: the running sum of weights
    route: Indices  # the arcs crossed in this sortie
    stream: Stream


class View(NamedTuple):
    """What one nest's ant senses. Evaporation waits for the sortie's end, so the scales hold."""

    attraction: Floats  # by arc
    repulsion: Floats
    half_attraction_scale: float
    half_repulsion_scale: float


def new_ant(node_count: int, max_degree: int, max_steps: int, seed: int) -> Ant:
    levels = min(max_steps, node_count) + 2
    homeward = np.full(levels, NO_ARC, np.uint32)
    return Ant(
        homeward=homeward,
        cost=np.zeros(levels),
        off_stack=np.ones(node_count),
        cdf=np.empty(max_degree),
        route=np.empty(max_steps, np.uint32),
        stream=new_stream(seed),
    )


@inlined
def view_of(trails: Trails, lane: int) -> View:
    attraction, repulsion = trails
    return View(
        attraction.stored[lane],
        repulsion.stored[lane],
        attraction.state[0].scale / 2,
        repulsion.state[0].scale / 2,
    )


@inlined
def edge_weight(arcs: Arcs, view: View, ant: Ant, home: int, arc: int) -> float:
    """p = clip((1 + a + r) / 2, 0.01, 1), with attraction a and repulsion r as the ant sees them.

    With `stack_factor`, this is our reconstruction of the paper's eq. 15, fitted to its Table 3.7.
    """
    half_a = view.attraction[arc] * view.half_attraction_scale
    half_r = view.repulsion[arc] * view.half_repulsion_scale
    weight: float = min(max(0.5 + half_a + half_r, MIN_WEIGHT), 1.0)
    return weight * stack_factor(arcs, ant, home, arc)


@inlined
def stack_factor(arcs: Arcs, ant: Ant, home: int, arc: int) -> float:
    """One half for the homeward edge, 0 for any other edge to a node on the stack, else 1."""
    return float(ant.off_stack[arcs.head[arc]] + HOMEWARD_FACTOR * (arc == home))


@inlined
def weigh_edges(arcs: Arcs, view: View, ant: Ant, node: int, home: int) -> float:
    """Fill `ant.cdf` for the exits of `node`, and return their total weight."""
    first = arc = arcs.first[node]
    total = 0.0
    while arcs.tail[arc] == node:  # LLVM would unroll a counted loop, at a loss on so few arcs
        total += edge_weight(arcs, view, ant, home, arc)
        ant.cdf[unsigned(arc - first)] = total
        arc = unsigned(arc + 1)
    return total


@inlined
def choose_edge(cdf: Floats, degree: int, total: float, draw: float) -> int:
    """The exit on which a uniform `draw` falls. One of weight 0 has no width to fall on."""
    point = draw * total
    passed = 0
    for place in range(degree - 1):  # counting beats a search: there is no branch to mispredict
        passed += cdf[place] <= point
    return passed


@inlined
def next_arc(arcs: Arcs, view: View, ant: Ant, node: int, home: int) -> int:
    first = arcs.first[node]
    degree = unsigned(arcs.first[node + 1] - first)
    if degree > HUB_DEGREE:
        # Rejection sampling gives each exit the same chance as the CDF does, without weighing all.
        for _ in range(degree):
            arc = unsigned(first + unsigned(uniform(ant.stream) * degree))
            if uniform(ant.stream) < edge_weight(arcs, view, ant, home, arc):
                return arc
    total = weigh_edges(arcs, view, ant, node, home)
    return unsigned(first + choose_edge(ant.cdf, degree, total, uniform(ant.stream)))


@inlined
def cross(arcs: Arcs, ant: Ant, node: int, level: int, arc: int) -> int:
    """Leave `node` by `arc`, and return the new level: homeward pops, any other arc pushes."""
    back = arc == ant.homeward[level]
    ant.off_stack[node] = back
    # On the way back these two writes land above the stack and do no harm.
    ant.homeward[level + 1] = arcs.twin[arc]
    ant.cost[level + 1] = ant.cost[level] + arcs.cost[arc]
    return unsigned(level + 1 - 2 * back)


@inlined
def go_home(arcs: Arcs, ant: Ant, node: int, level: int) -> None:
    ant.off_stack[node] = 1
    for below in range(1, level + 1):
        ant.off_stack[arcs.head[ant.homeward[below]]] = 1
