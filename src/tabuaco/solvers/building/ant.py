"""What one ant makes of the terrain: how long an arc seems, and which prizes seem worth a trip."""

from typing import NamedTuple

import numpy as np

from tabuaco.arrays import AnyArray, Floats
from tabuaco.compiling import called
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.chance import Stream, uniform

_MOOD = np.dtype(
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


class Ant(NamedTuple):
    guide: Floats  # by arc: other costs than the true ones, such as reduced costs
    lengths: Floats  # by arc, before the jitter
    appetite: Floats  # by node: the chance that it heeds the prize, before its neglect
    mood: AnyArray  # one _MOOD record
    stream: Stream


def new_ant(terrain: Terrain, stream: Stream, horizon: int = _NO_LIMIT) -> Ant:
    """It starts out with a sober view: the true costs, and all prizes."""
    guide, lengths = np.tile(terrain.arcs["cost"], (2, 1))
    mood = np.array([(1, 0, 0, 0, _NO_LIMIT, horizon)], _MOOD)
    return Ant(guide, lengths, np.ones(len(terrain.prizes)), mood, stream)


@called
def blend(terrain: Terrain, ant: Ant, trust: float) -> None:
    """length = trust * guide + (1 - trust) * cost."""
    for number in range(len(terrain.arcs)):
        ant.lengths[number] = trust * ant.guide[number] + (1 - trust) * terrain.arcs[number].cost


@called
def set_mood(ant: Ant, jitter: float, thrift: float, neglect: float) -> None:
    """It also gets new luck."""
    mood = ant.mood[0]
    mood.jitter, mood.thrift, mood.neglect = jitter, thrift, neglect
    mood.salt = np.uint64(uniform(ant.stream) * 2.0**53) * np.uint64(2048) + np.uint64(1)


@called
def wants(terrain: Terrain, ant: Ant, node: int, distance: float) -> bool:
    mood, prize = ant.mood[0], terrain.prizes[node]
    if prize == 0 or prize < mood.thrift * distance:
        return False
    return bool(prize == np.inf or luck_of(mood.salt, node) < ant.appetite[node] - mood.neglect)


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
