"""objective=tree through sweeps: references, stored trees, resuming and replay."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tabuaco import Rules, generate_hard_puzzle, load_results, replay, run_sweep, write_stp
from tabuaco.objectives.tree.checker import check_tree
from tests.helpers import stored_rows, write

SWEEP = "run objective=tree solver=tabu,gw,tree_tabu puzzle=K100.2,K1c100.2 sorties=30"
# Unrooted, the best tree is 2 - 3, of value 1 + 0.5. From node 1 it is all three: 5 + 1.
LINE = "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 5\nE 2 3 1\nEND\n"
LINE += "SECTION Terminals\nTerminals 3\nTP 1 0.5\nTP 2 4\nTP 3 4\nEND\nEOF\n"
ON_LINE = "run objective=tree solver=gw puzzle=file puzzle.path=line.stp trials=1 out=out"


def test_rows_trees_and_improvements_agree_and_replay(cli):
    assert cli(f"{SWEEP} trials=2 out=out").code == 0
    results = load_results("out")
    trials = pd.read_csv("out/trials.csv").set_index("key", drop=False)
    assert trials[["rooted", "proven"]].all(axis=None)
    assert (trials["lower_bound"] == trials["reference_value"]).all()
    gaps = 100 * (trials["tree_value"] / trials["reference_value"] - 1)
    assert trials["gap_pct"].tolist() == pytest.approx(gaps.tolist())
    assert gaps.min() == 0 < gaps.max()
    last = pd.read_parquet("out/improvements.parquet").groupby("key")["tree_value"].last()
    assert last.to_dict() == trials["tree_value"].to_dict()
    for key, nodes, edges in pd.read_parquet("out/trees.parquet").itertuples(index=False):
        trial = replay(results, key)
        assert (list(map(str, trial.nodes)), trial.best.edges.tolist()) == (
            list(nodes),
            list(edges),
        )
        assert check_tree(trial.puzzle, True, trial.best.nodes, edges) == last[key]


def test_rows_do_not_depend_on_the_back_end_or_on_resuming(cli):
    cli(f"{SWEEP} trials=2 jobs=1 out=one")
    assert "2 references" in cli(f"{SWEEP} trials=1 out=two").err
    assert "Working out" not in cli(f"{SWEEP} trials=2 jobs=2 backend=processes out=two").err
    assert stored_rows("one") == stored_rows("two")


def test_an_unproven_reference_does_not_depend_on_the_machines_speed(monkeypatch):
    def reference(out, effort):
        rules = Rules(objective="tree")
        results = run_sweep(puzzle, "gw", rules, trials=1, reference_effort=effort, out=out)
        return results.trials.loc[0, ["reference_value", "lower_bound", "reference_kind"]].tolist()

    puzzle = generate_hard_puzzle(family="cube", nodes=128)
    value, bound, kind = first = reference("quick", 0.02)
    assert (kind, bound < value) == ("best known", True)
    with monkeypatch.context() as patch:
        for name in ("monotonic", "perf_counter", "thread_time", "process_time"):
            patch.setattr(time, name, partial(lambda clock: 30 * clock(), getattr(time, name)))
        assert reference("slow", 0.02) == first
    better = reference("quick", 0.3)
    assert better != first
    assert bound <= better[1] <= better[0] <= value


def test_a_file_is_rooted_if_a_nest_is_named_and_rooted_overrides_that(cli):
    write("line.stp", LINE)
    for number, (settings, rooted, optimum) in enumerate(
        [
            ("", False, 1.5),
            ("puzzle.nests=1", True, 6),
            ("rooted=true", True, 6),
            ("puzzle.nests=1 rooted=false", False, 1.5),
            ("puzzle.nests=[1,3]", True, 1),
        ]
    ):
        cli(f"{ON_LINE}{number} {settings}")
        row = pd.read_csv(f"out{number}/trials.csv").iloc[0]
        assert (row["rooted"], row["reference_value"], row["proven"]) == (rooted, optimum, True)


@pytest.mark.parametrize(
    ("table", "reference", "gap"),
    [
        ("puzzle,value\nline.stp,2\n", 2, -25),
        ("\ufeffValue;Puzzle;source\r\n1.2;line;a book\r\n9;other;\r\n", 1.2, 25),
        ("puzzle\tvalue\nline\t1.5\n", 1.5, 0),
    ],
)
def test_a_supplied_value_is_the_reference_and_a_better_tree_is_not_clipped(
    cli, table, reference, gap
):
    write("line.stp", LINE)
    write("optima", table)
    finished = cli(f"{ON_LINE} optima=optima")
    row = pd.read_csv("out/trials.csv").iloc[0]
    assert (row["reference_value"], row["gap_pct"]) == (reference, pytest.approx(gap))
    assert (row["reference_kind"], row["proven"]) == ("supplied", False)
    assert np.isnan(row["lower_bound"])
    assert ("beat" in finished.out + finished.err) == (gap < 0)


def test_a_tree_that_equals_a_published_value_in_every_digit_has_no_gap(cli):
    write("line.stp", LINE.replace("TP 1 0.5", "TP 1 0.50000004"))
    write("optima", "puzzle,value\nline,1.500000\n")
    cli(f"{ON_LINE} optima=optima")
    assert pd.read_csv("out/trials.csv")["gap_pct"].tolist() == [0]


def test_a_proof_outranks_a_supplied_value_that_it_refutes(cli):
    write("line.stp", LINE)
    write("optima", "puzzle,value\nline,1\n")
    cli(ON_LINE)
    assert "known to lie from 1.5 to 1.5" in cli(f"{ON_LINE} optima=optima").err
    assert pd.read_csv("out/trials.csv")["reference_value"].tolist() == [1.5]


@pytest.mark.parametrize(
    ("table", "settings", "cause"),
    [
        ("name,best\nline,1\n", "", "columns puzzle and value"),
        ("puzzle,value\nline,1,200\n", "", "line 2: the row has more cells"),
        ("puzzle;value\nline;1,5\n", "", "line 2: the value '1,5'"),
        ("puzzle,value\nline,-1\n", "", "not a number of 0 or more"),
        ("puzzle,value\nline,1\nline,2\n", "", "two different values"),
        ("puzzle,value\nlane,1\n", "", "lists none of the puzzles"),
        ("puzzle,value\nline,1\n", "rooted=true,false", "2 different problems"),
        ("puzzle,value\nline,1\n", "reference_effort=0", "reference_effort must be"),
    ],
)
def test_a_bad_table_of_optima_is_refused_before_anything_is_written(cli, table, settings, cause):
    write("line.stp", LINE)
    write("optima", table)
    code, _, err = cli(f"{ON_LINE} optima=optima {settings}")
    assert (code, Path("out").exists()) == (2, False)
    assert cause in err


@pytest.mark.parametrize(("trials", "warned"), [(3, True), (4, False)])
def test_a_constant_difference_in_too_few_trials_is_pointed_out(cli, trials, warned):
    write("line.stp", LINE)
    sweep = "solver=aco,gw puzzle.path=line.stp max_steps=1"  # aco cannot reach node 3
    said = cli(f"run objective=tree {sweep} trials={trials} out=out").err
    assert ("too few trials for the permutation test" in said) == warned


def test_one_folder_holds_both_objectives(cli):
    assert cli("run objective=paths,tree puzzle=K100.2 sorties=30 trials=2 out=out").code == 0
    rows = pd.read_csv("out/trials.csv", dtype=str).groupby("objective").count()
    assert rows[["path_cost", "tree_value", "steps"]].values.tolist() == [[2, 0, 2], [0, 2, 2]]
    assert load_results("out").select(objective="tree").finds.empty


@pytest.mark.parametrize("puzzles", ["puzzle.nodes=32 puzzle.seed=0,1", "puzzle.path=*.stp"])
def test_the_study_of_trees_answers_its_questions(cli, puzzles):
    for seed in range(6):
        write_stp(generate_hard_puzzle(nodes=32, seed=seed), f"{seed}.stp")
    smaller = "trials=1 sorties=5 report=false"
    finished = cli(f"run experiment=steiner {puzzles} {smaller} out=out")
    assert "Does attraction help?" in finished.out
    ranked = pd.read_csv("out/rankings.csv").query("metric == 'gap_pct'")
    assert ranked["puzzles"].tolist() == [6] * 24
    assert ranked.iloc[0]["solver"].startswith("tree_")


def test_the_paths_objective_loads_no_tree_kernel():
    script = "import sys, tabuaco; tabuaco.run_sweep('K100.2', trials=1); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "tabuaco.solvers.walking.loop" in done.stdout
    assert "tabuaco.steiner.heuristics" not in done.stdout


def test_only_the_tables_leave_out_the_times_of_repeatable_trees():
    rules = [Rules(objective="tree", sorties=3, time_budget=limit) for limit in (None, 5)]
    results = run_sweep(generate_hard_puzzle(nodes=32), "tree_aco", rules, trials=1, out="out")
    rows = results.improvements.merge(results.trials[["key", "repeatable"]])
    assert rows["seconds"].isna().tolist() == rows["repeatable"].tolist()
    [entry] = (entry for entry in results.entries if entry.repeatable)
    assert (
        results.course(entry, results.measures_of(entry), entry.objective.leading).seconds[-1] > 0
    )
