"""The special distance test: delete an edge that costs at least its ends' special distance.

A stretch of a path costs its edges and inner nodes, less the prizes inside it. The special distance
of two nodes is the least, over the paths between them, of the dearest stretch. Without the edge a
tree falls in two, and some stretch of any other path joins the parts again. Duin and Volgenant
(1989), Operations Research Letters 8; with prizes, Uchoa (2006), Operations Research Letters 34.
"""

import numpy as np

from tabuaco.kernels.arrays import AnyArray, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heap import Heap, clear, is_empty, new_heap, pop, push
from tabuaco.steiner.reductions.graph import NONE, ReducedGraph, delete_edge, is_present
from tabuaco.steiner.reductions.interface import Context

_ARCS_TRIED_PER_SOURCE = 100
# A node's label describes the best path to it that a search knows.
LABEL = np.dtype(
    [
        ("search", np.int64),  # the rest holds only during the search of this number, from 1
        ("dearest", np.float64),  # of its stretches
        ("last", np.float64),  # the dearest of those that end here
        ("first_arc", np.int64),  # of the path
        ("direct_arc", np.int64),  # from the source to here, if there still is one
        ("is_settled", np.bool_),
    ],
    align=True,
)


def apply(graph: ReducedGraph, context: Context) -> None:
    node_count = len(graph.prizes)
    labels = np.zeros(node_count, LABEL)
    context.limits.in_slices(_test_nodes, node_count, graph, new_heap(node_count), labels)


@compiled
def _test_nodes(
    source: int, most_work: int, graph: ReducedGraph, heap: Heap, labels: AnyArray
) -> tuple[int, int]:
    """Test all edges of each node from `source` on by one search. Return the next, and the work."""
    work = 0
    while source < len(labels) and work < most_work:
        search = source + 1
        bar_node(labels, source, search)
        dearest_edge = 0.0
        for arc in range(signed(graph.first[source]), signed(graph.first[source + 1])):
            if not is_present(graph, arc):
                continue
            label = labels[graph.head[arc]]
            cost = graph.costs[graph.edge[arc]]
            is_parallel = label.search == search
            if is_parallel:
                if cost >= label.dearest:
                    delete_edge(graph, signed(graph.edge[arc]))
                    continue
                delete_edge(graph, signed(graph.edge[label.direct_arc]))
            label.search = search
            label.is_settled = False
            label.first_arc = label.direct_arc = arc
            label.dearest = label.last = cost
            push(heap, graph.head[arc], cost)
            dearest_edge = max(dearest_edge, cost)
        work += 1 + search_paths(graph, dearest_edge, signed(_ARCS_TRIED_PER_SOURCE), heap, labels)
        source += 1
    return source, work


@called
def bar_node(labels: AnyArray, node: int, search: int) -> None:
    """Keep all paths of this search out of the node."""
    labels[node].search = search
    labels[node].direct_arc = NONE
    labels[node].is_settled = True


@called
def search_paths(
    graph: ReducedGraph, most_cost: float, most_arcs: int, heap: Heap, labels: AnyArray
) -> int:
    """Run Dijkstra's search by the dearest stretch, from the nodes in the heap.

    Delete each direct arc whose head is reached another way at no more than its cost. Follow no
    stretch dearer than `most_cost`. Return how many arcs were tried, which is about `most_arcs`.
    """
    tried = 0
    while tried < most_arcs and not is_empty(heap):
        node = pop(heap)
        here = labels[node]
        here.is_settled = True
        # A path over a deleted edge proves nothing: two edges could otherwise delete each other.
        starts_with_deleted_edge = here.first_arc != NONE and not is_present(graph, here.first_arc)
        if starts_with_deleted_edge:
            continue
        carried = max(here.last - graph.prizes[node], 0.0)
        # All the arcs of a hub, tried from each of its neighbours, would take quadratic time.
        first = signed(graph.first[node])
        end = min(first + most_arcs, signed(graph.first[node + 1]))
        for arc in range(first, end):
            tried += 1
            last = carried + graph.costs[graph.edge[arc]]
            if last > most_cost or not is_present(graph, arc):
                continue
            dearest = max(here.dearest, last)
            label = labels[graph.head[arc]]
            if label.search != here.search:
                label.search = here.search
                label.direct_arc = NONE
                label.is_settled = False
                label.dearest = np.inf
            elif label.direct_arc != NONE:
                direct_edge = signed(graph.edge[label.direct_arc])
                avoids_direct_edge = label.direct_arc != here.first_arc
                if avoids_direct_edge and dearest <= graph.costs[direct_edge]:
                    delete_edge(graph, direct_edge)
                    label.direct_arc = NONE
                    label.dearest = np.inf
            if dearest < label.dearest and not label.is_settled:
                label.dearest = dearest
                label.last = last
                label.first_arc = here.first_arc
                push(heap, graph.head[arc], dearest)
    clear(heap)
    return tried
