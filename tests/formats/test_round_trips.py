"""A random graph comes back the same from each writer of networkx and pandas that we read."""

import json
from collections import Counter
from functools import partial
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import mmwrite

from tabuaco import Puzzle, load_puzzle

AMOUNTS = st.sampled_from([1, 7, 250, 2.5, 0.01, 1e-05, 3e20]) | st.floats(1e-3, 1e3)
NAMES = [
    list(range(8)),
    [70, 10, 4000, 3, 55, 1, 900, 12],
    ["Bern", "Zürich", "NA", "007", "O'Neil", "a&b", "x.1", "1e5"],
]


@st.composite
def graphs(draw):
    """Connected, so that edge lists have all the nodes; perhaps with parallel edges."""
    nodes = draw(st.permutations(draw(st.sampled_from(NAMES))))[: draw(st.integers(4, 8))]
    graph = draw(st.sampled_from([nx.Graph, nx.MultiGraph]))()
    pairs = [(nodes[draw(st.integers(0, v - 1))], nodes[v]) for v in range(1, len(nodes))]
    pairs += [pair[:2] for pair in draw(st.lists(st.permutations(nodes), max_size=6))]
    graph.add_weighted_edges_from((u, v, draw(AMOUNTS)) for u, v in pairs)
    prizes = draw(st.dictionaries(st.sampled_from(nodes), AMOUNTS, min_size=2))
    nx.set_node_attributes(graph, prizes, "prize")
    return graph


def as_json(data):
    return lambda graph, path: Path(path).write_text(json.dumps(data(graph)))


def as_table(**options):
    return lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, **options)


def as_pajek(graph, path):
    """networkx writes only those attributes that are text."""
    graph = graph.copy()
    for node, prize in nx.get_node_attributes(graph, "prize").items():
        graph.nodes[node]["prize"] = str(prize)
    nx.write_pajek(graph, path)


def as_gexf(graph, path, **options):
    """networkx 3.7 refuses an attribute that is an int on one node and a float on another."""
    graph = graph.copy()
    for node, prize in nx.get_node_attributes(graph, "prize").items():
        graph.nodes[node]["prize"] = float(prize)
    nx.write_gexf(graph, path, **options)


WITH_PRIZES = {
    "GraphML": nx.write_graphml_xml,
    "GraphML with named keys": partial(
        nx.write_graphml_xml, infer_numeric_types=True, named_key_ids=True
    ),
    "GEXF": as_gexf,
    "GEXF 1.1": partial(as_gexf, version="1.1draft"),
    "GML": nx.write_gml,
    "Pajek": as_pajek,
    "node-link": as_json(partial(nx.node_link_data, edges="edges")),
    "older node-link": as_json(partial(nx.node_link_data, edges="links")),
    "Cytoscape": as_json(nx.cytoscape_data),
}
EDGES_ALONE = {
    "edge list": nx.write_edgelist,
    "edge list with commas": partial(nx.write_edgelist, delimiter=","),
    "weighted edge list": nx.write_weighted_edgelist,
    "CSV": as_table(index=False),
    "CSV with the index": as_table(),
    "TSV without a header": as_table(sep="\t", index=False, header=False),
    "decimal commas": as_table(sep=";", decimal=",", encoding="utf-16"),
    "all quoted": as_table(quoting=1, compression="gzip"),
}
PRIZE_WRITERS = [
    lambda prizes: prizes.to_csv("prizes"),
    lambda prizes: prizes.rename("prize").to_frame().assign(x=0.5).to_csv("prizes", sep="\t"),
    lambda prizes: prizes.rename_axis("node").reset_index(name="prize").to_csv("prizes"),
]


def assert_same(puzzle, graph):
    ids = puzzle.node_ids.astype(str)
    edges = zip(map(frozenset, ids[puzzle.edges]), puzzle.costs, strict=True)
    written = ((frozenset([str(u), str(v)]), cost) for u, v, cost in graph.edges(data="weight"))
    assert Counter(edges) == Counter(written)
    prizes = {str(node): prize for node, prize in nx.get_node_attributes(graph, "prize").items()}
    assert dict(zip(ids[puzzle.prize_nodes], puzzle.prize_values, strict=True)) == prizes


@pytest.mark.parametrize("writer", WITH_PRIZES)
@settings(max_examples=20)
@given(graphs())
def test_a_graph_file_gives_back_its_graph(writer, graph):
    WITH_PRIZES[writer](graph, "graph")
    assert_same(load_puzzle("graph"), graph)


@pytest.mark.parametrize("writer", EDGES_ALONE)
@settings(max_examples=20)
@given(graphs(), st.sampled_from(PRIZE_WRITERS))
def test_tables_give_back_their_graph(writer, graph, write_prizes):
    EDGES_ALONE[writer](graph, "graph")
    write_prizes(pd.Series(nx.get_node_attributes(graph, "prize")))
    assert_same(load_puzzle("graph", prizes="prizes"), graph)


@settings(max_examples=20)
@given(graphs())
def test_objects_and_matrices_give_back_their_graph(graph):
    prizes = nx.get_node_attributes(graph, "prize")
    assert_same(Puzzle.from_networkx(graph), graph)
    assert_same(Puzzle.from_frames(nx.to_pandas_edgelist(graph), prizes), graph)
    simple = nx.convert_node_labels_to_integers(nx.Graph(graph), first_label=1)
    mmwrite("graph.mtx", nx.to_scipy_sparse_array(simple, dtype=float))
    PRIZE_WRITERS[0](pd.Series(nx.get_node_attributes(simple, "prize")))
    assert_same(load_puzzle("graph.mtx", prizes="prizes"), simple)
