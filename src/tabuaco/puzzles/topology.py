"""How much of a puzzle is mesh, how much is tree, and where repulsion could act."""

from dataclasses import dataclass

import numpy as np

from tabuaco.kernels.arrays import Flags
from tabuaco.kernels.leaves import stripped_nodes
from tabuaco.kernels.matrices import components
from tabuaco.puzzles.puzzle import Puzzle

MESH_BELOW = 0.05
TREE_FROM = 0.99


@dataclass(frozen=True)
class Topology:
    nodes: int
    edges: int
    prizes: int
    reachable_prizes: int
    leaves: int
    edges_per_node: float
    tree_fraction: float  # the share of nodes outside the 2-core
    topology_class: str  # mesh, mixed or tree
    dead_end_edges: int  # reachable edges into prize-free trees: all that `improving` can repel
    optimal_cost: float


def measure_topology(puzzle: Puzzle) -> Topology:
    tree_fraction = float(outside_core(puzzle).mean())
    mixed_or_tree = "mixed" if tree_fraction < TREE_FROM else "tree"
    return Topology(
        nodes=puzzle.node_count,
        edges=puzzle.edge_count,
        prizes=len(puzzle.prize_nodes),
        reachable_prizes=puzzle.optimum.reachable_prizes,
        leaves=int((puzzle.degrees == 1).sum()),
        edges_per_node=puzzle.edge_count / puzzle.node_count,
        tree_fraction=tree_fraction,
        topology_class="mesh" if tree_fraction < MESH_BELOW else mixed_or_tree,
        dead_end_edges=int(dead_end_edges(puzzle).sum()),
        optimal_cost=puzzle.optimum.cost,
    )


def outside_core(puzzle: Puzzle) -> Flags:
    """By node. Two parallel edges count as a cycle, as they do for the ants."""
    return stripped_nodes(puzzle.edges, keep=np.zeros(puzzle.node_count, bool))


def dead_end_edges(puzzle: Puzzle) -> Flags:
    """By edge: whether an ant that crosses it can only come back empty-handed."""
    keep: Flags = ~np.isfinite(puzzle.optimum.distance)
    keep[puzzle.prize_nodes] = True
    # A nest that shares its component is an ordinary node to the other nests' ants.
    component = components(puzzle.matrix)[puzzle.nests]
    keep[puzzle.nests[np.bincount(component)[component] == 1]] = True
    return np.asarray(stripped_nodes(puzzle.edges, keep)[puzzle.edges].any(axis=1))
