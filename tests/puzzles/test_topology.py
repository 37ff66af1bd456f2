import copy

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from tabuaco import TabuacoError
from tabuaco.puzzles.topology import measure_topology
from tests.helpers import puzzle_of, puzzles


def test_a_triangle_with_two_tails_measured_by_hand():
    edges = [(0, 1, 1), (1, 2, 1), (2, 0, 5), (2, 3, 1), (3, 4, 1), (1, 5, 2)]
    topology = measure_topology(puzzle_of(edges, {5: 9, 2: 9}))
    assert (topology.leaves, topology.tree_fraction, topology.topology_class) == (2, 0.5, "mixed")
    assert (topology.dead_end_edges, topology.optimal_cost) == (2, 3 + 2)


def test_parallel_edges_are_not_added_up_and_free_edges_are_edges():
    assert puzzle_of([(0, 1, 5), (1, 0, 3), (1, 2, 0)], {2: 1}).optimal_cost == 3


@given(puzzles())
def test_the_optimum_is_that_of_networkx(puzzle):
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(puzzle.node_count))
    graph.add_weighted_edges_from(zip(*puzzle.edges.T.tolist(), puzzle.costs, strict=True))
    distance = nx.multi_source_dijkstra_path_length(graph, set(puzzle.nests.tolist()))
    reachable = [distance[prize] for prize in puzzle.prize_nodes if prize in distance]
    assert puzzle.optimal_cost == pytest.approx(sum(reachable))
    assert puzzle.optimum.reachable_prizes == len(reachable)


@pytest.mark.parametrize("edges", [[(0, 5, 1)], [(0, 0, 1)], [(0, 1, -1)], [(0, 1, np.nan)]])
def test_a_puzzle_that_would_mislead_a_kernel_cannot_be_made(edges):
    with pytest.raises(TabuacoError, match="a puzzle needs"):
        puzzle_of(edges, {1: 1}, nodes=2)


def test_a_copy_is_as_read_only_as_the_original():
    puzzle = puzzle_of([(0, 1, 1)], {1: 1})
    assert not puzzle.arcs.cost.flags.writeable
    twin = copy.deepcopy(puzzle)
    assert not twin.costs.flags.writeable
    assert not twin.arcs.cost.flags.writeable
