"""Solve alone each part of a core that hangs from the rest by one node.

A tree either lacks that cut node and the whole part, or holds it and may as well hold the part's
best tree from there. So the part's other edges can go, and the degree tests then fold what is left
into the cut node. Branching on the whole core would multiply the parts' gaps instead.

The folding moves each part's value into the offset. So no amount counts in two parts, and the
tolerances of their proofs add up to that of one.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Ints, signed
from tabuaco.kernels.compiling import compiled
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.problem import NO_TREE, TreeProblem, new_problem
from tabuaco.steiner.reductions import reduce
from tabuaco.steiner.reductions.graph import delete_edges, editable, rebuilt
from tabuaco.steiner.subproblem import Subproblem

if TYPE_CHECKING:
    from tabuaco.steiner.main_loop import MainLoop

_UNSEEN = -1
_ROOTS_TRIED = 4
# The amounts from `lowest` on are those of a node together with all nodes below it in the search.
_VISIT = np.dtype(
    [
        ("place", np.int64),  # in the order of the depth-first search
        ("parent", np.int64),
        ("next_arc", np.int64),
        ("lowest", np.int64),  # the least place of any neighbour
        ("nodes", np.int64),
        ("arcs", np.int64),
    ]
)


class HangingPart(NamedTuple):
    cut_node: int
    nodes: Ints  # the others


class _Solving(NamedTuple):
    loop: MainLoop
    edges: Ints  # the part's, in the core


class Blocks:
    """Call `step` until `is_finished`. Then `sub` has no part left, and keeps a best tree."""

    def __init__(
        self, sub: Subproblem, search: SearchContext, new_loop: Callable[[TreeProblem], MainLoop]
    ) -> None:
        self.sub = sub
        self._search = search
        self._new_loop = new_loop
        self._waiting = outermost_parts(sub)
        self._solving: _Solving | None = None
        self._spare_edges: list[Ints] = []  # of the parts that are solved

    @property
    def is_finished(self) -> bool:
        return not (self._waiting or self._solving or self._spare_edges)

    def step(self) -> None:
        """Work on the smallest part. When all are solved, fold them in and look for more."""
        solving = self._solving
        if solving and not solving.loop.is_done:
            solving.loop.step()
        elif solving:
            self._spare_edges.append(np.delete(solving.edges, solving.loop.incumbent.tree.edges))
            self._solving = None
        elif self._waiting:
            problem = _problem_of(self._waiting.pop(), self.sub.problem)
            self._solving = _Solving(self._new_loop(problem), problem.origin)
            self._search.limits.spend(self.sub.size)
        else:
            self._fold()

    def _fold(self) -> None:
        search = self._search
        graph = editable(self.sub)
        delete_edges(graph, np.concatenate([NO_TREE.edges, *self._spare_edges]))
        quick_tests = [test for test in search.reductions if not test.is_thorough]
        self.sub, _ = reduce(rebuilt(graph, self.sub), quick_tests, search.limits, search.settings)
        self._spare_edges = []
        self._waiting = outermost_parts(self.sub)


def outermost_parts(sub: Subproblem) -> list[HangingPart]:
    """List the parts that have a cycle and hold no other such part, largest first.

    None has more than half of the nodes, because trees of a part reach the incumbent only once it
    is solved. Any terminal may be the root, and the one that leaves most to the parts is chosen.
    """
    terminals = sub.terminals
    roots = terminals[:: len(terminals) // _ROOTS_TRIED + 1]
    choices = [_parts_from(sub.problem, int(root)) for root in roots]
    parts = max(choices, key=lambda parts: sum(len(part.nodes) for part in parts), default=[])
    return sorted(parts, key=lambda part: -len(part.nodes))


def _parts_from(problem: TreeProblem, root: int) -> list[HangingPart]:
    """Find the outermost parts by Hopcroft and Tarjan's depth-first search for cut nodes."""
    node_count = len(problem.prizes)
    visits = np.empty(node_count, _VISIT)
    visits["place"] = _UNSEEN
    order = np.empty(node_count, np.int64)
    order = order[: _search_depth_first(problem.arcs, root, visits, order)]
    tops = visits[order[1:]]
    hangs_from_parent = tops["lowest"] >= visits["place"][tops["parent"]]
    # A tree that hangs by one edge has two arcs for each node, less that out of the cut node.
    has_cycle = tops["arcs"] >= 2 * tops["nodes"]
    is_small = 2 * tops["nodes"] <= node_count
    tops = tops[hangs_from_parent & has_cycle & is_small]
    ends = tops["place"] + tops["nodes"]
    is_outermost = np.append(tops["place"][1:], node_count) >= ends
    return [
        HangingPart(int(top["parent"]), order[top["place"] : end])
        for top, end, is_kept in zip(tops, ends, is_outermost, strict=False)
        if is_kept
    ]


@compiled
def _search_depth_first(arcs: Arcs, root: int, visits: AnyArray, order: Ints) -> int:
    """Fill in the visits of the nodes that the root reaches, list those, and count them."""
    count = 0
    node = root
    visits[root].parent = _UNSEEN
    while node != _UNSEEN:
        visit = visits[node]
        if visit.place == _UNSEEN:
            visit.place = visit.lowest = count
            visit.next_arc = arcs.first[node]
            visit.nodes = 1
            visit.arcs = signed(arcs.first[node + 1]) - visit.next_arc
            order[count] = node
            count += 1
        if visit.next_arc < arcs.first[node + 1]:
            head = signed(arcs.head[visit.next_arc])
            visit.next_arc += 1
            if visits[head].place == _UNSEEN:
                visits[head].parent = node
                node = head
            else:
                visit.lowest = min(visit.lowest, visits[head].place)
            continue
        node = visit.parent
        if node != _UNSEEN:
            visits[node].lowest = min(visits[node].lowest, visit.lowest)
            visits[node].nodes += visit.nodes
            visits[node].arcs += visit.arcs
    return count


def _problem_of(part: HangingPart, core: TreeProblem) -> TreeProblem:
    """Cut a part out, with the cut node as its root. The edges' origins are those in the core."""
    nodes = np.append(part.cut_node, part.nodes)
    new_number = np.full(len(core.prizes), _UNSEEN)
    new_number[nodes] = np.arange(len(nodes))
    edges = np.flatnonzero((new_number[core.edges] != _UNSEEN).all(axis=1))
    node_costs = None
    if core.node_costs is not None:
        node_costs = np.append(0.0, core.node_costs[part.nodes])
    return new_problem(
        edges=new_number[core.edges[edges]],
        costs=core.costs[edges],
        prizes=np.append(0.0, core.prizes[part.nodes]),
        root=0,
        origin=edges,
        node_costs=node_costs,
    )
