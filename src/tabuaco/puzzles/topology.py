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
    """A puzzle's size and shape.

    Attributes
    ----------
    tree_fraction : float
        The share of the nodes that lie outside the 2-core.
    topology_class : str
        It is mesh, mixed or tree, according to that share.
    dead_end_edges : int
        The reachable edges into trees without prizes, which are all that `improving` can repel.
    """

    nodes: int
    edges: int
    prizes: int
    reachable_prizes: int
    leaves: int
    edges_per_node: float
    tree_fraction: float
    topology_class: str
    dead_end_edges: int
    optimal_cost: float


def measure_topology(puzzle: Puzzle) -> Topology:
    """Measure a puzzle's size and shape."""
    tree_fraction = float(outside_core(puzzle).mean())
    if tree_fraction < MESH_BELOW:
        topology_class = "mesh"
    elif tree_fraction < TREE_FROM:
        topology_class = "mixed"
    else:
        topology_class = "tree"
    return Topology(
        nodes=puzzle.node_count,
        edges=puzzle.edge_count,
        prizes=len(puzzle.prize_nodes),
        reachable_prizes=puzzle.optimum.reachable_prizes,
        leaves=int((puzzle.degrees == 1).sum()),
        edges_per_node=puzzle.edge_count / puzzle.node_count,
        tree_fraction=tree_fraction,
        topology_class=topology_class,
        dead_end_edges=int(dead_end_edges(puzzle).sum()),
        optimal_cost=puzzle.optimum.cost,
    )


def outside_core(puzzle: Puzzle) -> Flags:
    """Flag the nodes outside the 2-core. Two parallel edges are a cycle, as they are to ants."""
    return stripped_nodes(puzzle.edges, keep=np.zeros(puzzle.node_count, bool))


def dead_end_edges(puzzle: Puzzle) -> Flags:
    """Flag the edges from which an ant can only come back empty-handed."""
    keep: Flags = ~np.isfinite(puzzle.optimum.distance)
    keep[puzzle.prize_nodes] = True
    # A nest that shares its component is an ordinary node to the other nests' ants.
    component = components(puzzle.matrix)[puzzle.nests]
    is_only_nest = np.bincount(component)[component] == 1
    keep[puzzle.nests[is_only_nest]] = True
    return np.asarray(stripped_nodes(puzzle.edges, keep)[puzzle.edges].any(axis=1))
