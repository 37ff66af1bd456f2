"""Where to draw each node. A puzzle has no coordinates, so every map is schematic."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array
from scipy.spatial import KDTree

from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.puzzles.topology import outside_core

PIVOTS = 50
REFINE_UP_TO_NODES = 400
REFINE_ROUNDS = 200
CROWDED_BELOW = 0.9  # the distance, in edges, at which two nodes begin to push each other away
CROWDED_WEIGHT = 6


class _Forest(NamedTuple):
    """Trees that hang from their roots. The arrays are by node."""

    depth: Floats
    root: Ints
    top_down: list[int]  # the nodes other than roots, each after its parent
    leaves: Floats  # how many leaves the node's subtree has
    leaves_before: Floats  # how many leaves come before those, from left to right


def place_nodes(puzzle: Puzzle, anchors: Ints) -> Floats:
    """Return each node's x and y, or NaN if no path joins it to one of `anchors`.

    The 2-core is placed by graph distance, and each tree is fanned out around its root.
    """
    links = _links(puzzle)
    component = csgraph.connected_components(links, directed=False)[1]
    is_hub = np.isin(component, component[anchors]) & ~outside_core(puzzle)
    # A component that is a bare tree hangs from its first anchor.
    first = anchors[np.unique(component[anchors], return_index=True)[1]]
    is_hub[first] |= ~np.isin(component[first], component[is_hub])
    hubs = np.flatnonzero(is_hub)
    positions = np.full((puzzle.node_count, 2), np.nan)
    positions[hubs] = _place_core(links[hubs][:, hubs])
    _fan_out_trees(links, hubs, positions)
    return positions


def place_tree(forest: Puzzle, roots: Ints) -> Floats:
    """Place each node by its depth, in rows such that each leaf has its own and no edges cross."""
    hung = _hang(_links(forest), roots)
    rows = -hung.leaves_before - hung.leaves / 2
    positions = np.full((forest.node_count, 2), np.nan)
    placed = [*roots, *hung.top_down]
    positions[placed] = np.column_stack([hung.depth, rows])[placed]
    return positions


def roots_of(forest: Puzzle, nodes: Ints) -> Ints:
    """Find a root for each tree on these nodes: where its arcs start, or else in its middle."""
    if forest.directed:
        return np.setdiff1d(nodes, forest.edges[:, 1])
    links = _links(forest)
    tree_of = csgraph.connected_components(links, directed=False)[1][nodes]

    def least_in_each_tree(keys: Floats) -> Ints:
        order = np.lexsort((keys, tree_of))
        return nodes[order[np.unique(tree_of[order], return_index=True)[1]]]

    def hops_from(starts: Ints) -> Floats:
        hops: Floats = csgraph.dijkstra(links, False, starts, min_only=True)[nodes]
        return hops

    # The node farthest from any other is an end of a longest path.
    from_anywhere = hops_from(least_in_each_tree(np.zeros(len(nodes))))
    from_one_end = hops_from(least_in_each_tree(-from_anywhere))
    from_other_end = hops_from(least_in_each_tree(-from_one_end))
    return least_in_each_tree(np.maximum(from_one_end, from_other_end))


def _links(puzzle: Puzzle) -> csr_array:
    """Return the puzzle's adjacency matrix, with a length of 1 for every edge."""
    matrix = puzzle.matrix
    return csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)


def _hang(links: csr_array, roots: Ints) -> _Forest:
    """Hang every node that can be reached from its nearest root, and number the leaves."""
    depth, parent, root = csgraph.dijkstra(
        links, directed=False, indices=roots, min_only=True, return_predecessors=True
    )
    order = [node for node in np.argsort(depth, kind="stable").tolist() if parent[node] >= 0]
    leaves = np.zeros(len(depth))
    first = np.zeros(len(depth))
    for node in reversed(order):
        leaves[node] = max(leaves[node], 1)
        leaves[parent[node]] += leaves[node]
    leaves[roots] = leaves[roots].clip(1)
    first[roots] = leaves[roots].cumsum() - leaves[roots]
    next_free = first.copy()
    for node in order:
        first[node] = next_free[parent[node]]
        next_free[node] = first[node]
        next_free[parent[node]] += leaves[node]
    return _Forest(depth, root, order, leaves, first)


def _place_core(links: csr_array) -> Floats:
    """Place nodes by pivot MDS on hop counts, and refine a small core by stress majorization."""
    count = links.shape[0]
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)]).astype(float)
    is_small = count <= REFINE_UP_TO_NODES
    pivots = np.linspace(0, count - 1, count if is_small else PIVOTS).astype(int)
    hops = csgraph.dijkstra(links, directed=False, indices=pivots)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 2
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, strengths, directions = np.linalg.svd(centred, full_matrices=False)
    positions = directions[:2].T * np.sqrt(strengths[:2] / 2)
    # Nodes with the same neighbours would otherwise coincide.
    positions += np.random.default_rng(0).normal(0, 0.02 * positions.std() + 1e-6, positions.shape)
    return _refine(positions, hops) if is_small else np.asarray(positions)


def _refine(positions: Floats, hops: Floats) -> Floats:
    """Move the nodes until their distances match their hop counts, by stress majorization.

    In the later rounds, nodes that are too close push harder, to leave room for their trees.
    """
    is_other = ~np.eye(len(hops), dtype=bool)
    usual_weights = is_other / np.maximum(hops, 1) ** 2
    points = positions[:, 0] + 1j * positions[:, 1]  # Complex numbers spare an axis of length 2.
    for round_ in range(REFINE_ROUNDS):
        offsets = points[:, None] - points
        lengths = np.maximum(abs(offsets), 1e-9)
        is_crowded = is_other & (lengths < CROWDED_BELOW) & (round_ >= REFINE_ROUNDS // 2)
        weights = np.where(is_crowded, CROWDED_WEIGHT, usual_weights)
        stretch = np.where(is_crowded, CROWDED_BELOW, hops) / lengths
        pulled = (weights * (points + offsets * stretch)).sum(axis=1) / weights.sum(axis=1)
        points = (points + pulled) / 2
    return np.column_stack([points.real, points.imag])


def _fan_out_trees(links: csr_array, hubs: Ints, positions: Floats) -> None:
    """Give each subtree a wedge in proportion to its leaves, in a disc that touches no other."""
    depth, root, order, leaves, first = _hang(links, hubs)
    angle = (
        2 * np.pi * (first[order] - first[root[order]] + leaves[order] / 2) / leaves[root[order]]
    )
    room = np.ones(len(depth))
    deepest = np.ones(len(depth))
    if len(hubs) > 1:
        room[hubs] = 0.47 * KDTree(positions[hubs]).query(positions[hubs], 2)[0][:, 1]
    np.maximum.at(deepest, root[order], depth[order])
    radius = room[root[order]] * depth[order] / deepest[root[order]]
    direction = np.column_stack([np.cos(angle), np.sin(angle)])
    positions[order] = positions[root[order]] + radius[:, None] * direction
