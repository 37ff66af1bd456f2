"""Key-path exchange: give up a path between two forks or prizes, and look for another way."""

from tabuaco.compiling import called
from tabuaco.solvers.building.ant import pick
from tabuaco.solvers.building.draft import Draft, cut
from tabuaco.solvers.building.living_tree import LivingTree, degree_of
from tabuaco.solvers.building.terrain import NONE, Terrain
from tabuaco.solvers.chance import Stream


@called
def exchange(terrain: Terrain, tree: LivingTree, draft: Draft, stream: Stream, node: int) -> None:
    """Cut one of the node's edges, and ban it. Trimming frees the rest of its path."""
    arc = tree.first[node]
    if arc != NONE:
        for _ in range(pick(stream, degree_of(tree, node, 8))):
            arc = tree.after[arc]
        cut(terrain, tree, draft, arc)
        draft.state[0].banned_edge = terrain.arcs[arc].edge
