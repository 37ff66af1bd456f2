"""Ants for a directed graph, which the tree ants' moves do not suit.

An ant grows a tree from the root by shortest paths (Takahashi and Matsuyama, 1980). It sees a blend
of the guide and the true costs, with noise, and the edges of the best tree seem shorter to it. Its
nodes are then spanned and pruned on the true costs.
"""

import numpy as np

from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import Flags, Floats, Ints, signed
from tabuaco.kernels.compiling import called, compiled
from tabuaco.steiner.heap import Heap, is_empty, new_heap, pop, push
from tabuaco.steiner.heuristics.pruning import span_and_prune
from tabuaco.steiner.problem import NO_TREE, TreeProblem, tree_of

_LEAST_WEIGHT_OF_TRUE_COSTS = 0.002  # beside the guide
_MOST_NOISE = 0.6
_MOST_ATTRACTION = 0.9
_WORK_PER_ARC_IN_PYTHON = 6
_WORK_PER_SETTLED_NODE = 12
_WORK_PER_ANT = 10_000
# Each new path may bring the same large region a little nearer, which takes quadratic time. So
# after this many passes over the graph, an ant relabels a node only at this share of its distance.
_EXACT_PASSES = 10
_LATE_RELABELLING_RATIO = 0.5


class DirectedColony:
    """A colony at work on one rooted, directed problem. It is used as a `TreeColony` is."""

    def __init__(self, problem: TreeProblem, seed: int) -> None:
        self.work = 0
        self.best = tree_of(problem, np.array([problem.root]), NO_TREE.edges)
        self._problem = problem
        self._random = np.random.default_rng(seed)
        self._guide = problem.costs  # by edge
        self._is_first_to_follow = True

    def follow(self, guide: Floats) -> None:
        """Blend these costs, which are by arc, with the true ones from now on."""
        self._guide = guide[self._problem.arcs.forward]
        self._is_first_to_follow = True

    def advance(self, work: int) -> None:
        """Do about this much more work. An ant that has set out always finishes its tree."""
        until = self.work + work
        while self.work < until:
            tree = span_and_prune(self._problem, self._nodes_of_next_ant())
            if tree and tree.value <= self.best.value:
                self.best = tree

    def _nodes_of_next_ant(self) -> Ints:
        """Send out one ant. The first with a new guide keeps to that, and fetches every prize."""
        problem = self._problem
        if self._is_first_to_follow:
            self._is_first_to_follow = False
            by_edge = self._guide + _LEAST_WEIGHT_OF_TRUE_COSTS * problem.costs
            prize_threshold = 0.0
        else:
            by_edge = self._random_lengths()
            prize_threshold = self._random.random() ** 2
        lengths = np.full(len(problem.arcs.cost), np.inf)
        lengths[problem.arcs.forward] = by_edge

        node_count = len(problem.prizes)
        holds = np.arange(node_count) == problem.root
        self.work += _WORK_PER_ANT + _WORK_PER_ARC_IN_PYTHON * len(lengths)
        self.work += _grow(
            problem.arcs,
            lengths,
            problem.prizes,
            prize_threshold,
            holds,
            np.where(holds, 0.0, np.inf),
            np.empty(node_count, np.int64),
            new_heap(node_count),
        )
        return np.flatnonzero(holds)

    def _random_lengths(self) -> Floats:
        """Draw the lengths that one ant sees, by edge."""
        random = self._random
        costs = self._problem.costs
        true_weight = _LEAST_WEIGHT_OF_TRUE_COSTS ** random.random()
        lengths: Floats = true_weight * costs + (1 - true_weight) * self._guide
        lengths *= 1 - _MOST_NOISE * random.random() ** 2 * random.random(len(costs))
        attraction = _MOST_ATTRACTION * random.random()
        lengths[self.best.edges] *= 1 - attraction * random.random(len(self.best.edges))
        return lengths


@compiled
def _grow(
    arcs: Arcs,
    lengths: Floats,
    prizes: Floats,
    prize_threshold: float,
    holds: Flags,
    distance: Floats,
    via: Ints,
    heap: Heap,
) -> int:
    """Run one Dijkstra search from the held nodes, which goes on from every path that it lays.

    It fetches each prize of at least `prize_threshold` times its distance. Return the work.
    """
    for node in range(len(holds)):
        if holds[node]:
            push(heap, node, 0.0)
    exact_until = _EXACT_PASSES * (len(lengths) + _WORK_PER_SETTLED_NODE * len(holds))
    work = 0
    while not is_empty(heap):
        node = signed(pop(heap))
        is_wanted = prizes[node] > 0 and prizes[node] >= prize_threshold * distance[node]
        if is_wanted and not holds[node]:
            _lay_path(arcs, node, holds, distance, via, heap)
            continue
        ratio = 1.0 if work < exact_until else _LATE_RELABELLING_RATIO
        work += _WORK_PER_SETTLED_NODE
        for arc in range(signed(arcs.first[node]), signed(arcs.first[node + 1])):
            head = signed(arcs.head[arc])
            length = distance[node] + lengths[arc]
            if length < ratio * distance[head]:
                distance[head] = length
                via[head] = arc
                push(heap, head, length)
            work += 1
    return work


@called
def _lay_path(arcs: Arcs, node: int, holds: Flags, distance: Floats, via: Ints, heap: Heap) -> None:
    """Follow the search back from the node to the tree, and let it spread from the path's nodes."""
    while not holds[node]:
        holds[node] = True
        distance[node] = 0.0
        push(heap, node, 0.0)
        node = signed(arcs.tail[via[node]])
