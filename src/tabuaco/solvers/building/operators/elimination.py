"""Key-node elimination: do without a node, and join its branches some other way."""

import numpy as np

from tabuaco.compiling import called
from tabuaco.solvers.building.draft import Draft, free
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain


@called
def eliminate(terrain: Terrain, tree: LivingTree, draft: Draft, node: int) -> None:
    """Free the node, and ban it unless it is a terminal."""
    free(terrain, tree, draft, node)
    if terrain.prizes[node] < np.inf:
        draft.state[0].banned_node = node
