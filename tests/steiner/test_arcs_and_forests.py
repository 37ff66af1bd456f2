"""Directed graphs and forests as users meet them, beside brute force."""

import json
import math
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from tabuaco import Puzzle, TabuacoError, load_puzzle, pcst_fast, solve_tree, steiner_tree
from tabuaco.errors import InvalidSolutionError
from tabuaco.objectives.tree.checker import check_tree
from tabuaco.objectives.tree.problem import exact_problem_of
from tests.helpers import write

OUTSIDE = "outside"
ROOT = "root"
STREETS = "solve streets.csv --prizes homes.csv --directions keep"


@pytest.fixture
def streets():
    rows = "b,a,1,1\nb,c,2,-1\nd,c,3,7\ne,a,1,-1\n"
    write("streets.csv", f"source,target,cost,reverse_cost\n{rows}")
    write("homes.csv", "node,prize\na,9\nd,20\n")


def optimum(arcs, costs, prizes, terminals, nest, trees):
    """Let each node stay outside, be a root, or take any arc that enters it."""
    nodes = range(len(prizes))
    choices = [[OUTSIDE, ROOT, *np.flatnonzero(arcs[:, 1] == node).tolist()] for node in nodes]
    best = math.inf
    for chosen in product(*choices):
        held = {node for node in nodes if chosen[node] == ROOT}
        if not 1 <= len(held) <= trees or (nest is not None and nest not in held):
            continue
        used = [arc for arc in chosen if arc not in (OUTSIDE, ROOT)]
        for _ in used:
            held |= {arcs[arc, 1] for arc in used if arcs[arc, 0] in held}
        if len(held) == len(nodes) - chosen.count(OUTSIDE) and held >= set(terminals):
            charges = (max(-prizes[node] if node in held else prizes[node], 0) for node in nodes)
            best = min(best, costs[used].sum() + sum(charges))
    return best


@pytest.mark.parametrize(("directed", "trees"), [(True, 1), (True, 2), (False, 2), (False, 3)])
def test_the_answer_is_the_best_by_brute_force(directed, trees):
    random = np.random.default_rng(trees)
    for _ in range(25):
        edges = random.integers(0, 5, (8 if directed else 4, 2))
        costs = random.integers(0, 6, len(edges)) / 2
        terminals = random.choice(5, random.integers(4), replace=False)
        prizes = random.integers(-2, 5, 5).astype(float)
        prizes[terminals] = 0
        nest = 0 if trees == 1 and random.random() < 0.5 else None
        arcs = edges if directed else np.concatenate([edges, edges[:, ::-1]])
        best = optimum(arcs, np.resize(costs, len(arcs)), prizes, terminals, nest, trees)
        puzzle = Puzzle.from_arrays(
            edges, costs, prizes, nest, terminals=terminals, directed=directed
        )
        if best == math.inf:
            with pytest.raises(TabuacoError, match="holds all terminals"):
                solve_tree(puzzle, trees=trees)
            continue
        tree = solve_tree(puzzle, trees=trees)
        assert (tree.value, tree.proven) == (best, True)
        assert list(map(tuple, edges[tree.edge_indices].tolist())) == tree.edges
        if not directed:
            prizes[terminals] = np.inf
            nodes, used = pcst_fast(edges, prizes, costs, -1, trees)
            left_out = np.delete(prizes, nodes).clip(0).sum()
            assert costs[used].sum() - prizes[nodes].clip(max=0).sum() + left_out == best


def test_edges_come_back_from_parent_to_child(cli, streets):
    code, out, _ = cli(f"{STREETS} --nest a --out tree.csv --plot tree.svg")
    assert (code, "directed      away from a\n" in out) == (0, True)
    assert Path("tree.csv").read_text().split()[1:] == ["a,b,1", "b,c,2", "c,d,7"]
    assert Path("tree.svg").read_text().count('id="Quiver') == 1
    facts = json.loads(cli(f"{STREETS} --json").out)
    assert (facts["value"], facts["roots"], facts["directed"]) == (9, ["d"], True)

    tree = solve_tree(load_puzzle("streets.csv", prizes=["d"], nests="a", directions="keep"))
    assert tree.edges == [("a", "b"), ("b", "c"), ("c", "d")]
    assert tree.edge_indices.tolist() == [0, 1, 2]
    assert nx.is_arborescence(tree.to_networkx())
    assert solve_tree(Puzzle.from_networkx(tree.to_networkx())).value == tree.value == 10


def test_the_command_names_the_trees_that_its_table_cannot_show(cli, streets):
    code, out, _ = cli(f"{STREETS} --trees 5 --plot forest.svg")
    assert (code, "forest        2 trees, with 2 lone nodes: a, d\n" in out) == (0, True)
    code, _, err = cli(f"{STREETS} --trees 2 --nest a")
    assert (code, "--unrooted" in err) == (2, True)


@pytest.mark.parametrize(
    ("nest", "trees", "complaint"),
    [
        (0, 1, r"no path leads from a nest \(0\) to terminal 2 or terminal 3"),
        (None, 1, "no one node has paths to terminal 0 and terminal 2"),
        (None, 2, "no forest of 2 trees holds all terminals"),
    ],
)
def test_terminals_out_of_reach_are_refused(nest, trees, complaint):
    arcs = [(0, 1), (2, 1), (3, 1)]
    puzzle = Puzzle.from_arrays(arcs, None, None, nest, terminals=[0, 2, 3], directed=True)
    with pytest.raises(TabuacoError, match=complaint):
        solve_tree(puzzle, trees=trees)


@pytest.mark.parametrize(
    ("rooted", "edges", "trees", "complaint"),
    [
        (False, [0, 1], 1, "point away"),  # Two arcs enter node 1.
        (True, [0, 2], 1, "point away"),  # An arc enters the nest.
        (False, [], 2, "3 separate parts"),
    ],
)
def test_the_checker_refuses_wrong_directions_and_too_many_trees(rooted, edges, trees, complaint):
    puzzle = Puzzle.from_arrays([(0, 1), (2, 1), (1, 2)], None, [1, 1, 1], 1, directed=True)
    with pytest.raises(InvalidSolutionError, match=complaint):
        check_tree(puzzle, rooted, np.arange(3), np.array(edges, int), trees)


def test_steiner_tree_follows_the_arcs_and_keeps_their_keys():
    graph = nx.MultiDiGraph([("a", "b", "slow", {"weight": 5}), ("b", "a", "back", {"weight": 1})])
    graph.add_edge("a", "b", "fast", weight=3)
    graph.add_edge("c", "a")
    tree = steiner_tree(graph, "b", root="a")
    assert (type(tree), list(tree.edges)) == (nx.MultiDiGraph, [("a", "b", "fast")])
    assert list(steiner_tree(graph, "ab").edges) == [("b", "a", "back")]
    with pytest.raises(nx.NetworkXNoPath, match="no path leads from the root 'a' to 'c'"):
        steiner_tree(graph, "bc", root="a")


@pytest.mark.parametrize("root", [None, 0, 2, 4])
def test_two_way_arcs_are_solved_as_edges_and_then_point_away(root):
    graph = nx.path_graph(5).to_directed()
    puzzle = Puzzle.from_networkx(graph, cost=None, nests=root, terminals=[1, 3])
    assert not exact_problem_of(puzzle, puzzle.rooted).directed
    for tree in (solve_tree(puzzle).to_networkx(), steiner_tree(graph, [1, 3], root=root)):
        assert nx.is_arborescence(tree)
        assert root is None or tree.in_degree[root] == 0
        assert set(tree) == {1, 2, 3, root} - {None}


def test_no_clusters_are_no_tree():
    assert [part.tolist() for part in pcst_fast([(0, 1)], [5, 5], [1], -1, 0)] == [[], []]
