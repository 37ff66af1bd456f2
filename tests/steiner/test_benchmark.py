"""The benchmark reads a table of instances, and reports what the solvers found."""

import pytest

from experiments import benchmark_ants
from experiments.benchmark_trees import by_family, by_set, measure_all
from experiments.tree_instances import directed_instances, hub_instances, instances
from tabuaco import Puzzle, write_stp
from tests.helpers import write


def table_with(best_known):
    write_stp(Puzzle.from_arrays([[0, 1]], [5], [0, 2], nests=0), "sets/two.stp")
    return write(
        "sets.tsv", f"file\tset\trooted\tupper\tfamily\ntwo.stp\tsmall\tyes\t{best_known}\tpair\n"
    )


def test_gaps_are_to_the_best_known_value():
    rows = measure_all(list(instances(table_with(4).with_suffix(""))), seconds=10, sample=0)
    table = by_set(rows)
    assert by_family(rows).loc[("small", "pair"), "proven"] == 1
    assert table.loc["small", "proven"].to_dict() == {"tabuaco": 1, "pcst_fast": 0}
    assert table["gap %"].tolist() == [-50, -50]


def test_a_bound_above_the_best_known_value_ends_it():
    with pytest.raises(SystemExit, match="exceeds"):
        measure_all(list(instances(table_with(1))), seconds=10, sample=0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("file\tset\trooted\ntwo.stp\tsmall\tyes\n", "'upper' is missing"),
        ("file\tset\trooted\tupper\ntwo.stp\tsmall\ttrue\t4\n", "'rooted' must be yes or no"),
        ("file\tset\trooted\tupper\ntwo.stp\tsmall\tyes\t?\n", "'upper' must be a number"),
    ],
)
def test_a_faulty_table_is_refused_with_its_cause(text, cause):
    with pytest.raises(SystemExit, match=f"row 1: .*{cause}"):
        benchmark_ants.main([str(write("sets.tsv", text))])


def test_rows_outside_the_chosen_sets_may_be_incomplete():
    table = table_with(4)
    table.write_text(table.read_text() + "open.stp\tunsolved\tno\t?\n")
    assert [instance.best_known for instance in instances(table, ["small"])] == [4]


def test_node_costs_and_directions_are_measured_without_the_peers():
    ring = "".join(f"{node},{(node + 1) % 400},0.5\n" for node in range(400))
    *_, with_penalty = hub_instances(write("ring.csv", "source,target,cost\n" + ring))
    rows = measure_all([with_penalty, next(directed_instances())], seconds=10, sample=1)
    assert rows[["set", "solver", "proven"]].to_numpy().tolist() == [
        ["hubs", "tabuaco", True],
        ["directed", "tabuaco", True],
    ]
