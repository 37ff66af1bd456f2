"""What one ant makes of the graph: how long an arc seems, and which prizes seem worth a trip."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats
from tabuaco.kernels.compiling import called
from tabuaco.kernels.random_stream import Stream, uniform
from tabuaco.steiner.heuristics.graph import SortedGraph

_TRAITS = np.dtype(
    [
        ("noise_seed", np.uint64),  # see `hashed_uniform`
        ("noise", np.float64),  # an arc seems shorter by a random share, up to this
        ("prize_threshold", np.float64),  # it fetches a prize of at least this times its distance
        ("skip_probability", np.float64),  # the share of the prizes that it ignores
        ("breadth", np.int64),  # how many of a node's cheapest arcs it looks at
        ("horizon", np.int64),  # how many nodes one of its searches may pass
        ("exact_work", np.int64),  # how long one of its searches keeps to the shortest paths
    ]
)
_NO_LIMIT = 2**40


class TreeAnt(NamedTuple):
    guide: Floats  # by arc: other costs than the true ones, such as reduced costs
    lengths: Floats  # by arc, before the noise
    node_guide: Floats  # this and the next: the same for the nodes' costs
    node_lengths: Floats
    visit_probability: Floats  # by node: that it heeds the prize, before `skip_probability`
    traits: AnyArray  # one _TRAITS record
    stream: Stream


def new_ant(
    graph: SortedGraph, stream: Stream, horizon: int = _NO_LIMIT, exact_work: int = _NO_LIMIT
) -> TreeAnt:
    """Make an ant that sees the true costs and heeds all prizes."""
    traits = np.zeros(1, _TRAITS)
    traits["noise_seed"] = 1
    traits["breadth"] = _NO_LIMIT
    traits["horizon"] = horizon
    traits["exact_work"] = exact_work
    return TreeAnt(
        guide=graph.arcs["cost"].copy(),
        lengths=graph.arcs["cost"].copy(),
        node_guide=graph.node_costs.copy(),
        node_lengths=graph.node_costs.copy(),
        visit_probability=np.ones(len(graph.prizes)),
        traits=traits,
        stream=stream,
    )


@called
def blend_lengths(graph: SortedGraph, ant: TreeAnt, guide_weight: float) -> None:
    """Set each arc's and node's length to a weighted mean of its guide and its true cost."""
    for arc in range(len(graph.arcs)):
        ant.lengths[arc] = guide_weight * ant.guide[arc] + (1 - guide_weight) * graph.arcs[arc].cost
    if graph.has_node_costs:
        for node in range(len(graph.node_costs)):
            true_part = (1 - guide_weight) * graph.node_costs[node]
            ant.node_lengths[node] = guide_weight * ant.node_guide[node] + true_part


@called
def set_traits(ant: TreeAnt, noise: float, prize_threshold: float, skip_probability: float) -> None:
    """Give the ant these traits, and a new seed for its noise."""
    traits = ant.traits[0]
    traits.noise = noise
    traits.prize_threshold = prize_threshold
    traits.skip_probability = skip_probability
    # The seed is a multiplier, so it is made odd, with the draw's 53 bits at the top.
    random_bits = np.uint64(uniform(ant.stream) * 2.0**53)
    traits.noise_seed = (random_bits << np.uint64(11)) + np.uint64(1)


@called
def wants_prize(graph: SortedGraph, ant: TreeAnt, node: int, distance: float) -> bool:
    """Say whether the ant fetches the node's prize from this far. It never skips a terminal."""
    traits = ant.traits[0]
    prize = graph.prizes[node]
    if prize == 0 or prize < traits.prize_threshold * distance:
        return False
    if prize == np.inf:
        return True
    probability = ant.visit_probability[node] - traits.skip_probability
    return bool(hashed_uniform(traits.noise_seed, node) < probability)


@called
def hashed_uniform(seed: int, number: int) -> float:
    """Hash a node's or an edge's number to [0, 1): a draw that stays the same without a table."""
    bits = np.uint64(number + 1) * seed
    bits = (bits ^ (bits >> np.uint64(32))) * seed
    return float(np.int64(bits >> np.uint64(40))) * 2.0**-24


@called
def random_below(stream: Stream, count: int) -> int:
    """Draw one of 0 .. count - 1."""
    return int(uniform(stream) * count)
