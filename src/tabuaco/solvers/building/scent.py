"""The pheromones: attraction on the edges of good trees, repulsion on nodes that did not pay."""

from typing import NamedTuple

from tabuaco.arrays import Floats
from tabuaco.compiling import called
from tabuaco.solvers.building.ant import Ant
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.spanning import Forest

PULL = 0.2
PUSH = 0.7
_FADED_BELOW = 1e-200  # a weaker value becomes zero


class Scent(NamedTuple):
    attraction: Floats  # by edge, from 0 to 1
    repulsion: Floats  # by node, from 0 to 1


@called
def smell(terrain: Terrain, scent: Scent, ant: Ant, shyness: float) -> None:
    """Bend the ant's view by the attraction a of each edge and the repulsion r of each node.

    length(arc) <- length(arc) * (1 - PULL * a) * (1 + PUSH * r at its head)
    appetite(node) = 1 - shyness * r

    Shyness differs from ant to ant: if all shunned a prize, none could find that it pays after all.
    """
    for node in range(len(terrain.prizes)):
        ant.appetite[node] = 1 - shyness * scent.repulsion[node]
    for number in range(len(terrain.arcs)):
        arc = terrain.arcs[number]
        attraction, repulsion = scent.attraction[arc.edge], scent.repulsion[arc.head]
        ant.lengths[number] *= (1 - PULL * attraction) * (1 + PUSH * repulsion)


@called
def attract(scent: Scent, tree: LivingTree, rho: float) -> None:
    """a <- rho * a + (1 - rho) on the tree's edges, as in the paper's eq. 18."""
    for edge in range(len(tree.uses)):
        if tree.uses[edge]:
            scent.attraction[edge] = rho * scent.attraction[edge] + (1 - rho)


@called
def repel(scent: Scent, visited: Forest, leader: LivingTree, rho: float) -> None:
    """r <- rho * r + (1 - rho) * target, on the nodes that the ant visited.

    The target is 1 where the visit did not pay, in that the leader does without the node, else 0.
    """
    for at in range(visited.size[0]):
        node = visited.members[at]
        target = 0.0 if leader.holds[node] else 1.0
        scent.repulsion[node] = rho * scent.repulsion[node] + (1 - rho) * target


@called
def evaporate(values: Floats, keep: float) -> None:
    for at in range(len(values)):
        values[at] = keep * values[at] if values[at] > _FADED_BELOW else 0.0
