"""Where to draw each node. A puzzle has no coordinates, so every map is schematic."""

import numpy as np
from scipy.sparse import csgraph, csr_array
from scipy.spatial import KDTree

from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.puzzles.topology import outside_core

PIVOTS = 50
REFINE_UP_TO_NODES = 400
REFINE_ROUNDS = 200


def place_nodes(puzzle: Puzzle, anchors: Ints) -> Floats:
    """By node: x and y, or NaN if no path joins it to one of `anchors`.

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
    """By node: its depth, and a row such that each leaf has its own and no edges cross."""
    depth, _, order, leaves, first = _hang(_links(forest), roots)
    positions = np.full((forest.node_count, 2), np.nan)
    placed = [*roots, *order]
    positions[placed] = np.column_stack([depth, -first - leaves / 2])[placed]
    return positions


def centre_of(tree: Puzzle, node: int) -> int:
    """Of the tree that holds `node`: the middle of a longest path."""
    links, hops = _links(tree), []
    for _ in range(3):
        hops.append(np.nan_to_num(csgraph.dijkstra(links, False, node), posinf=np.nan))
        node = int(np.nanargmax(hops[-1]))
    return int(np.nanargmin(np.maximum(hops[1], hops[2])))


def _links(puzzle: Puzzle) -> csr_array:
    matrix = puzzle.matrix
    return csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)


def _hang(links: csr_array, roots: Ints) -> tuple[Floats, Ints, list[int], Floats, Floats]:
    """By node its depth and root; the others from the top down; its leaves, and those before."""
    depth, parent, root = csgraph.dijkstra(
        links, directed=False, indices=roots, min_only=True, return_predecessors=True
    )
    order = [node for node in np.argsort(depth, kind="stable").tolist() if parent[node] >= 0]
    leaves, first = np.zeros((2, len(depth)))
    for node in reversed(order):
        leaves[node] = max(leaves[node], 1)
        leaves[parent[node]] += leaves[node]
    leaves[roots] = leaves[roots].clip(1)
    first[roots] = leaves[roots].cumsum() - leaves[roots]
    next_free = first.copy()
    for node in order:
        first[node] = next_free[node] = next_free[parent[node]]
        next_free[parent[node]] += leaves[node]
    return depth, root, order, leaves, first


def _place_core(links: csr_array) -> Floats:
    """Pivot MDS on numbers of edges, refined by stress majorization if the core is small."""
    count = links.shape[0]
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)]).astype(float)
    small = count <= REFINE_UP_TO_NODES
    pivots = np.linspace(0, count - 1, count if small else PIVOTS).astype(int)
    hops = csgraph.dijkstra(links, directed=False, indices=pivots)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 2
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, strengths, directions = np.linalg.svd(centred, full_matrices=False)
    positions = directions[:2].T * np.sqrt(strengths[:2] / 2)
    # Nodes with the same neighbours would otherwise coincide.
    positions += np.random.default_rng(0).normal(0, 0.02 * positions.std() + 1e-6, positions.shape)
    return _refine(positions, hops) if small else np.asarray(positions)


def _refine(positions: Floats, hops: Floats) -> Floats:
    """In the later rounds, nodes that are too close push harder, to leave room for their trees."""
    others = ~np.eye(len(hops), dtype=bool)
    for round_ in range(REFINE_ROUNDS):
        offsets = positions[:, None] - positions[None]
        lengths = np.maximum(np.linalg.norm(offsets, axis=2), 1e-9)
        crowded = (lengths < 0.9) & (round_ >= REFINE_ROUNDS // 2)
        weights = others * np.where(crowded, 6, 1 / np.maximum(hops, 1) ** 2)
        wanted = positions[None] + offsets * (np.where(crowded, 0.9, hops) / lengths)[..., None]
        pulled = (weights[..., None] * wanted).sum(axis=1) / weights.sum(axis=1, keepdims=True)
        positions = (positions + pulled) / 2
    return positions


def _fan_out_trees(links: csr_array, hubs: Ints, positions: Floats) -> None:
    """Each subtree gets a wedge in proportion to its leaves, in a disc that touches no other."""
    depth, root, order, leaves, first = _hang(links, hubs)
    angle = (
        2 * np.pi * (first[order] - first[root[order]] + leaves[order] / 2) / leaves[root[order]]
    )
    room, deepest = np.ones(len(depth)), np.ones(len(depth))
    if len(hubs) > 1:
        room[hubs] = 0.47 * KDTree(positions[hubs]).query(positions[hubs], 2)[0][:, 1]
    np.maximum.at(deepest, root[order], depth[order])
    radius = room[root[order]] * depth[order] / deepest[root[order]]
    direction = np.column_stack([np.cos(angle), np.sin(angle)])
    positions[order] = positions[root[order]] + radius[:, None] * direction
