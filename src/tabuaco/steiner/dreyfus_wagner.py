"""The best tree of a tiny problem, by trying every set of its prizes.

    opt(S, v) = min over u and A in S of opt(A, u) + opt(S - A, u) + distance(u, v)

is the cost of the best tree that joins the set S to the node v. On full tables this takes less time
than setting up any other method. Dreyfus and Wagner (1971), Networks 1.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Floats, Ints
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.problem import Tree, TreeProblem, prizes_with_root

_STEPS_PER_WORK = 30
_ALWAYS_TINY, _NEVER_TINY = 100_000, 15_000_000  # work; the kernel cannot be stopped halfway


def table_work(problem: TreeProblem) -> int:
    nodes, prizes = len(problem.prizes), min(int(np.count_nonzero(problem.prizes)), 30)
    return int(nodes * (nodes * (nodes + 2**prizes / 2) + 3**prizes / 3) / _STEPS_PER_WORK)


def is_tiny(problem: TreeProblem, affordable_work: int = 0) -> bool:
    return table_work(problem) <= min(max(affordable_work, _ALWAYS_TINY), _NEVER_TINY)


class _Tables(NamedTuple):
    """Sets of prizes are bits."""

    direct: Ints  # by two nodes: the cheapest edge between them, or -1
    distance: Floats
    merged: Floats  # by set and node: as `opt`, for the trees that fork or end at the node
    opt: Floats
    stack: Ints  # rows of a set and a node; then a column for a search's edges
    holds: Flags  # the best tree's nodes, and numbered on from them its edges


def best_tiny_tree(problem: TreeProblem) -> Tree | None:
    """None if no tree holds all terminals."""
    prizes = prizes_with_root(problem)
    count, prized = len(prizes), prizes.nonzero()[0]
    if not len(prized):
        return span_and_prune(problem, np.zeros(1, np.int64))
    by_pair, by_set = (count, count), (1 << (len(prized) - 1), count)
    tables = _Tables(
        direct=np.empty(by_pair, np.int64),
        distance=np.empty(by_pair),
        merged=np.empty(by_set),
        opt=np.empty(by_set),
        stack=np.empty((count + 1, 3), np.int64),
        holds=np.zeros(count + len(problem.costs), bool),
    )
    value = _solve(problem.edges, problem.costs, prizes, prized, tables)
    nodes, edges = tables.holds[:count].nonzero()[0], tables.holds[count:].nonzero()[0]
    if len(edges) == len(nodes) - 1:
        return Tree(value, nodes, edges)
    return span_and_prune(problem, nodes)  # free edges have closed a cycle


@compiled
def _solve(edges: Ints, costs: Floats, prizes: Floats, prized: Ints, tables: _Tables) -> float:
    """A tree is its last prize, as the node v, and a set of earlier ones."""
    _find_distances(edges, costs, tables)
    _fill(prized, tables)
    best = np.inf
    for last in range(len(prized)):
        for chosen in range(1 << last):
            value = tables.opt[chosen, prized[last]] if chosen else 0.0
            for prize in range(len(prized)):
                value += 0.0 if (chosen | 1 << last) >> prize & 1 else prizes[prized[prize]]
            if value < best:
                best, tables.stack[0, 0], tables.stack[0, 1] = value, chosen, prized[last]
    if best < np.inf:
        _trace(edges, costs, tables)
    return float(best)


@called
def _find_distances(edges: Ints, costs: Floats, tables: _Tables) -> None:
    """Floyd and Warshall's algorithm."""
    direct, distance, nodes = tables.direct, tables.distance, len(tables.direct)
    for one in range(nodes):
        for other in range(nodes):
            direct[one, other], distance[one, other] = -1, 0.0 if one == other else np.inf
    for edge in range(len(costs)):
        one, other = edges[edge, 0], edges[edge, 1]
        if costs[edge] < distance[one, other]:
            direct[one, other] = direct[other, one] = edge
            distance[one, other] = distance[other, one] = costs[edge]
    for via in range(nodes):
        for node in range(nodes):
            if node != via:
                _lower(distance[node], distance[node, via], distance[via])


@called
def _fill(prized: Ints, tables: _Tables) -> None:
    merged, opt, nodes, singles = tables.merged, tables.opt, len(tables.direct), 0
    for chosen in range(1, len(opt)):
        for node in range(nodes):
            merged[chosen, node] = opt[chosen, node] = np.inf
        if chosen == 1 << singles:
            merged[chosen, prized[singles]] = 0.0
            singles += 1
        part = (chosen - 1) & chosen
        while part > chosen ^ part:
            whole, left, right = merged[chosen], opt[part], opt[chosen ^ part]
            for node in range(nodes):
                whole[node] = min(whole[node], left[node] + right[node])
            part = (part - 1) & chosen
        for node in range(nodes):
            if merged[chosen, node] < opt[chosen, node]:
                _lower(opt[chosen], merged[chosen, node], tables.distance[node])


@called
def _lower(row: Floats, start: float, onward: Floats) -> None:
    for node in range(len(row)):
        row[node] = min(row[node], start + onward[node])


@called
def _trace(edges: Ints, costs: Floats, tables: _Tables) -> None:
    """Mark the tree of the set and the node in the stack's first row."""
    merged, opt, stack, depth = tables.merged, tables.opt, tables.stack, 1
    while depth:
        depth -= 1
        chosen, node = stack[depth, 0], stack[depth, 1]
        tables.holds[node], fork = True, node
        if not chosen:
            continue
        while merged[chosen, fork] + tables.distance[fork, node] != opt[chosen, node]:
            fork = (fork + 1) % len(tables.direct)
        _mark_path(edges, costs, tables, fork, node)
        part = chosen & (chosen - 1)
        while part and opt[part, fork] + opt[chosen ^ part, fork] != merged[chosen, fork]:
            part = (part - 1) & chosen
        if part:
            stack[depth, 0], stack[depth + 1, 0] = part, chosen ^ part
            stack[depth, 1] = stack[depth + 1, 1] = fork
            depth += 2


@called
def _mark_path(edges: Ints, costs: Floats, tables: _Tables, source: int, target: int) -> None:
    """By Dijkstra's search, whose paths have no cycle however they round."""
    reach, via = tables.opt[0], tables.stack[:, 2]  # the empty set's row is spare; settled is -1
    for other in range(len(reach)):
        reach[other] = np.inf
    node, reach[source] = source, 0.0
    while node != target:
        here, reach[node], nearest = reach[node], -1.0, target
        for other in range(len(reach)):
            edge = tables.direct[node, other]
            if edge >= 0 and here + costs[edge] < reach[other]:
                reach[other], via[other] = here + costs[edge], edge
        for other in range(len(reach)):
            nearest = other if 0 <= reach[other] < reach[nearest] else nearest
        node = nearest
    while node != source:
        edge = via[node]
        node = edges[edge, 0] + edges[edge, 1] - node
        tables.holds[node] = tables.holds[len(reach) + edge] = True
