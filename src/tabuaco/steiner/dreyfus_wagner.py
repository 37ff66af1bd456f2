"""The best tree of a tiny problem, by trying every set of its prizes.

    opt(S, v) = min over u and A in S of opt(A, u) + opt(S - A, u) + distance(u, v)

is the cost of the best tree that joins the set S to the node v. On full tables this takes less time
than setting up any other method. Dreyfus and Wagner (1971), Networks 1. The
distance is that of a path from v to u, which pays for the nodes that it enters, so the method is
valid for every kind of graph.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import Flags, Floats, Ints, frozen
from tabuaco.kernels.compiling import called, compiled, inlined
from tabuaco.steiner.bits import has_bit, next_subset, with_bit
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.problem import Kind, Tree, TreeProblem, prizes_with_root
from tabuaco.steiner.settings import SearchSettings
from tabuaco.steiner.subproblem import whole

_STEPS_PER_WORK = 30  # the innermost loops are vectorised, so their steps are cheap
_MOST_PRIZES_COUNTED = 30  # the work for more is out of reach anyway, and could overflow
_NO_EDGE = -1
_SETTLED = -1.0  # as a distance


def table_work(problem: TreeProblem) -> int:
    """Estimate the work of `best_tiny_tree`: the distances, the paths and the merges."""
    nodes = len(problem.prizes)
    prizes = min(int(np.count_nonzero(problem.prizes)), _MOST_PRIZES_COUNTED)
    steps_per_node = nodes * (nodes + 2**prizes / 2) + 3**prizes / 3
    return int(nodes * steps_per_node / _STEPS_PER_WORK)


def is_tiny(problem: TreeProblem, settings: SearchSettings, affordable_work: int = 0) -> bool:
    """Say whether full tables are the method for this problem."""
    allowed = max(affordable_work, settings.tables_free_work)
    return not problem.needs_roots and table_work(problem) <= min(
        allowed, settings.tables_most_work
    )


class _Tables(NamedTuple):
    """A set of prizes is an integer, with a bit for each place in the list of prized nodes."""

    direct_edge: Ints  # by two nodes: the cheapest edge from the second to the first, or _NO_EDGE
    direct_cost: Floats  # by two nodes: the cost of that way
    distance: Floats  # by two nodes: from the second to the first
    merged: Floats  # by set and node: as `opt`, for the trees that fork or end at the node
    opt: Floats  # by set and node
    pending_sets: Ints  # this and the next: a stack of the subtrees that are still to be traced
    pending_nodes: Ints
    path_edge: Ints  # by node: the edge by which the search for a path has reached it
    holds_node: Flags  # this and the next: the best tree
    holds_edge: Flags


def best_tiny_tree(problem: TreeProblem) -> Tree | None:
    """Find a best tree by full tables. Return None if no tree holds all terminals."""
    if problem.kind is Kind.PLAIN:
        return _best_marked_tree(problem, prizes_with_root(problem), problem.costs, problem.costs)
    placed = whole(problem).problem
    arcs = placed.arcs
    onward_costs = frozen(arcs.cost[arcs.forward])
    back_costs = frozen(arcs.cost[arcs.twin[arcs.forward]])
    tree = _best_marked_tree(placed, placed.prizes.copy(), onward_costs, back_costs)
    return span_and_prune(problem, tree.nodes) if tree else None


def _best_marked_tree(
    problem: TreeProblem, prizes: Floats, onward_costs: Floats, back_costs: Floats
) -> Tree | None:
    """Fill the tables. The costs are by edge: from its first end to its second, and back."""
    prized = prizes.nonzero()[0]
    if not len(prized):
        return span_and_prune(problem, np.zeros(1, np.int64))
    if problem.directed:  # Each tree is tried from its last prize.
        prized = np.append(prized[prized != problem.root], problem.root)
    node_count = len(prizes)
    set_count = 1 << (len(prized) - 1)  # the last prize is in no set: see `_solve`
    tables = _Tables(
        direct_edge=np.empty((node_count, node_count), np.int64),
        direct_cost=np.empty((node_count, node_count)),
        distance=np.empty((node_count, node_count)),
        merged=np.empty((set_count, node_count)),
        opt=np.empty((set_count, node_count)),
        pending_sets=np.empty(node_count + 1, np.int64),
        pending_nodes=np.empty(node_count + 1, np.int64),
        path_edge=np.empty(node_count, np.int64),
        holds_node=np.zeros(node_count, bool),
        holds_edge=np.zeros(len(problem.costs), bool),
    )
    value = _solve(problem.edges, onward_costs, back_costs, prizes, prized, tables)
    nodes = tables.holds_node.nonzero()[0]
    edges = tables.holds_edge.nonzero()[0]
    if len(edges) == len(nodes) - 1:
        return Tree(value, nodes, edges)
    # Either free edges have closed a cycle, or there is no tree and nothing is marked.
    return span_and_prune(problem, nodes)


@compiled
def _solve(
    edges: Ints,
    onward_costs: Floats,
    back_costs: Floats,
    prizes: Floats,
    prized: Ints,
    tables: _Tables,
) -> float:
    """Fill the tables, mark the best tree, and return its value.

    Each tree is tried once: as its last prize, which is the node v, and a set S of earlier ones.
    """
    _find_distances(edges, onward_costs, back_costs, tables)
    _fill(prized, tables)
    best = np.inf
    for last in range(len(prized)):
        for earlier in range(1 << last):
            value = tables.opt[earlier, prized[last]] if earlier else 0.0
            taken = with_bit(earlier, last)
            for prize in range(len(prized)):
                value += 0.0 if has_bit(taken, prize) else prizes[prized[prize]]
            # A set comes after its subsets, so a tie goes to the tree with more prizes.
            if value <= best:
                best = value
                tables.pending_sets[0] = earlier
                tables.pending_nodes[0] = prized[last]
    if best < np.inf:
        _trace(edges, tables)
    return float(best)


@called
def _find_distances(edges: Ints, onward_costs: Floats, back_costs: Floats, tables: _Tables) -> None:
    """Find the distances between all nodes, by Floyd and Warshall's algorithm."""
    distance = tables.distance
    node_count = len(distance)
    for one in range(node_count):
        for other in range(node_count):
            tables.direct_edge[one, other] = _NO_EDGE
            tables.direct_cost[one, other] = distance[one, other] = np.inf
        distance[one, one] = 0.0
    for edge in range(len(edges)):
        _note_arc(tables, edge, edges[edge, 0], edges[edge, 1], onward_costs[edge])
        _note_arc(tables, edge, edges[edge, 1], edges[edge, 0], back_costs[edge])
    for via in range(node_count):
        for node in range(node_count):
            if node != via:
                _relax_row(distance[node], distance[node, via], distance[via])


@called
def _note_arc(tables: _Tables, edge: int, tail: int, head: int, cost: float) -> None:
    if cost < tables.direct_cost[head, tail]:
        tables.direct_edge[head, tail] = edge
        tables.direct_cost[head, tail] = tables.distance[head, tail] = cost


@called
def _fill(prized: Ints, tables: _Tables) -> None:
    """Work out `merged` and `opt` for each set, after those of all its subsets."""
    merged = tables.merged
    opt = tables.opt
    node_count = len(tables.distance)
    next_single = 0  # the prize whose set of one comes next
    for chosen in range(1, len(opt)):
        for node in range(node_count):
            merged[chosen, node] = opt[chosen, node] = np.inf
        if chosen == 1 << next_single:
            merged[chosen, prized[next_single]] = 0.0
            next_single += 1
        part = next_subset(chosen, chosen)
        while part > chosen - part:  # The smaller parts would give the same splits again.
            of_both = merged[chosen]
            of_part = opt[part]
            of_rest = opt[chosen - part]
            for node in range(node_count):
                of_both[node] = _least(of_both[node], of_part[node] + of_rest[node])
            part = next_subset(part, chosen)
        for node in range(node_count):
            if merged[chosen, node] < opt[chosen, node]:
                _relax_row(opt[chosen], merged[chosen, node], tables.distance[node])


@called
def _relax_row(row: Floats, start: float, onward: Floats) -> None:
    """Lower each entry of the row to `start` plus the same entry of `onward`."""
    for node in range(len(row)):
        row[node] = _least(row[node], start + onward[node])


@inlined
def _least(entry: float, candidate: float) -> float:
    """Return the smaller number.

    Without the addition, LLVM would store the result only where it differs from the entry. A
    vector's masked store takes several times as long on some processors.
    """
    return min(entry, candidate) + 0.0


@called
def _trace(edges: Ints, tables: _Tables) -> None:
    """Mark the tree of the one pending set and node.

    The tables hold no choices. Each is found again as the sum that gave an entry, to the last bit.
    """
    merged = tables.merged
    opt = tables.opt
    pending = 1
    while pending:
        pending -= 1
        chosen = tables.pending_sets[pending]
        node = tables.pending_nodes[pending]
        tables.holds_node[node] = True
        if not chosen:
            continue
        fork = node
        while merged[chosen, fork] + tables.distance[fork, node] != opt[chosen, node]:
            fork = (fork + 1) % len(tables.distance)
        _mark_path(edges, tables, fork, node)
        part = next_subset(chosen, chosen)
        while part and opt[part, fork] + opt[chosen - part, fork] != merged[chosen, fork]:
            part = next_subset(part, chosen)
        if part:
            tables.pending_sets[pending] = part
            tables.pending_sets[pending + 1] = chosen - part
            tables.pending_nodes[pending] = tables.pending_nodes[pending + 1] = fork
            pending += 2


@called
def _mark_path(edges: Ints, tables: _Tables, source: int, target: int) -> None:
    """Mark a shortest path, by Dijkstra's search, whose paths have no cycle however they round."""
    distance = tables.opt[0]  # the empty set's row is spare
    for other in range(len(distance)):
        distance[other] = np.inf
    distance[source] = 0.0
    node = source
    while node != target:
        here = distance[node]
        distance[node] = _SETTLED
        for other in range(len(distance)):
            length = here + tables.direct_cost[node, other]
            if length < distance[other]:
                distance[other] = length
                tables.path_edge[other] = tables.direct_edge[node, other]
        node = target
        for other in range(len(distance)):
            if _SETTLED < distance[other] < distance[node]:
                node = other
    while node != source:
        edge = tables.path_edge[node]
        node = edges[edge, 0] + edges[edge, 1] - node  # the edge's other end
        tables.holds_node[node] = True
        tables.holds_edge[edge] = True
