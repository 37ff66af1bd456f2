"""The pheromones: attraction on the edges of good trees, repulsion on nodes that did not pay."""

from typing import NamedTuple

import numpy as np

from tabuaco.arrays import Floats
from tabuaco.compiling import called
from tabuaco.solvers.building.ant import Ant
from tabuaco.solvers.building.draft import Draft
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain

_FADED_BELOW = 1e-200
_RULE = np.dtype([("share", np.float64), ("keep", np.float64)])


class Scent(NamedTuple):
    attraction: Floats  # by edge, from 0 to 1
    repulsion: Floats  # by node, from 0 to 1
    guide: Floats


@called
def sense(terrain: Terrain, scent: Scent, ant: Ant, trust: float, k: Floats) -> None:
    for node in range(len(terrain.prizes)):
        ant.appetite[node] = 1 - k[8] * scent.repulsion[node]
    for number in range(len(terrain.arcs)):
        arc = terrain.arcs[number]
        length = trust * scent.guide[number] + (1 - trust) * arc.cost
        pull, push = scent.attraction[arc.edge], scent.repulsion[arc.head]
        ant.lengths[number] = length * (1 - k[6] * pull) * (1 + k[7] * push)


@called
def attract(scent: Scent, tree: LivingTree, rho: float) -> None:
    for edge in range(len(tree.uses)):
        if tree.uses[edge]:
            scent.attraction[edge] = rho * scent.attraction[edge] + (1 - rho)


@called
def repel(scent: Scent, draft: Draft, tree: LivingTree, rho: float) -> None:
    for at in range(draft.forest.size[0]):
        node = draft.forest.members[at]
        scent.repulsion[node] = rho * scent.repulsion[node] + (1 - rho) * (not tree.holds[node])


@called
def evaporate(values: Floats, keep: float) -> None:
    for at in range(len(values)):
        values[at] = keep * values[at] if values[at] > _FADED_BELOW else 0.0
