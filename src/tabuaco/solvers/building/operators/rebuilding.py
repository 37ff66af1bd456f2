"""Rebuilding: clear a ball of the tree, and let it grow afresh."""

from tabuaco.compiling import called
from tabuaco.solvers.building.draft import Draft, free
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain


@called
def rebuild(terrain: Terrain, tree: LivingTree, draft: Draft, node: int, size: int) -> None:
    """Free the `size` nodes that are the fewest tree edges away from this one."""
    state, at = draft.state[0], 0
    free(terrain, tree, draft, node)
    while at < state.cut and state.freed < size:
        free(terrain, tree, draft, terrain.arcs[draft.cut[at]].head)
        at += 1
