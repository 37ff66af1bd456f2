"""Node insertion: take in a node, as a new prize or a new fork for the tree's nodes around it."""

from tabuaco.compiling import called
from tabuaco.solvers.building.ant import pick
from tabuaco.solvers.building.draft import Draft, free
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain
from tabuaco.solvers.chance import Stream

_MOST_NEIGHBOURS = 4


@called
def insert(terrain: Terrain, tree: LivingTree, draft: Draft, stream: Stream, node: int) -> None:
    """Ask for a node outside the tree, and free its nearest neighbours in the tree."""
    state = draft.state[0]
    state.wanted_node = node
    state.allowance += 2 * terrain.prizes[node]
    neighbours = 2 + pick(stream, _MOST_NEIGHBOURS - 1)
    for number in range(terrain.first[node], terrain.first[node + 1]):
        neighbour = terrain.arcs[number].head
        if tree.holds[neighbour]:
            free(terrain, tree, draft, neighbour)
            if state.freed == neighbours:
                break
