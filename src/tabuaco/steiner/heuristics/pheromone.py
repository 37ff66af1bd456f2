"""The pheromones: attraction on the edges of good trees, repulsion on nodes that did not pay."""

from typing import NamedTuple

from tabuaco.kernels.arrays import Floats
from tabuaco.kernels.compiling import called
from tabuaco.steiner.heuristics.ant import TreeAnt
from tabuaco.steiner.heuristics.dynamic_tree import DynamicTree
from tabuaco.steiner.heuristics.graph import SortedGraph
from tabuaco.steiner.heuristics.pruning import Forest

ATTRACTION_WEIGHT = 0.2
REPULSION_WEIGHT = 0.7
_FADED_BELOW = 1e-200  # a weaker value becomes 0, because subnormal floats are slow


class PheromoneTrails(NamedTuple):
    attraction: Floats  # by edge, from 0 to 1
    repulsion: Floats  # by node, from 0 to 1
    attraction_weight: float
    repulsion_weight: float


@called
def sense(graph: SortedGraph, trails: PheromoneTrails, ant: TreeAnt, sensitivity: float) -> None:
    """Bend the ant's view by the attraction a of each edge and the repulsion r of each node.

    length(arc) <- length(arc) * (1 - attraction_weight * a) * (1 + repulsion_weight * r(head))
    visit_probability(node) = 1 - sensitivity * r(node)

    The sensitivity differs from ant to ant. If all shunned a prize, none could find that it pays.
    """
    for node in range(len(graph.prizes)):
        ant.visit_probability[node] = 1 - sensitivity * trails.repulsion[node]
    for number in range(len(graph.arcs)):
        arc = graph.arcs[number]
        attraction = trails.attraction_weight * trails.attraction[arc.edge]
        repulsion = trails.repulsion_weight * trails.repulsion[arc.head]
        ant.lengths[number] *= (1 - attraction) * (1 + repulsion)


@called
def attract(trails: PheromoneTrails, tree: DynamicTree, rho: float) -> None:
    """Lay attraction on the tree's edges: a <- rho * a + (1 - rho), as in the paper's eq. 18."""
    for edge in range(len(tree.uses)):
        if tree.uses[edge]:
            trails.attraction[edge] = rho * trails.attraction[edge] + (1 - rho)


@called
def repel(trails: PheromoneTrails, visited: Forest, restart_best: DynamicTree, rho: float) -> None:
    """Update the repulsion on the nodes that an ant visited: r <- rho * r + (1 - rho) * target.

    The target is 1 where the visit did not pay, in that the restart-best tree lacks the node.
    """
    for place in range(visited.size[0]):
        node = visited.members[place]
        target = 0.0 if restart_best.holds[node] else 1.0
        trails.repulsion[node] = rho * trails.repulsion[node] + (1 - rho) * target


@called
def evaporate(values: Floats, keep: float) -> None:
    """Multiply all values by `keep`."""
    for place in range(len(values)):
        values[place] = keep * values[place] if values[place] > _FADED_BELOW else 0.0
