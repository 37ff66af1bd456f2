"""Key-node elimination: do without a node, and join its branches some other way."""

import numpy as np

from tabuaco.compiling import called
from tabuaco.solvers.building.change import Change, free
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain


@called
def eliminate(terrain: Terrain, tree: LivingTree, change: Change, node: int) -> None:
    """Free the node, and ban it unless it is a terminal."""
    free(terrain, tree, change, node)
    if terrain.prizes[node] < np.inf:
        change.state[0].banned_node = node
