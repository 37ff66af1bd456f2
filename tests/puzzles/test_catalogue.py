import numpy as np
import pytest

from tabuaco import TabuacoError, generate_puzzle, load_puzzle
from tabuaco.puzzles.topology import measure_topology
from tests.helpers import write

SIZES = {
    "K100.1": (42, 185, 9, 551_875),
    "K100.2": (24, 83, 8, 339_296),
    "K100.3": (26, 123, 8, 763_735),
    "K1c100.1": (84, 227, 18, 1_112_750),
    "K1c100.2": (48, 107, 16, 686_592),
    "K1c100.3": (52, 149, 16, 1_535_470),
    "K14c100.2": (360, 419, 16, 702_592),
    "K196c100.2": (5064, 5123, 15, None),
}


def size_of(puzzle):
    return puzzle.node_count, puzzle.edge_count, len(puzzle.prize_nodes)


@pytest.mark.parametrize("name", SIZES)
def test_published_puzzles_have_the_known_size_and_optimum(published, name):
    puzzle, (*size, optimum) = load_puzzle(name), SIZES[name]
    assert (puzzle.source, *size_of(puzzle)) == ("published", *size)
    assert optimum is None or puzzle.optimal_cost == optimum


@pytest.mark.parametrize("name", SIZES)
def test_stand_ins_have_the_same_size_and_say_what_they_are(name, caplog):
    puzzle = load_puzzle(name)
    assert (puzzle.source, *size_of(puzzle)) == ("stand-in", *SIZES[name][:3])
    assert puzzle.optimum.reachable_prizes == len(puzzle.prize_nodes)
    assert "tabuaco fetch" in caplog.text


@pytest.mark.parametrize("name", ["K100.1", "K100.2", "K100.3"])
def test_stand_in_meshes_have_no_leaves(name):
    assert load_puzzle(name).degrees.min() >= 2


def test_a_damaged_published_file_is_an_error(monkeypatch, tmp_path):
    monkeypatch.setenv("TABUACO_DATA", str(tmp_path))
    write("K100.2.red", "node\n1 0 0 0\n2 0 0 5\nlink\n1 1 2 3\n")
    with pytest.raises(TabuacoError, match="damaged"):
        load_puzzle("K1c100.2")


def test_k14c_copies_each_prize_to_a_leaf_of_its_own_tree():
    base, grown = load_puzzle("K100.2"), load_puzzle("K14c100.2", seed=3)
    copies = grown.prize_nodes[8:]
    assert (grown.degrees[copies] == 1).all()
    assert (grown.optimum.distance[copies] == base.optimum.distance[base.prize_nodes] + 3000).all()
    assert grown.prize_values[8:].tolist() == base.prize_values.tolist()


def test_k196c_hides_seven_prizes_in_trees_where_its_seed_says():
    first, again, other = (load_puzzle("K196c100.2", seed=seed) for seed in (0, 0, 1))
    assert first.checksum == again.checksum != other.checksum
    assert (first.prize_nodes >= 24).sum() == 7
    assert set(first.prize_values[8:]) <= set(first.prize_values[:8])
    assert np.bincount(first.degrees[24:]).tolist() == [0, 24 * 112, 0, 24 * 92, 0, 24 * 6]


def test_a_construction_on_named_nodes_invents_no_name_that_is_taken():
    edges, prizes = write("e", "a,added1,1\n"), write("p", "added1,5\n")
    puzzle = load_puzzle(edges, prizes=prizes, construction="K1c")
    assert puzzle.node_ids.tolist() == ["a", "added1", "added_1", "added_2"]
    assert puzzle.optimal_cost == 1 + 1001


@pytest.mark.parametrize("share", [0, 0.5, 0.995])
def test_generated_puzzles_have_the_size_and_tree_fraction_asked_for(share):
    topology = measure_topology(generate_puzzle(nodes=600, tree_fraction=share))
    assert (topology.nodes, topology.reachable_prizes) == (600, 15)
    assert topology.tree_fraction == pytest.approx(share)


@pytest.fixture
def homeless(monkeypatch):
    """Be a user without HOME and without an entry in the system's list, as in a container."""

    def unknown(user):
        raise KeyError(user)

    for name in ("HOME", "XDG_CACHE_HOME", "TABUACO_DATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", unknown)


def test_a_user_without_a_home_gets_stand_ins_and_is_told_to_name_a_folder(homeless, cli):
    code, out, err = cli("inspect K100.2")
    assert (code, "stand-in" in out, "TABUACO_DATA" in err) == (0, True, True)
    code, _, err = cli("fetch --from .")
    assert (code, "TABUACO_DATA" in err) == (2, True)


@pytest.mark.parametrize(
    "command",
    [
        "solve ~/roads.csv",
        "inspect roads.csv --prizes ~/towns.csv",
        "report ~/results",
        "run --config-dir ~/conf",
        "run --config-path ~/conf",
        "run puzzle=K100.2 out=~/results",
    ],
)
def test_a_path_from_a_home_that_is_not_there_is_refused(homeless, cli, command):
    write("roads.csv", "a,b,1\n")
    code, _, err = cli(command)
    assert (code, "no known home folder" in err) == (2, True)
