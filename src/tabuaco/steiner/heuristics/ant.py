"""What one ant makes of the graph: how long an arc seems, and which prizes seem worth a trip."""

from typing import NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats
from tabuaco.kernels.compiling import called
from tabuaco.kernels.random_stream import Stream, uniform
from tabuaco.steiner.heuristics.graph import SortedGraph

_TRAITS = np.dtype(
    [
        ("salt", np.uint64),  # of its luck
        ("jitter", np.float64),  # an arc seems shorter by a random share, up to this
        ("thrift", np.float64),  # it fetches a prize that is at least this times its distance
        ("neglect", np.float64),  # the share of the prizes that it ignores
        ("breadth", np.int64),  # how many of a node's arcs it looks at
        ("horizon", np.int64),  # how many nodes a search of its may pass
    ]
)
_NO_LIMIT = 2**40


class TreeAnt(NamedTuple):
    guide: Floats  # by arc: other costs than the true ones, such as reduced costs
    lengths: Floats  # by arc, before the jitter
    appetite: Floats  # by node: the chance that it heeds the prize, before its neglect
    traits: AnyArray  # one _TRAITS record
    stream: Stream


def new_ant(graph: SortedGraph, stream: Stream, horizon: int = _NO_LIMIT) -> TreeAnt:
    """It starts out with a sober view: the true costs, and all prizes."""
    guide, lengths = np.tile(graph.arcs["cost"], (2, 1))
    traits = np.array([(1, 0, 0, 0, _NO_LIMIT, horizon)], _TRAITS)
    return TreeAnt(guide, lengths, np.ones(len(graph.prizes)), traits, stream)


@called
def blend(graph: SortedGraph, ant: TreeAnt, trust: float) -> None:
    """length = trust * guide + (1 - trust) * cost."""
    for number in range(len(graph.arcs)):
        ant.lengths[number] = trust * ant.guide[number] + (1 - trust) * graph.arcs[number].cost


@called
def set_traits(ant: TreeAnt, jitter: float, thrift: float, neglect: float) -> None:
    """It also gets new luck."""
    traits = ant.traits[0]
    traits.jitter, traits.thrift, traits.neglect = jitter, thrift, neglect
    traits.salt = np.uint64(uniform(ant.stream) * 2.0**53) * np.uint64(2048) + np.uint64(1)


@called
def wants(graph: SortedGraph, ant: TreeAnt, node: int, distance: float) -> bool:
    traits, prize = ant.traits[0], graph.prizes[node]
    if prize == 0 or prize < traits.thrift * distance:
        return False
    return bool(prize == np.inf or luck_of(traits.salt, node) < ant.appetite[node] - traits.neglect)


@called
def luck_of(salt: int, number: int) -> float:
    """A draw from [0, 1) that stays the same while the salt does, and needs no table."""
    bits = np.uint64(number + 1) * salt
    bits = (bits ^ (bits >> np.uint64(32))) * salt
    return float(np.int64(bits >> np.uint64(40))) * 2.0**-24


@called
def pick(stream: Stream, count: int) -> int:
    """One of 0 .. count - 1."""
    return int(uniform(stream) * count)
