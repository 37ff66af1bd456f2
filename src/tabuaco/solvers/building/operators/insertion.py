"""Node insertion: take in a node, as a new prize or a new fork for the tree's nodes around it."""

from tabuaco.compiling import called
from tabuaco.solvers.building.change import Change, free
from tabuaco.solvers.building.living_tree import LivingTree
from tabuaco.solvers.building.terrain import Terrain


@called
def could_pay(terrain: Terrain, tree: LivingTree, change: Change, node: int, afar: bool) -> bool:
    """A fork needs two edges to the tree. A prize needs one, or none if it may come from afar."""
    lacking = 1 - afar if terrain.prizes[node] else 2
    for number in range(terrain.first[node], terrain.first[node + 1]):
        if not lacking:
            break
        lacking -= tree.holds[terrain.arcs[number].head]
        change.state[0].work += 1
    return lacking == 0


@called
def insert(terrain: Terrain, tree: LivingTree, change: Change, node: int, neighbours: int) -> None:
    """Ask for a node outside the tree, and free that many of its nearest neighbours in the tree."""
    state = change.state[0]
    state.wanted_node = node
    state.allowance += 2 * terrain.prizes[node]  # prizes on the way may pay for the rest
    for number in range(terrain.first[node], terrain.first[node + 1]):
        neighbour = terrain.arcs[number].head
        if tree.holds[neighbour]:
            free(terrain, tree, change, neighbour)
            if state.freed == neighbours:
                return
