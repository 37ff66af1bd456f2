"""Node scores as people save them, in files and in Python's objects."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tabuaco import Puzzle, TabuacoError, load_puzzle
from tests.formats.grove import FROM_0, NAMED, lines, read
from tests.helpers import write

EDGES = "source,target,cost\n" + lines("{u},{v},{c}")
FRAME = pd.DataFrame(NAMED, columns=["source", "target", "cost"])
DASHES = "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d"
NEGATIVES = [f"{dash}2.5" for dash in DASHES] + ["\u200e-2.5", "(2.5)", "2.5-", "-25e\u22121"]


def scores(puzzle):
    """By id: a prize, a node's cost as a negative one, or 0 for a terminal."""
    ids = puzzle.own_ids.tolist()
    prizes = zip(puzzle.prize_nodes, puzzle.prize_values, strict=True)
    costs = {ids[node]: -cost for node, cost in enumerate(puzzle.node_costs) if cost}
    return {ids[node]: value for node, value in prizes} | costs


def stp(problem, edge, terminals):
    return (
        f'33D32945\nSECTION Comment\nProblem "{problem}"\nEND\n'
        f"SECTION Graph\nNodes 3\nEdges 2\nE 1 2 {edge}\nE 2 3 {edge}\nEND\n"
        f"SECTION Terminals\nTerminals 3\n{terminals}\nEND\nEOF\n"
    )


@pytest.mark.parametrize("minus", NEGATIVES)
def test_each_spelling_of_a_negative_number_is_read_in_each_table(minus):
    expected = {"birch": -2.5, "elm": 7}
    for table in (f"birch,{minus}\nelm,7\n", f"gene\tscore\nelm\t7\nbirch\t{minus}\n"):
        assert scores(read(EDGES, table, negative_prizes=True)) == expected
        with pytest.raises(TabuacoError, match="negative; --negative-prizes"):
            read(EDGES, table)
    assert scores(Puzzle.from_frames(FRAME, {"birch": minus, "elm": "7"})) == expected
    with pytest.raises(TabuacoError, match=r"line 1: the cost .* is negative"):
        read(f"ash,oak,{minus}\n" + lines("{u},{v},{c}"))


@pytest.mark.parametrize(
    "graph",
    [
        stp("MWCS", "", "T 1 \u22122.5\nT 2 7\nT 3 0"),
        "node\n1 0 0 \u22122.5\n2 0 0 7\nlink\n1 1 2 3\n",
        "graph [ node [ id 1 prize \u221225e\u22121 ] node [ id 2 prize 7 ] "
        "edge [ source 1 target 2 weight 3 ] ]",
        "*Vertices 2\n1 1 0 0 box prize \u22122.5\n2 2 0 0 box prize 7\n*Edges\n1 2 3\n",
        '<graphml><key id="p" for="node" attr.name="prize" attr.type="double"/><graph>'
        '<node id="1"><data key="p">\u22122.5</data></node><node id="2"><data key="p">7</data>'
        '</node><edge source="1" target="2"><data key="weight">3</data></edge></graph></graphml>',
    ],
    ids=["stp", "nodelink", "gml", "pajek", "graphml"],
)
def test_the_minus_sign_is_read_in_graph_files(graph):
    assert scores(read(graph, None, negative_prizes=True)) == {1: -2.5, 2: 7}


def test_a_minus_sign_goes_with_decimal_commas_and_closed_directions():
    table = "node;prize\nbirch;\u22121 040,5\nelm;7\n"
    assert scores(read(EDGES, table, negative_prizes=True)) == {"birch": -1040.5, "elm": 7}
    one_way = "source,target,cost,reverse_cost\nelm,dogwood,\u22121,4\n"
    assert read(one_way, directions="ignore").costs.tolist() == [4]
    with pytest.raises(TabuacoError, match="directed"):
        read(one_way)


@pytest.mark.parametrize("cell", ["$12", "12%", "n/a", "1.5D+03", "\u2013", "12 EUR"])
def test_a_first_row_with_an_unreadable_prize_is_no_header(cell):
    table = f"birch,{cell}\nelm,7\ndogwood,3\n"
    with pytest.raises(TabuacoError, match=r"line 1: the prize .* is not a number"):
        read(EDGES, table)
    assert set(scores(read(EDGES, table, prize_header=True))) == {"elm", "dogwood"}


@pytest.mark.parametrize("name", ["cost", "Cost (EUR)", "node_cost", "price", "fee", "is_hub"])
def test_a_column_of_costs_or_of_other_flags_is_prizes_only_on_request(name):
    table = f"node,{name}\nelm,1\nbirch,0\n"
    with pytest.raises(TabuacoError, match=r"line 1: .* seems to hold (costs|flags)"):
        read(EDGES, table)
    with pytest.raises(TabuacoError, match=r"seems to hold (costs|flags)"):
        Puzzle.from_frames(FRAME, pd.DataFrame({"node": ["elm"], name: [1]}))
    assert scores(read(EDGES, table, prize_columns=["node", name])) == {"elm": 1}


@pytest.mark.parametrize("header", ["node,is_terminal", "gene,terminal", "id,Required"])
@pytest.mark.parametrize("flags", ["1/0", "1.0e+00/0.0", "TRUE/FALSE", "yes/no", "Y/N", "x/"])
def test_flags_mark_terminals(header, flags):
    yes, no = flags.split("/")
    for edges in (NAMED, FROM_0):
        first, second, _ = edges[0]
        third, last, _ = edges[3]
        table = f"{header}\n{first},{no}\n{second},{yes}\n{third},{no}\n{last},{yes}\n"
        graph = "source,target,cost\n" + lines("{u},{v},{c}", edges)
        assert scores(read(graph, table)) == {second: 0, last: 0}
        for index in (None, 0):
            frame = pd.read_csv("prizes", index_col=index)
            assert scores(load_puzzle("graph", prizes=frame)) == {second: 0, last: 0}


def test_a_currency_sign_heads_a_column_of_prizes():
    assert scores(read(EDGES, "node,\u20ac\nelm,7\nbirch,3\n")) == {"elm": 7, "birch": 3}


def test_flags_need_a_name_that_fits_or_none():
    assert scores(read(EDGES, "elm,true\nbirch,false\ncedar,true\n")) == {"elm": 0, "cedar": 0}
    assert scores(read(EDGES, "elm,1\nbirch,0\ncedar,1\n")) == {"elm": 1, "cedar": 1}
    for table in ("node,visited\nelm,yes\nbirch,no\n", "node,is_terminal\nelm,1\nbirch,2\n"):
        with pytest.raises(TabuacoError, match="seems to hold flags"):
            read(EDGES, table)


@pytest.mark.parametrize("name", ["is_terminal", "cost"])
def test_a_row_of_units_does_not_hide_the_header(name):
    with pytest.raises(TabuacoError, match="seems to hold"):
        read(EDGES, f"node,{name}\n(text),(count)\nelm,1\nbirch,0\n")


@pytest.mark.parametrize("problem", ["RMWCS", "Rooted Maximum Node Weight Connected Subgraph", ""])
@pytest.mark.parametrize("zero", ["", "0", "0.000"])
def test_a_rooted_mwcs_problem_keeps_its_roots_and_their_weights(problem, zero):
    puzzle = read(stp(problem, zero, "TR 1 -2\nT 2 4\nTR 3 1.5"), None)
    assert scores(puzzle) == {1: -2, 2: 4, 3: 1.5}
    assert (puzzle.rooted, puzzle.nests.tolist(), puzzle.costs.tolist()) == (True, [0, 2], [0, 0])


@pytest.mark.parametrize(("costs", "cost"), [("zero", 0), ("unit", 1)])
def test_every_reader_can_give_all_edges_one_cost(costs, cost):
    bare = FRAME[["source", "target"]]
    for puzzle in (
        read(lines("{u} {v}"), costs=costs),
        Puzzle.from_frames(bare, {"elm": 1}, costs=costs),
        Puzzle.from_networkx(nx.from_pandas_edgelist(bare), cost=costs, prize={"elm": 1}),
        Puzzle.from_arrays([edge[:2] for edge in FROM_0], costs, {4: 1}),
    ):
        assert puzzle.costs.tolist() == [cost] * 5
    with pytest.raises(TabuacoError, match=f"--costs {costs}"):
        read(lines("{u} {v}"))


PRIZES = {"elm": 7, "birch": -2}
TERMINALS = {"elm": 0, "birch": 0}
FLAGS = {"elm": True, "cedar": False, "birch": True}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (PRIZES, PRIZES),
        (list(PRIZES.items()), PRIZES),
        (pd.Series(PRIZES), PRIZES),
        (pd.DataFrame(PRIZES.items(), columns=["node", "prize"]), PRIZES),
        (pd.DataFrame({"score": PRIZES}), PRIZES),
        (list(TERMINALS), TERMINALS),
        (set(TERMINALS), TERMINALS),
        (np.array(list(TERMINALS)), TERMINALS),
        (pd.Series(list(TERMINALS)), TERMINALS),
        (pd.DataFrame({"node": list(TERMINALS)}), TERMINALS),
        (pd.DataFrame(list(TERMINALS)), TERMINALS),
        (FLAGS, TERMINALS),
        (pd.Series(FLAGS), TERMINALS),
        (pd.Series(FLAGS, name="is_terminal", dtype=int), TERMINALS),
    ],
)
def test_an_object_says_what_a_prize_table_says(given, expected):
    graph = nx.from_pandas_edgelist(FRAME, edge_attr="cost")
    assert scores(load_puzzle(write("graph", EDGES), prizes=given)) == expected
    if hasattr(given, "items"):  # The constructors take other collections as terminals=.
        assert scores(Puzzle.from_frames(FRAME, given)) == expected
        assert scores(Puzzle.from_networkx(graph, cost="cost", prize=given)) == expected


@pytest.mark.parametrize("given", [FLAGS, pd.Series(FLAGS), pd.DataFrame({"n": list(TERMINALS)})])
def test_terminals_may_be_flags_by_node_or_a_frame(given):
    assert scores(Puzzle.from_frames(FRAME, terminals=given)) == TERMINALS


def test_numbers_in_an_object_are_nodes_only_if_they_look_so():
    path = write("graph", "source,target,cost\n" + lines("{u},{v},{c}", FROM_0))
    for given in ([3, 4], pd.DataFrame({"gene": [3, 4]}), pd.Series([3, 4], name="node")):
        assert scores(load_puzzle(path, prizes=given)) == {3: 0, 4: 0}
    with pytest.raises(TabuacoError, match="prizes without their nodes"):
        load_puzzle(path, prizes=[0, 0, 0, 4, 3])
    with pytest.raises(TabuacoError, match="not int"):
        load_puzzle(path, prizes=3)
    with pytest.raises(TabuacoError, match="from_frames"):
        load_puzzle(FRAME)
    assert scores(load_puzzle(path, prizes={3, 77}, skip_absent=True)) == {3: 0}


@pytest.mark.parametrize("save", [None, nx.write_graphml, nx.write_gml, nx.write_gexf])
def test_attributes_mark_terminals_and_nests(save):
    graph = nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": 2})])
    graph.add_node("a", terminal=True, prize=-1.0)
    graph.add_node("b", terminal=True, prize=5.0)
    graph.add_node("c", nest=True)
    if save is None:
        puzzle = Puzzle.from_networkx(graph)
        assert not len(Puzzle.from_networkx(graph, terminals=[]).terminals)
    else:
        save(graph, "graph")
        puzzle = load_puzzle("graph", negative_prizes=True)
    assert scores(puzzle) == {"a": -1, "b": 5}
    assert (puzzle.terminals.tolist(), puzzle.nests.tolist(), puzzle.rooted) == ([0], [2], True)
    assert "left out 'terminal' on 1 node with a prize" in puzzle.notices
