"""Rebuilding: clear a ball of the tree, and let it grow afresh."""

from tabuaco.compiling import called
from tabuaco.solvers.building.change import Change, free
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain


@called
def rebuild(terrain: Terrain, tree: LivingTree, change: Change, node: int, size: int) -> None:
    """Free the `size` nodes that are the fewest tree edges away from this one."""
    state, at = change.state[0], 0
    free(terrain, tree, change, node)
    while at < state.cut and state.freed < size:
        free(terrain, tree, change, terrain.arcs[change.cut[at]].head)
        at += 1
