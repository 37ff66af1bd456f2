"""Negative prizes are costs of nodes, and proofs with them agree with brute force."""

import csv
import json
import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tabuaco
from tabuaco import Puzzle, TabuacoError, load_puzzle, solve_tree, write_stp
from tests.helpers import write

# The way from 0 to 3 is cheaper through node 2 than through node 1.
DIAMOND = [(0, 1), (1, 3), (0, 2), (2, 3)], [1, 1, 2, 2], [9, -5, -0.5, 8]
MWCS = "SECTION Graph\nNodes 4\nE 1 2\nE 2 3\nE 3 4\nEND\nSECTION Terminals\n"
MWCS += "T 1 4\nT 2 -1.5\nT 3 2\nT 4 0\nEND\n"
SCALES = {
    "whole": ([0, 1, 2, 5], [-6, -3, -1, 0, 0, 2, 4, 9]),
    "free edges": ([0], [-2.3, -0.7, -0.1, 0, 0.2, 0.9, 3.1]),
    "no decimals": ([0, 1 / 3, math.e], [-math.pi, -1 / 7, 0, math.sqrt(2), 7 / 3]),
    "forbidden": ([0, 1 / 3, 1], [-1e15, -1e9, -1 / 7, 0, 1 / 3, 3]),
    "tiny": ([0, 1], [-1e-13, -3e-13, -1, 0, 2e-13, 3, 1e6]),
}


@st.composite
def cases(draw, costs, prizes):
    size = draw(st.integers(1, 7))
    node = st.integers(0, size - 1)
    edges = [(draw(st.integers(0, v - 1)), v) for v in range(1, size)]
    edges += draw(st.lists(st.tuples(node, node), max_size=6))
    some = st.lists(node, max_size=2, unique=True)
    return Puzzle.from_arrays(
        edges,
        [draw(st.sampled_from(costs)) for _ in edges],
        [draw(st.sampled_from(prizes)) for _ in range(size + draw(st.integers(0, 1)))],
        nests=draw(st.just([]) | some),
        terminals=draw(st.just([]) | some),
    )


def brute_force(puzzle):
    """The best of the minimum spanning trees of all sets of nodes, in exact arithmetic."""
    nests = puzzle.nests.tolist() if puzzle.rooted else []
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(puzzle.node_count))
    graph.add_weighted_edges_from(zip(*puzzle.edges.T.tolist(), puzzle.costs, strict=True))
    nx.add_path(graph, nests, weight=0)
    values = []
    for size in range(1, len(graph) + 1):
        for held in map(set, combinations(graph, size)):
            if held >= {*nests, *puzzle.terminals} and nx.is_connected(
                part := graph.subgraph(held)
            ):
                paid = [edge[-1]["weight"] for edge in nx.minimum_spanning_edges(part)]
                paid += [cost for node, cost in enumerate(puzzle.node_costs) if node in held]
                paid += list(puzzle.prize_values[~np.isin(puzzle.prize_nodes, [*held])])
                values.append(sum(map(Fraction, paid)))
    return float(min(values))


@pytest.mark.parametrize("scale", SCALES)
@settings(max_examples=50)
@given(st.data())
def test_proofs_agree_with_brute_force_and_leave_no_idle_leaf(scale, data):
    puzzle = data.draw(cases(*SCALES[scale]))
    tree, optimum = solve_tree(puzzle), brute_force(puzzle)
    assert tree.proven
    assert tree.value == pytest.approx(optimum, rel=2e-12, abs=0)
    assert tree.net_worth == pytest.approx(puzzle.prize_values.sum() - tree.value, 1e-12, 1e-9)
    leaves = {node for node, degree in tree.to_networkx().degree if degree == 1}
    assert leaves <= {*tree.prizes_taken, *(puzzle.nests if puzzle.rooted else ())}


def test_a_dear_node_among_many_prizes_does_not_drown_a_small_value():
    path, leaves = [(0, 1), (1, 2), (2, 3)], [(2, leaf) for leaf in range(4, 3000)]
    prizes = [math.pi, -1 / 3, 0, -900.0, *[math.e] * len(leaves)]
    tree = solve_tree(Puzzle.from_arrays(path + leaves, [0] * 2999, prizes, nests=0))
    assert (tree.value, tree.proven) == (1 / 3, True)


def test_each_constructor_takes_negative_prizes():
    edges, costs, prizes = DIAMOND
    graph = nx.Graph()
    graph.add_weighted_edges_from((*ends, cost) for ends, cost in zip(edges, costs, strict=True))
    nx.set_node_attributes(graph, by_node := dict(enumerate(prizes)), "prize")
    for puzzle in (
        Puzzle.from_arrays(*DIAMOND),
        Puzzle.from_networkx(graph),
        Puzzle.from_frames(nx.to_pandas_edgelist(graph), by_node),
    ):
        tree = solve_tree(puzzle)
        assert (tree.value, tree.net_worth, tree.node_costs) == (4.5, 12.5, {2: 0.5})
        assert solve_tree(Puzzle.from_networkx(tree.to_networkx())).net_worth == 12.5


def test_a_table_needs_the_flag(cli):
    write("edges", "u,v,cost\na,b,1\nb,c,1\n")
    write("prizes", "node,prize\na,9\nb,-2\nc,8\n")
    code, _, said = cli("solve edges --prizes prizes")
    assert (code, "'-2' is negative; --negative-prizes" in said) == (2, True)
    assert "net worth     13\n" in cli("solve edges --prizes prizes --negative-prizes").out


def test_an_mwcs_file_needs_none(cli):
    write("net", MWCS)
    facts = json.loads(cli("solve net --json").out)
    assert (facts["net_worth"], facts["value"], facts["nodes"]) == (4.5, 1.5, [1, 2, 3])
    facts = json.loads(cli("inspect net --json").out)
    assert (facts["node_costs"], facts["optimal_cost"]) == (1, None)
    with pytest.raises(TabuacoError, match="weights on the edges"):
        load_puzzle(write("weighted", MWCS.replace("E 2 3", "E 2 3 4")))


@settings(max_examples=30)
@given(cases(*SCALES["whole"]) | cases(*SCALES["free edges"]))
def test_stp_gives_node_costs_back(puzzle):
    if puzzle.edge_count and len(puzzle.node_costs):
        again = load_puzzle(write_stp(puzzle, "out")[0])
        for name in ("costs", "prize_nodes", "prize_values", "node_costs", "nests"):
            assert getattr(again, name).tolist() == getattr(puzzle, name).tolist()


@pytest.mark.parametrize("objective", ["paths", "tree"])
def test_trials_refuse_node_costs(objective, cli):
    puzzle = load_puzzle(write("net", MWCS))
    assert puzzle.checksum != load_puzzle(write("other", MWCS.replace("-1.5", "-1"))).checksum
    with pytest.raises(TabuacoError, match=r"1 node cost .* cannot take; `tabuaco solve`"):
        tabuaco.solve(puzzle, tabuaco.Aco(), tabuaco.Rules(objective=objective))
    code, _, said = cli(f"run puzzle.path=net objective={objective}")
    assert (code, "1 node cost" in said) == (2, True)


def test_public_mwcs_instances_are_proven_at_their_weights(public_instances):
    rows = list(
        csv.DictReader((public_instances / "mwcs.tsv").read_text().splitlines(), delimiter="\t")
    )
    assert rows
    for row in rows:
        tree = solve_tree(load_puzzle(public_instances / "mwcs" / row["file"]), seconds=120)
        assert tree.proven, row["file"]
        assert tree.net_worth == pytest.approx(float(row["weight"]), abs=1e-5), row["file"]
