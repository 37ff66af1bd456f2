import bz2
import csv
import gzip
import json
import lzma
import tracemalloc

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabuaco import Aco, Puzzle, TabuacoError, load_puzzle, solve, solve_tree, write_stp
from tests.helpers import puzzles, write

STP = """33D32945 STP File, STP Format Version 1.0
SECTION Graph
Nodes 4
Edges 3
E 1 2 1.5
E 2 3 2e0
E 3 4 4
END
SECTION Terminals
Terminals 2
T 3
TP 4 7
END
EOF
"""
WEIGHTED = STP.replace("EOF", "SECTION NodeWeights\nNW 5\nNW 0\nNW 2\nNW 0\nEND\nEOF")
NODE_LINK = "# x\nnode\n1 0 0 0\n2 0 0 0\n3 0 0 2\n4 0 0 7\nlink\n1 1 2 1.5\n2 2 3 2\n3 3 4 4 na\n"
ORLIB = "4 3\n1 2 1.5\n2 3 2\n3 4 4\n2\n3 4\n"
TABLE = "source,target,cost\n1,2,1.5\n2,3,2\n3,4,4\n"


def test_every_public_file_reads_as_its_listing_says(public_instances):
    with (public_instances / "formats.tsv").open() as listing:
        rows = list(csv.DictReader(listing, delimiter="\t"))
    assert rows
    for row in rows:
        path = public_instances / "formats" / row["file"]
        if row["nodes"] == "refused":
            with pytest.raises(TabuacoError, match="MWCS"):
                solve(load_puzzle(path), Aco())
            continue
        p = load_puzzle(path)
        counts = (p.node_count, p.edge_count, len(p.prize_nodes), p.optimum.reachable_prizes)
        assert counts == tuple(
            int(row[n]) for n in ("nodes", "edges", "prizes", "reachable_prizes")
        )
        assert p.node_ids[p.nests].tolist() == [int(row["nest"])]
        assert p.optimal_cost == pytest.approx(float(row["optimal_cost"]), rel=1e-12)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize(
    "text", [STP, STP.lower().partition("\n")[2], STP.replace("\n", " # 1\n"), NODE_LINK, ORLIB]
)
def test_formats_are_recognised_by_content(text, pack):
    puzzle = load_puzzle(write("misleading.csv", pack(text.encode())))
    assert puzzle.node_ids[puzzle.prize_nodes].tolist() == [3, 4]
    assert puzzle.optimal_cost == 3.5 + 7.5


def test_the_nest_is_the_root_unless_the_user_names_others():
    path = write("rooted", STP.replace("T 3", "RootP 2\nT 3"))
    assert load_puzzle(path).optimal_cost == 2 + 6
    assert load_puzzle(path, nests=[1, "4"]).optimal_cost == 3.5


def test_node_weights_are_what_a_tree_pays_for_its_nodes():
    assert solve_tree(load_puzzle(write("net", WEIGHTED))).value == 4 + 2
    assert solve_tree(load_puzzle("net", nests=[1])).value == 7.5 + 5 + 2
    assert "its node costs" in load_puzzle("net", prizes=write("p", "1\n2\n")).notices[0]


def test_oddities_are_counted():
    edges = write("e", "x,y,1\na,b,1\na,a,2\nb,a,3\nb,c,1\nq,r,1\nC,q,1\n")
    puzzle = load_puzzle(edges, prizes=write("p", "b,1\nc,1\nr,1\nnowhere,1\na,0\n"))
    notices = " ".join(puzzle.notices)
    for part in ("1 self-loop", "1 repeated edge", "1 unreachable prize", "1 prize on nodes"):
        assert part in notices
    assert ("so paths start at a" in notices, "nest" in notices) == (True, False)
    assert "'c' and 'C'" in notices
    assert (puzzle.edge_count, puzzle.optimal_cost) == (6, 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STP.replace("1.5", "-1"), "line 5: the cost '-1' is negative"),
        (STP.replace(" 1.5", ""), "line 5: the cost is missing"),
        (STP.replace("1.5", "nan"), "line 5: .* not a finite"),
        (STP.replace("1.5", "1e999"), "line 5: .* not a finite"),
        (STP.replace("1.5", "1_5"), "line 5: .* not a number"),
        (STP.replace("TP 4 7", "TP 4 -7"), "line 12: the prize '-7' is negative"),
        (STP.replace("T 3", "TP 4 1"), "line 12: node 4 has two different prizes"),
        (STP.replace("E 3 4", "E 3 5"), "line 7: node id 5 is out of range"),
        (STP.replace("E 1 2", "E 0 2"), "line 5: node id 0 is out of range"),
        (STP.replace("Edges 3", "Arcs 3"), "line 4: directed arcs"),
        (STP.replace("E 3 4 4\n", ""), "line 7: .* cut off"),
        (STP[: STP.index("END")], "line 7: the file is cut off"),
        (STP[: STP.index("SECTION T")], "line 8: the file is cut off"),
        (STP.replace("Nodes 4", "Nodes 4000000000"), "line 3: .* more than the limit"),
        (WEIGHTED.replace("NW 5\n", ""), "it lists 3 node weights, not 4"),
        (WEIGHTED.replace("NW 5", "NW 1 5"), "line 15: .* for each node in turn"),
        (WEIGHTED.replace("NW 0", "NW 1"), "node 4 has both a prize and a weight"),
        (WEIGHTED.replace("NodeWeights", "MaximumDegrees"), "line 14: .* nodes' degrees"),
        (ORLIB.replace("4 3", "4000000000 3"), "line 1: .* more than the limit"),
        (ORLIB[:-3], "line 6: the file is cut off"),
        (NODE_LINK.replace("3 3 4", "3 3 9"), "line 10: node id '9' is out of range"),
        (NODE_LINK[:-6], "line 10: the cost is missing or cut off"),
        ("c shortest paths\np sp 2 1\na 1 2 3\n", "line 2: directed arcs"),
        (TABLE, "no node has a prize"),
        (" \n", "is empty"),
        (bytes(range(256)), "binary"),
        (gzip.compress(STP.encode())[:-9], "cut-off or damaged gzip"),
    ],
)
def test_faults_are_refused_with_file_line_and_cause(content, message):
    with pytest.raises(TabuacoError, match=f"^broken.*{message}"):
        load_puzzle(write("broken", content))


def test_an_unknown_nest_is_refused():
    with pytest.raises(TabuacoError, match="unknown nest '9'"):
        load_puzzle(write("net", STP), nests=[9])


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_file_that_unpacks_without_end_is_refused_in_little_memory(pack, monkeypatch):
    monkeypatch.setattr("tabuaco.formats.text.MAX_FILE_BYTES", 40 * 2**20)
    bomb = write("bomb", pack(b" " * 2**20) * 50)
    tracemalloc.start()
    try:
        with pytest.raises(TabuacoError, match="unpacks to more than the limit"):
            load_puzzle(bomb)
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()


@given(puzzles())
def test_stp_gives_back_what_was_written(puzzle):
    assert [path.name for path in write_stp(puzzle, "out")] == ["out", "out.nodes.csv"]
    read = load_puzzle("out")
    for name in ("edges", "costs", "prize_nodes", "prize_values", "nests"):
        assert getattr(read, name).tolist() == getattr(puzzle, name).tolist()
    assert pd.read_csv("out.nodes.csv")["node"].tolist() == puzzle.node_ids.tolist()


def test_stp_keeps_plain_terminals_and_names_no_root_of_its_own(cli):
    puzzle = load_puzzle(write("net", ORLIB))
    assert load_puzzle(*write_stp(puzzle, "out")).checksum == puzzle.checksum
    facts = json.loads(cli("inspect out --json").out)
    assert (facts["rooted"], facts["terminals"]) == (False, 2)


def test_a_nest_that_reaches_no_prize_has_a_tree_but_no_paths(cli):
    write("net", STP.replace("Nodes 4", "Nodes 5").replace("T 3", "Root 5\nTP 3 1"))
    assert "2 unreachable prizes" in load_puzzle("net").notices[0]
    for command in ("inspect net", "run puzzle.path=net"):
        code, _, err = cli(command)
        assert (code, "no prize is reachable from the nest (5)" in err) == (2, True)


SCRAPS = [b"", b"\n", b" ", b",", b";", b'"', b"-", b"#", b"\0", b"\xff", b"9" * 30, b"END\n"]
SCRAPS += [b"nan", b".", b"\r", "²".encode(), b"SECTION Graph\n", b"link\n", b"0", b"\t", b"cost"]


@settings(max_examples=300)
@given(
    st.sampled_from([STP, NODE_LINK, ORLIB, TABLE, TABLE.replace(",", " "), "node;prize\n3;1,5\n"]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(SCRAPS)), max_size=4),
    st.booleans(),
)
def test_mangled_text_gives_a_puzzle_or_our_error(text, edits, as_prizes):
    content = text.encode()
    for place, length, scrap in edits:
        start = int(place * len(content))
        content = content[:start] + scrap + content[start + length :]
    graph, prizes = (TABLE, content) if as_prizes else (content, "3,1\n4,1\n")
    try:
        puzzle = load_puzzle(write("graph", graph), prizes=write("prizes", prizes))
    except TabuacoError as error:
        outcome = str(error).startswith(("graph", "prizes"))
    else:
        outcome = len(puzzle.prize_nodes) > 0
    assert outcome


def test_networkx_and_frames_give_the_puzzle_that_the_files_give():
    clean = load_puzzle(write("e", TABLE), prizes=write("p", "node,prize\n4,7\n"))
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([(1, 2, 1.5), (2, 3, 2), (3, 4, 4)], weight="km")
    graph.nodes[4]["prize"] = 7
    frames = pd.read_csv("e").astype(float), pd.read_csv("p").rename(columns={"prize": "Value"})
    assert Puzzle.from_networkx(graph, cost="km").checksum == clean.checksum
    assert Puzzle.from_frames(*frames).checksum == clean.checksum
    with pytest.raises(TabuacoError, match="'weight' of edge 1 - 2: the cost is missing"):
        Puzzle.from_networkx(graph)
    with pytest.raises(TabuacoError, match="row 1: the cost is missing"):
        Puzzle.from_frames(frames[0].replace({"cost": {2: None}}), frames[1])
