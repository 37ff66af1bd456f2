"""`tabuaco.pcst_fast` and `tabuaco.steiner_tree`, beside brute force and their originals."""

import multiprocessing
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import tabuaco
from tabuaco import TabuacoError, generate_hard_puzzle, pcst_fast, steiner_tree
from tabuaco.errors import InvalidSolutionError
from tabuaco.steiner.checker import check_arrays
from tabuaco.steiner.drop_ins import search
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.settings import SearchSettings

LARGEST = sys.float_info.max
PATH = [(0, 1), (1, 2), (2, 3)], [7, 0, 4, 3], [2, 1, 9]


def hard_arrays():
    puzzle = generate_hard_puzzle(family="cube", nodes=256)
    prizes = np.zeros(puzzle.node_count)
    prizes[puzzle.prize_nodes] = puzzle.prize_values
    return puzzle.edges, prizes, puzzle.costs


def lists(answer):
    assert all(part.dtype == np.int64 for part in answer)
    return [part.tolist() for part in answer]


def net_worth(graph, prizes):
    return prizes[list(graph)].sum() - graph.size("weight") if nx.is_tree(graph) else -np.inf


@pytest.mark.parametrize("is_tiny", [True, False])
def test_the_tree_is_the_best_by_brute_force(is_tiny, monkeypatch):
    if not is_tiny:
        settings = SearchSettings(tables_most_work=-1)
        monkeypatch.setattr(search, "DEFAULT_SETTINGS", settings)
    random = np.random.default_rng(0)
    for _ in range(60):
        size = int(random.integers(1, 8))
        edges = random.integers(0, size, (random.integers(0, 3 * size), 2))
        costs = random.integers(0, 4, len(edges)) / 2
        prizes = random.integers(random.choice([-3, 0]), 5, size) * (random.random(size) < 0.7)
        root = int(random.integers(size)) if random.random() < 0.4 else -1
        graph = nx.MultiGraph()
        graph.add_nodes_from(range(size))
        graph.add_edges_from((*edges[k], k, {"weight": costs[k]}) for k in range(len(edges)))
        subsets = (s for count in range(size) for s in combinations(range(size), count + 1))
        spans = (nx.minimum_spanning_tree(graph.subgraph(s)) for s in subsets if root in (-1, *s))
        nodes, chosen = pcst_fast(edges, prizes, costs, root, 1, "strong", 0)
        tree = nx.MultiGraph(graph.edge_subgraph((*edges[k], k) for k in chosen))
        tree.add_nodes_from(nodes)
        assert net_worth(tree, prizes) == max(net_worth(span, prizes) for span in spans)
        assert root in (-1, *nodes)
        distance = nx.multi_source_dijkstra_path_length(graph, set(nodes))
        ties = [node for node in set(distance) - set(nodes) if 0 < prizes[node] == distance[node]]
        assert not ties or prizes.min() < 0
        assert all(prizes[node] > 0 or node == root for node in tree if tree.degree[node] == 1)


@pytest.mark.parametrize("kind", ["int8", "uint64", "float16", "float32", ">f8", "object"])
@pytest.mark.parametrize("pruning", ["none", "simple", "gw", "STRONG"])
def test_any_kind_of_number_and_any_pruning_will_do(kind, pruning):
    edges, prizes, costs = (np.array(part, kind, order="F") for part in PATH)
    answer = pcst_fast(edges, prizes, costs, np.int32(-1), 1, pruning, 2)
    assert lists(answer) == [[0, 1, 2], [0, 1]]
    assert (edges.flags.writeable, prizes.tolist()) == (True, PATH[1])


@pytest.mark.parametrize(
    ("arguments", "answer"),
    [
        (([], [], [], -1), [[], []]),
        (([], [1, 3], [], -1), [[1], []]),
        (([], [1, 3], [], 0), [[0], []]),
        (([(0, 1)], [0, 0], [0], -1), [[0], []]),
        (([(0, 0), (1, 0), (0, 1)], [5, 5], [0, 3, 2], -7), [[0, 1], [2]]),
        (([(0, 1), (0, 1)], [np.inf, np.inf], [np.inf, 1e9], -1), [[0, 1], [1]]),
        (([(0, 1), (2, 3)], [2, 2, 3, 3], [1, 1], -1), [[2, 3], [1]]),
    ],
)
def test_odd_graphs(arguments, answer, capfd):
    assert lists(pcst_fast(*arguments, 1, "gw", 0)) == answer
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"num_clusters": 2, "root": 0}, "with a root, num_clusters must be 1"),
        ({"num_clusters": -1}, "whole number"),
        ({"num_clusters": 1.5}, "whole number"),
        ({"prizes": [np.inf, 0, 0, np.inf], "costs": [2, 1e300, 9]}, r"above 1e\+100"),
        ({"pruning": "best"}, "pruning must be one of"),
        ({"root": 4}, "root holds 4"),
        ({"root": None}, "root"),
        ({"edges": [(0, 1), (1, 2), (2, -1)]}, "edges holds -1"),
        ({"edges": [(0, 1), (1, 2), (2, 2.5)]}, "edges holds 2.5"),
        ({"edges": [(0, 1), (1, 2)]}, "each of the 3 costs"),
        ({"edges": [(0, 1), (1, 2), (2,)]}, "array of numbers"),
        ({"costs": [2, -1, 9]}, r"costs\[1\] is -1"),
        ({"costs": ["2", "1", "9"]}, "array of numbers"),
        ({"prizes": [7, np.nan, 4, 3]}, r"prizes\[1\] is nan"),
        ({"prizes": [np.inf] * 5}, "no path joins 4 to 0"),
        ({"effort": 0}, "effort must be"),
    ],
)
def test_a_bad_argument_is_a_value_error_that_names_it(change, complaint):
    with pytest.raises(ValueError, match=complaint) as caught:
        pcst_fast(**dict(zip(["edges", "prizes", "costs"], PATH, strict=True)) | change)
    assert isinstance(caught.value, TabuacoError)


@pytest.mark.parametrize(
    ("edges", "prizes", "costs", "taken"),
    [
        ([(0, 1), (1, 2), (2, 3), (3, 4)], [3, 0, 0, 0, 2], [0.5] * 4, 5),
        ([(0, 1), (1, 2)], [3, 0, 0.3], [0.1, 0.2], 3),
        ([(0, 1), (1, 2), (1, 3)], [9, 0, 2, 2], [2, 1, 1], 4),  # Only the two together tie.
        ([(0, 1), (1, 2)], [9, -1, 3], [1, 1], 3),
        (
            [(0, 1), (1, 2), (0, 3), (1, 3)],
            [9, 0, 4, 2],
            [3, 1, 2.5, 2],
            4,
        ),  # 2 leads to 3.
        ([(0, 1)], [2e12, 1e12], [1e12 + 1], 1),
    ],
)
def test_a_prize_that_costs_what_it_brings_is_taken(edges, prizes, costs, taken):
    assert len(pcst_fast(edges, prizes, costs)[0]) == taken


def test_the_largest_float_closes_an_edge_or_forces_a_node():
    assert lists(pcst_fast(PATH[0], [7, 0, 4, LARGEST], [LARGEST, 1, 3])) == [[2, 3], [2]]
    graph = nx.cycle_graph(4)
    for weight in (LARGEST, 10**400, np.finfo(np.float32).max):
        graph[0][1]["weight"] = weight
        assert steiner_tree(graph, [0, 1]).size("weight") == 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [np.float16, np.float32, np.longdouble, np.int8, np.uint64, bool])
def test_narrow_weights_raise_no_warning_or_error_of_numpy(kind):
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, kind(1), "weight")
    with np.errstate(all="raise"):
        assert set(steiner_tree(graph, [0, 3])) == {0, 3, 4}


def test_each_component_with_terminals_gets_a_tree():
    graph = nx.Graph(["ab", "bc", "ac", "de", "ef", "gh", "ij", "gg"])
    tree = steiner_tree(graph, "acdfg")
    assert (sorted(tree), sorted(tree.edges)) == ([*"acdefg"], [(*"ac",), (*"de",), (*"ef",)])
    with pytest.raises(nx.NetworkXNoPath, match="no path joins 'd' to the root 'b'"):
        steiner_tree(graph, "ad", root="b")


def test_a_spent_limit_warns_of_the_gap_and_gives_the_same_tree_on_any_thread():
    arrays = hard_arrays()
    with (
        pytest.warns(RuntimeWarning, match=r"gap is at most \d") as warned,
        ThreadPoolExecutor(3) as pool,
    ):
        trees = list(pool.map(lambda _: lists(pcst_fast(*arrays, effort=0.05)), range(3)))
    assert trees[0] == trees[1] == trees[2]
    assert warned[0].filename == __file__


def test_ctrl_c_raises(monkeypatch):
    monkeypatch.setattr(Limits, "spend", lambda *_: signal.default_int_handler(signal.SIGINT, None))
    with pytest.raises(KeyboardInterrupt):
        pcst_fast(*hard_arrays())


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
def test_a_forked_worker_can_call_it():
    expected = lists(pcst_fast(*PATH))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert lists(pool.apply_async(tabuaco.pcst_fast, PATH).get(60)) == expected


@pytest.mark.parametrize(
    ("nodes", "edges", "root"),
    [
        ([0, 1], [1], -1),
        ([0, 1, 3], [0], -1),
        ([1, 2], [1], 0),
        ([0, 1, 3], [0, 0], -1),
        ([0], [], 0),
    ],
)
def test_the_check_refuses_what_is_no_tree(nodes, edges, root):
    arrays = np.array(PATH[0]), np.array(PATH[2], float), np.array([7, np.inf, 4, 3])
    with pytest.raises(InvalidSolutionError):
        check_arrays(*arrays, root, np.array(nodes), np.array(edges, int))


@pytest.mark.parametrize("method", [None, "kou", "mehlhorn"])
def test_steiner_tree_finds_the_fork_that_networkx_misses(method):
    graph = nx.Graph([(a, b, {"km": 1.9}) for a, b in combinations("abc", 2)], title="towns")
    graph.add_edges_from((town, ("fork", 1)) for town in "abc")
    graph.add_nodes_from(["island", "a"], people=3)
    tree = steiner_tree(graph, iter("abca"), "km", method)
    assert (type(tree), set(tree[("fork", 1)])) == (nx.Graph, set("abc"))
    assert (tree.graph, tree.nodes["a"]) == ({"title": "towns"}, {"people": 3})
    graph.remove_node("island")
    assert nx.approximation.steiner_tree(graph, [*"abc"], "km", method).size("km") > tree.size("km")


def test_a_multigraph_keeps_its_keys():
    graph = nx.MultiGraph([(1, 1, "loop", {"weight": 0}), (1, 2, "old", {"weight": Decimal(3)})])
    graph.add_edge(1, 2, "new", weight=Fraction(1, 2))
    graph.add_edge(2, 3, "plain")
    tree = steiner_tree(graph, [1, 3])
    assert (type(tree), [*tree.edges]) == (nx.MultiGraph, [(1, 2, "new"), (2, 3, "plain")])
    hidden = steiner_tree(graph, [1, 2], lambda u, v, keyed: None if "new" in keyed else 1)
    assert [*hidden.edges] == [(1, 2, "old")]
    assert [(list(t), t.size()) for t in (steiner_tree(graph, [1]), steiner_tree(graph, []))] == [
        ([1], 0),
        ([], 0),
    ]


@pytest.mark.parametrize(
    ("arguments", "kind", "complaint"),
    [
        ((nx.DiGraph(["ab", "cb"]), "ac"), nx.NetworkXNoPath, "has paths to 'a' and 'c'"),
        ((nx.Graph([(1, 2, {"weight": LARGEST})]), [1, 2]), ValueError, r"above 1e\+100"),
        ((nx.Graph([(1, 2)]), [1, 7]), nx.NodeNotFound, "1 terminal, such as 7"),
        ((nx.Graph([(1, 2)]), [1, 2], "weight", "best"), ValueError, "best is not a valid choice"),
        ((nx.Graph([(1, 2, {"weight": -1})]), [1, 2]), ValueError, "weight -1"),
        ((nx.Graph([(1, 2, {"weight": "3"})]), [1, 2]), ValueError, "weight '3'"),
        (([(1, 2)], [1, 2]), ValueError, "networkx graph"),
    ],
)
def test_steiner_tree_raises_what_networkx_would(arguments, kind, complaint):
    with pytest.raises(kind, match=complaint) as caught:
        steiner_tree(*arguments)
    assert isinstance(caught.value, TabuacoError)
