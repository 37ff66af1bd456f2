"""Key-path exchange: give up a path between two forks or prizes, and look for another way."""

from tabuaco.compiling import called
from tabuaco.solvers.building.change import Change, cut
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import NONE, Terrain


@called
def exchange(terrain: Terrain, tree: LivingTree, change: Change, node: int) -> None:
    """Cut the node's oldest edge, and ban it. Trimming frees the rest of its path.

    An edge that comes back is the youngest, so the node's edges take turns.
    """
    arc = tree.first[node]
    if arc != NONE:
        while tree.after[arc] != NONE:
            arc = tree.after[arc]
        cut(terrain, tree, change, arc)
        change.state[0].banned_edge = terrain.arcs[arc].edge
