"""Each reader keeps the directions that its format can state."""

import json

import networkx as nx
import pandas as pd
import pytest

import tabuaco
from tabuaco import Puzzle, TabuacoError, load_puzzle, write_stp
from tests.formats.grove import read
from tests.formats.test_graph_files import each_format
from tests.helpers import write

PRIZES = "node,prize\n3,9\n"
ONE_WAY = [(1, 2, 4), (3, 2, 5)]
MIXED = [(1, 2, 4), (2, 3, 5), (3, 2, 5)]
UNEVEN = [(1, 2, 4), (2, 3, 6.5), (3, 2, 5)]
TWO_WAY = [(1, 2, 4), (2, 1, 4), (2, 3, 5), (3, 2, 5)]


def stp(lines):
    return f"SECTION Graph\nNodes 3\n{lines}\nEND\nEOF\n"


def graphml(default, first, second):
    edges = [("1", "2", first, 4), ("3", "2", second, 5)]
    return (
        f'<graphml><key id="weight" for="edge"/><graph edgedefault="{default}">'
        + "".join(
            f'<edge source="{u}" target="{v}" {more}><data key="weight">{cost}</data></edge>'
            for u, v, more, cost in edges
        )
        + "</graph></graphml>"
    )


def node_link(first, second, key="id", **more):
    edges = [{"source": 1, "target": 2, "cost": 4}, {"source": 3, "target": 2, "cost": 5}]
    nodes = [{key: node} for node in (1, 2, 3)]
    return json.dumps({"nodes": nodes, "edges": [edges[0] | first, edges[1] | second]} | more)


def flagged(name, first, second):
    return f"from,to,cost,{name}\n1,2,4,{first}\n3,2,5,{second}\n"


FILES = {
    "plain list": ("1 2 4\n3 2 5\n", ONE_WAY),
    "target first": ("to,from,cost\n2,1,4\n2,3,5\n", ONE_WAY),
    "counted list": ("3 2\n1 2 4\n3 2 5\n", ONE_WAY),
    "opposite rows": ("1,2,4\n3,2,5\n2,3,6.5\n", UNEVEN),
    "called undirected": ("# Undirected graph\n1 2 4\n3 2 5\n", TWO_WAY),
    "KONECT": ("% asym posweighted\n1 2 4\n3 2 5\n", ONE_WAY),
    "U and D": ("1\t2\t4\tD\n3\t2\t5\tU\n", MIXED),
    "arrows": ("from way to km\n2 <- 1 4\n3 <-> 2 5\n", MIXED),
    "oneway": (flagged("oneway", "yes", ""), MIXED),
    "all two-way": (flagged("directed", "False", "False"), TWO_WAY),
    "two-way flag": (flagged("bidirectional", 0, 1), MIXED),
    "Gephi's type": (flagged("Type", "Directed", "Undirected"), MIXED),
    "another type": (flagged("type", "road", "rail"), ONE_WAY),
    "against the row": ("from,to,cost,oneway\n2,1,4,-1\n3,2,5,no\n", MIXED),
    "GIS": ("from,to,cost,dir\n2,1,4,TF\n3,2,5,B\n1,3,1,N\n", MIXED),
    "reverse costs": ("from,to,cost,reverse_cost\n2,1,-1,4\n3,2,5,6.5\n1,3,-1,-1\n", UNEVEN),
    "decimal commas": ("from;to;cost;reverse_cost\n1;2;4;-1\n3;2;5;6,500\n", UNEVEN),
    "networkx's list": ("1 2 {'weight': 4}\n3 2 {'weight': 5}\n", ONE_WAY),
    "STP": (stp("Arcs 2\nA 1 2 4\nA 3 2 5"), ONE_WAY),
    "STP of both": (stp("Edges 1\nE 3 2 5\nArcs 1\nA 1 2 4"), MIXED),
    "STP of edges": (stp("Edges 2\nE 1 2 4\nE 3 2 5"), TWO_WAY),
    "STP of SCIP-Jack": (stp("Edges 2\nA 1 2 4\nA 3 2 5 6.5"), UNEVEN),
    "DIMACS": ("p sp 3 2\na 1 2 4\na 3 2 5\n", ONE_WAY),
    "OR-Library": ("3 2\n1 2 4\n3 2 5\n1\n3\n", TWO_WAY),
    "matrix": ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 4\n3 2 5\n", ONE_WAY),
    "symmetric": ("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 4\n3 2 5", TWO_WAY),
    "Pajek": ("*Vertices 3\n*Arcs\n3 2 5\n2 3 5\n1 2 4\n", MIXED),
    "Pajek of both": ("*Vertices 3\n*Arcs\n1 2 4\n*Edges\n3 2 5\n", MIXED),
    "GraphML's arcs": (graphml("undirected", 'directed="true"', 'directed="true"'), ONE_WAY),
    "GraphML's edge": (graphml("directed", "", 'directed="false"'), MIXED),
    "d3": (node_link({}, {}), ONE_WAY),
    "undirected JSON": (node_link({}, {}, directed=False), TWO_WAY),
    "JSON with flags": (node_link({"oneway": True}, {}, directed=False), MIXED),
    "JSON with costs": (node_link({"reverse_cost": -1}, {"reverse_cost": 6.5}), UNEVEN),
    "arcs with flags": (node_link({}, {"oneway": False}, directed=True), ONE_WAY),
    "graphology": (node_link({}, {"undirected": True}, "key", options={"type": "mixed"}), MIXED),
}


def arcs_of(puzzle):
    assert puzzle.directed
    ends = puzzle.node_ids[puzzle.edges].tolist()
    return sorted((*pair, cost) for pair, cost in zip(ends, puzzle.costs.tolist(), strict=True))


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_its_arcs(name):
    content, arcs = FILES[name]
    assert arcs_of(read(content, PRIZES, directions="keep")) == arcs
    with_unit_costs = read(content, PRIZES, directions="keep", costs="unit")
    assert arcs_of(with_unit_costs) == [(u, v, 1) for u, v, _ in arcs]


@pytest.mark.parametrize(
    ("rows", "arcs"), [("1 pd 2\n3 pd 2\n", ONE_WAY), ("2 <- 1\n3 pp 2\n", MIXED)]
)
def test_sif_follows_its_arrows(rows, arcs):
    puzzle = read(rows, PRIZES, "net.sif", directions="keep", costs="zero")
    assert arcs_of(puzzle) == [(u, v, 0) for u, v, _ in arcs]


@each_format
def test_a_graph_that_networkx_wrote_keeps_its_arcs(written):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from((str(u), str(v), float(cost)) for u, v, cost in UNEVEN)
    assert arcs_of(read(written(graph), PRIZES, directions="keep")) == UNEVEN


@pytest.mark.parametrize("name", ["opposite rows", "oneway", "reverse costs", "against the row"])
def test_a_frame_says_what_its_file_says(name):
    content, arcs = FILES[name]
    frame = pd.read_csv(write("edges.csv", content), header=None if "opposite" in name else 0)
    assert arcs_of(Puzzle.from_frames(frame, {3: 9}, directed=True)) == arcs


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (flagged("direction", "north", "->"), "'north' is none"),
        (flagged("dir", "F", "B"), "'B' is none"),
        (flagged("reverse_cost", 4, ""), "write -1 where there is no way back"),
        (stp("Arcs 2\nA 1 2 4"), "lists 1 edge, not 2"),
    ],
)
def test_a_direction_in_doubt_is_refused(content, complaint):
    with pytest.raises(TabuacoError, match=complaint):
        read(content, PRIZES, directions="keep")


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_objects_and_an_exported_file_give_the_same_arcs(kind):
    graph = kind()
    graph.add_weighted_edges_from(UNEVEN)
    puzzle = Puzzle.from_networkx(graph, prize={2: -1, 3: 9}, nests=[1])
    again = load_puzzle(write_stp(puzzle, "net.stp")[0], directions="keep")
    assert (arcs_of(puzzle), again.checksum) == (UNEVEN, puzzle.checksum)
    with pytest.raises(TabuacoError, match="--directions keep"):
        load_puzzle("net.stp")


def test_directions_are_a_part_of_the_puzzle():
    arrays = [(0, 1), (2, 1)], [4, 5], [0, 0, 9]
    plain = Puzzle.from_arrays(*arrays)
    directed = Puzzle.from_arrays(*arrays, directed=True)
    assert plain.checksum != directed.checksum
    assert (directed.exits(1), directed.exits(2)) == ([], [(1, 1)])


def test_inspect_follows_the_arcs(cli):
    write("net", FILES["plain list"][0])
    write("prizes", PRIZES)
    command = "inspect net --prizes prizes --directions keep --nest 1"
    facts = json.loads(cli(f"{command} --json").out)
    assert (facts["directed"], facts["reachable_prizes"], facts["optimal_cost"]) == (True, 0, None)
    assert "1 unreachable prize" in facts["notices"][-1]
    assert "Only `tabuaco solve` takes a directed graph" in cli(command).out


@pytest.mark.parametrize("objective", ["paths", "tree"])
def test_trials_and_sweeps_refuse_a_directed_puzzle(objective, cli):
    puzzle = read(FILES["plain list"][0], PRIZES, directions="keep")
    with pytest.raises(TabuacoError, match="graph is a directed graph"):
        tabuaco.solve(puzzle, tabuaco.Aco(), tabuaco.Rules(objective=objective))
    settings = "puzzle.path=graph puzzle.prizes=prizes puzzle.directions=keep"
    code, _, err = cli(f"run {settings} objective={objective}")
    assert (code, "graph is a directed graph" in err) == (2, True)
