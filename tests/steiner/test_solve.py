"""`solve_tree` and `tabuaco solve`, as users meet them."""

import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from tabuaco import Puzzle, TabuacoError, solve_tree, write_stp
from tabuaco.cli.main import Terminated
from tabuaco.puzzles.hard import generate_hard_puzzle
from tabuaco.workflow import solving
from tests.helpers import ROOT, write

HARD = generate_hard_puzzle(family="cube", nodes=256)
TOWN = "solve roads.csv --prizes homes.csv"


@pytest.fixture
def town():
    write("roads.csv", "source,target,cost\nmill,=inn,2.5\n=inn,farm,1\nfarm,hut,9\nfort,mill,20\n")
    write("homes.csv", "node,prize\nmill,6\nfarm,5\nhut,3\n")


@pytest.fixture
def interrupt(monkeypatch):
    """Strike the waiting thread, as a signal does."""

    def arrange(kind):
        def strike(*_, **__):
            raise kind

        monkeypatch.setattr(solving, "wait", strike)

    return arrange


def test_a_tree_speaks_in_the_users_ids():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([("a", "b", 5), ("a", "b", 2), ("b", "c", 1), ("c", "d", 9)])
    nx.set_node_attributes(graph, {"a": 7, "c": 4, "d": 3}, "prize")
    tree = solve_tree(Puzzle.from_networkx(graph))
    assert (tree.value, tree.lower_bound, tree.proven, tree.gap_pct) == (6, 6, True, 0)
    assert (tree.nodes, tree.edges, tree.rooted) == (list("abc"), [("a", "b"), ("b", "c")], False)
    assert (tree.prizes_taken, tree.prizes_left) == ({"a": 7, "c": 4}, {"d": 3})
    assert tree.to_frame().to_dict("list") == {
        "source": ["a", "b"],
        "target": ["b", "c"],
        "cost": [2, 1],
    }
    assert solve_tree(Puzzle.from_networkx(tree.to_networkx())).value == 3


@pytest.mark.parametrize("nests", [None, [3]])
def test_a_trees_graph_keeps_its_terminals_and_nests(nests):
    edges = [(0, 1), (1, 2), (2, 3)]
    tree = solve_tree(Puzzle.from_arrays(edges, [2, 1, 9], [0, 4, -1, 0], nests, terminals=[0, 2]))
    again = Puzzle.from_networkx(tree.to_networkx())
    assert (again.terminals.tolist(), again.rooted) == ([0, 2], bool(nests))
    assert solve_tree(again).value == tree.value == (13 if nests else 4)


def test_a_lone_node_is_a_tree():
    tree = solve_tree(Puzzle.from_arrays([[0, 1]], [5], [1, 2]))
    assert (tree.value, tree.nodes, tree.edges, list(tree.to_networkx())) == (1, [1], [], [1])
    assert tree.to_frame().shape == (0, 3)


def test_a_tree_out_of_time_says_how_far_off_it_may_be():
    tree = solve_tree(HARD, 0.1)
    assert not tree.proven
    assert tree.lower_bound < tree.value
    assert tree.lower_bound == pytest.approx(tree.value / (1 + tree.gap_pct / 100))


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"seconds": 0}, "seconds must be"),
        ({"seconds": float("nan")}, "seconds must be"),
        ({"rooted": "no"}, "rooted must be"),
        ({"seed": -1}, "seed must be"),
        ({"puzzle": "net.stp"}, "load_puzzle"),
    ],
)
def test_bad_arguments_are_named(arguments, complaint):
    with pytest.raises(TabuacoError, match=complaint):
        solve_tree(**{"puzzle": HARD} | arguments)


def test_ctrl_c_returns_the_best_tree_so_far(interrupt, caplog):
    interrupt(KeyboardInterrupt)
    tree = solve_tree(HARD, 3600)
    assert tree.interruption
    assert tree.edges
    assert not tree.proven
    assert "interrupted" in caplog.text


def test_a_terminated_command_still_writes_its_tree(cli, interrupt):
    write_stp(HARD, "hard.stp")
    interrupt(Terminated)
    code, out, _ = cli("solve hard.stp --seconds 3600 --json --out tree.csv")
    assert code == 128 + signal.SIGTERM
    assert json.loads(out)["interrupted"]
    assert len(pd.read_csv("tree.csv")) == len(json.loads(out)["edges"]) > 0


def test_the_command_prints_and_writes_the_tree(cli, town):
    code, out, err = cli(f"{TOWN} --out new/tree.csv --plot tree.svg")
    lines = {line[:14].strip(): line[14:] for line in out.splitlines()}
    assert (code, lines["value"], lines["lower bound"], lines["proven"]) == (0, "6.5", "6.5", "yes")
    assert lines["prizes taken"] == "2, worth 11: mill, farm"
    assert lines["prizes left"] == "1, worth 3: hut"
    assert "warning" not in err
    assert Path("new/tree.csv").read_text() == "source,target,cost\nmill,'=inn,2.5\n'=inn,farm,1\n"
    assert "<svg" in Path("tree.svg").read_text()


@pytest.mark.parametrize(
    ("flags", "value", "nests"),
    [
        ("", 6.5, []),
        ("--nest fort", 14, ["fort"]),
        ("--nest hut --nest mill", 3.5, ["hut", "mill"]),
    ],
)
def test_nests_root_the_tree(cli, town, flags, value, nests):
    facts = json.loads(cli(f"{TOWN} --json {flags}").out)
    assert (facts["value"], facts["nests"], facts["rooted"]) == (value, nests, bool(nests))


def test_unrooted_sets_the_files_root_aside(cli):
    write_stp(Puzzle.from_arrays([[0, 1]], [5], [0, 2], nests=0), "two.stp")
    values = [json.loads(cli(f"solve two.stp --json {f}").out)["value"] for f in ("", "--unrooted")]
    assert values == [2, 0]


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--out ./roads.csv", "would overwrite an input"),
        ("--out homes.csv", "would overwrite an input"),
        ("--out a.png --plot a.png", "would overwrite the file of --out"),
        ("--out .", "name of a file"),
        ("--out roads.csv/tree.csv", "not a writable folder"),
        ("--plot tree.doc", "kind of picture"),
        ("--unrooted --nest mill", "contradict"),
        ("--seconds -1", "seconds must be"),
    ],
)
def test_mistakes_are_refused_before_solving(cli, town, flags, complaint, monkeypatch):
    monkeypatch.delattr(solving, "TreeSearch")
    code, out, err = cli(f"{TOWN} {flags}")
    assert (code, out) == (2, "")
    assert complaint in err


def test_a_terminal_shows_the_progress(cli, monkeypatch):
    write_stp(HARD, "hard.stp")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    _, out, err = cli("solve hard.stp --seconds 0.7 --json")
    assert re.search(r"\d s  value [\d,]+  bound [\d,]+  gap [\d.]+%  [a-z]", err)
    statistics = json.loads(out)["statistics"]
    assert statistics["closed_by"] is None
    assert 0 < sum(statistics["seconds"].values()) <= json.loads(out)["seconds"]


def test_compile_leaves_no_kernel_out():
    script = """
import gc, importlib, pkgutil, numba, tabuaco
from tabuaco.cli.main import main
assert main(["compile"]) == 0
gc.unfreeze()
for module in pkgutil.walk_packages(tabuaco.__path__, "tabuaco."):
    if "@compiled" in open(importlib.util.find_spec(module.name).origin).read():
        importlib.import_module(module.name)
kernels = [k for k in gc.get_objects() if type(k).__name__ == "CPUDispatcher"]
cached = [k for k in kernels if type(k._cache).__name__ == "_KernelCache"]
print([k.__name__ for k in cached if not k.signatures] if cached else None)
"""
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert out.stdout.splitlines()[-1] == "[]"


@pytest.mark.parametrize("page", ["solve", "drop_ins"])
def test_the_manuals_examples_run(page):
    text = (ROOT / f"docs/trees/{page}.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})
