"""The special distance test: delete an edge that costs at least its ends' special distance.

A stretch of a path costs its edges less the prizes inside it. The special distance of two nodes
is the least, over the paths between them, of the dearest stretch. Without the edge a tree falls in
two, and some stretch of any other path joins the parts again. Duin and Volgenant (1989),
Operations Research Letters 8; with prizes, Uchoa (2006), Operations Research Letters 34.
"""

import numpy as np

from tabuaco.kernels.arrays import AnyArray, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heap import Heap, clear, is_empty, new_heap, pop, push
from tabuaco.steiner.reductions.graph import NONE, ReducedGraph, delete_edge, is_there
from tabuaco.steiner.reductions.interface import Context

REACH = 100  # about so many arcs are tried from each node
# By node: the best path to it that a search knows.
LABEL = np.dtype(
    [
        ("search", np.int64),  # the rest holds only during the search of this number, from 1
        ("dearest", np.float64),  # of its stretches
        ("last", np.float64),  # the dearest of those that end here
        ("first_arc", np.int64),
        ("direct_arc", np.int64),  # from the source to here, if there still is one
        ("settled", np.bool_),
    ],
    align=True,
)


def apply(graph: ReducedGraph, context: Context) -> None:
    nodes = len(graph.prizes)
    context.limits.in_slices(_test_nodes, nodes, graph, new_heap(nodes), np.zeros(nodes, LABEL))


@compiled
def _test_nodes(
    source: int, most_work: int, graph: ReducedGraph, heap: Heap, labels: AnyArray
) -> tuple[int, int]:
    work = 0
    while source < len(labels) and work < most_work:
        longest = 0.0
        bar(labels, source, source + 1)
        for arc in range(signed(graph.first[source]), signed(graph.first[source + 1])):
            label, cost = labels[graph.head[arc]], graph.costs[graph.edge[arc]]
            if not is_there(graph, arc):
                continue
            if label.search == source + 1:  # a parallel edge
                dearer = arc if cost >= label.dearest else label.direct_arc
                delete_edge(graph, signed(graph.edge[dearer]))
                if dearer == arc:
                    continue
            label.search, label.settled, longest = source + 1, False, max(longest, cost)
            label.first_arc = label.direct_arc = arc
            label.dearest = label.last = cost
            push(heap, graph.head[arc], cost)
        work += 1 + spread(graph, longest, REACH, heap, labels)
        source += 1
    return source, work


@called
def bar(labels: AnyArray, node: int, search: int) -> None:
    """No path of this search enters the node."""
    labels[node].search, labels[node].direct_arc, labels[node].settled = search, NONE, True


@called
def spread(graph: ReducedGraph, longest: float, reach: int, heap: Heap, labels: AnyArray) -> int:
    """Dijkstra's search by the dearest stretch, up to `longest`. Return the arcs tried."""
    tried = 0
    while tried < reach and not is_empty(heap):
        node = pop(heap)
        here, first = labels[node], signed(graph.first[node])
        here.settled = True
        if here.first_arc != NONE and not is_there(graph, here.first_arc):
            continue
        carried = max(here.last - graph.prizes[node], 0.0)
        # All the arcs of a hub, tried from each of its neighbours, would take quadratic time.
        for arc in range(first, min(first + reach, signed(graph.first[node + 1]))):
            tried += 1
            last = carried + graph.costs[graph.edge[arc]]
            if last > longest or not is_there(graph, arc):
                continue
            label, dearest = labels[graph.head[arc]], max(here.dearest, last)
            if label.search != here.search:
                label.search, label.direct_arc, label.settled = here.search, NONE, False
                label.dearest = np.inf
            elif label.direct_arc != NONE and label.direct_arc != here.first_arc:
                edge = signed(graph.edge[label.direct_arc])
                if dearest <= graph.costs[edge]:
                    delete_edge(graph, edge)
                    label.direct_arc, label.dearest = NONE, np.inf
            if dearest < label.dearest and not label.settled:
                label.dearest, label.last, label.first_arc = dearest, last, here.first_arc
                push(heap, graph.head[arc], dearest)
    clear(heap)
    return tried
