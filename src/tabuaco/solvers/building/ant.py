"""What one ant makes of the terrain: how long an arc seems, and which prizes seem worth a trip."""

from typing import NamedTuple

import numpy as np

from tabuaco.arrays import AnyArray, Floats
from tabuaco.compiling import called
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.chance import Stream, uniform

_MOOD = np.dtype([("salt", np.uint64), ("jitter", np.float64), ("thrift", np.float64)])


class Ant(NamedTuple):
    lengths: Floats  # by arc, before the jitter
    appetite: Floats  # by node: the share of its prize that the ant sees, above 0
    mood: AnyArray  # one _MOOD record
    stream: Stream


def new_ant(terrain: Terrain, stream: Stream) -> Ant:
    """Until it senses something else, it sees the true costs and prizes."""
    lengths, appetite = terrain.arcs["cost"].copy(), np.ones(len(terrain.prizes))
    return Ant(lengths, appetite, np.zeros(1, _MOOD), stream)


@called
def draw_mood(ant: Ant, jitter: float, thrift: float) -> None:
    mood = ant.mood[0]
    mood.jitter, mood.thrift = jitter, thrift
    mood.salt = np.uint64(uniform(ant.stream) * 2.0**53) * np.uint64(2048) + np.uint64(1)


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
