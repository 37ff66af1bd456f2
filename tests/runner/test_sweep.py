import json
import multiprocessing
import shutil
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from tabuaco import Aco, Logbook, Puzzle, Rules, TabuacoError, load_results, replay, run_sweep
from tests.helpers import puzzle_of, shards_in, stored_rows, write

SWEEP = "run solver=aco,tabu puzzle=K100.2,K14c100.2 sorties=40,80 trials=5"


def test_rows_do_not_depend_on_jobs_order_or_back_end(cli):
    cli(f"{SWEEP} jobs=1 out=one")
    cli("run -m sorties=80,40 trials=5 puzzle=K14c100.2,K100.2 solver=tabu,aco jobs=2 out=two")
    cli(f"{SWEEP} jobs=2 backend=processes out=three")
    assert stored_rows("one") == stored_rows("two") == stored_rows("three")


def test_every_trial_has_its_own_seed_and_zero_is_a_master_seed_like_any(cli):
    cli(f"{SWEEP} seed=0,1 out=both")
    cli(f"{SWEEP} seed=0 out=zero")
    both, zero = pd.read_csv("both/trials.csv"), pd.read_csv("zero/trials.csv")
    assert both["seed"].nunique() == both["key"].nunique() == len(both) == 80
    assert both.query("master_seed == 0")["seed"].tolist() == zero["seed"].tolist()


def test_python_and_the_command_line_give_the_same_rows(cli):
    cli(f"{SWEEP} out=shell")
    rules = [Rules(sorties=40), Rules(sorties=80)]
    run_sweep(["K100.2", "K14c100.2"], [Aco(), "tabu"], rules, trials=5, out="python")
    assert stored_rows("python") == stored_rows("shell")


def test_the_tables_join_and_add_up(cli):
    cli(f"{SWEEP} out=out")
    trials = pd.read_csv("out/trials.csv").set_index("key")
    paths = pd.read_parquet("out/paths.parquet").groupby("key")["cost"]
    finds = pd.read_parquet("out/finds.parquet").groupby(["key", "prize"])["cost"].min()
    assert (
        paths.sum().to_dict()
        == trials["path_cost"].to_dict()
        == finds.groupby("key").sum().to_dict()
    )
    assert paths.size().to_dict() == trials["prizes_found"].to_dict()
    assert set(trials["source"]) == {"stand-in"}
    run = json.loads(Path("out/run.json").read_text())
    assert (run["format_version"], run["settings"]["sorties"], len(run["puzzles"])) == (
        4,
        [40, 80],
        2,
    )


def test_more_trials_or_another_solver_reuse_what_is_there(cli):
    base = "run puzzle=K1c100.2 sorties=40"
    cli(f"{base} solver=aco trials=3 out=grown")
    timings = pd.read_csv("grown/trials.csv")["seconds"].tolist()
    assert "Running 7 trials" in cli(f"{base} solver=aco,tabu trials=5 out=grown").err
    assert "Running 0 trials" in cli(f"{base} solver=tabu trials=2 out=grown").err
    cli(f"{base} solver=aco,tabu trials=5 out=fresh")
    assert stored_rows("grown") == stored_rows("fresh")
    assert pd.read_csv("grown/trials.csv")["seconds"].tolist()[:3] == timings


def test_an_edited_file_gets_no_stale_results_and_the_old_ones_are_not_lost(cli):
    command = "run puzzle=file puzzle.path=edges puzzle.prizes=prizes trials=2 out=out"
    write("prizes", "b,5\n")
    for cost, ran in ((1, 2), (7, 2), (1, 0)):
        write("edges", f"a,b,{cost}\n")
        said = cli(command).err
        assert f"Running {ran} trials" in said
        assert ("the file edges or prizes has changed" in said) == ((cost, ran) != (1, 2))
        assert pd.read_csv("out/trials.csv")["path_cost"].tolist() == [cost, cost]


def test_unnamed_graphs_are_different_puzzles(caplog):
    for cost in (1, 2, 3):
        edges = pd.DataFrame({"source": ["a"], "target": ["b"], "cost": [cost]})
        puzzle = Puzzle.from_frames(edges, pd.DataFrame({"node": ["b"], "prize": [9]}))
        run_sweep(puzzle, "aco", trials=1, out="x")
    assert sorted(pd.read_csv("x/trials.csv")["path_cost"]) == [1, 2, 3]
    assert "has changed" not in caplog.text


def test_path_quality_counts_a_missed_prize_as_0_and_a_free_one_as_1():
    class Detour:
        def solve(self, puzzle, rules, seed):
            log = Logbook(puzzle, rules)
            next(log.sorties())
            log.claim(0, [1], 1)
            return log.solution()

    # Prize 0 lies on the nest, 1 is reached at 4 times its cost, 2 is missed, 4 is unreachable.
    edges = [(0, 1, 1), (0, 1, 4), (1, 2, 1), (3, 4, 1)]
    puzzle = puzzle_of(edges, dict.fromkeys([0, 1, 2, 4], 5))
    results = run_sweep(puzzle, Detour(), trials=1, out="out")
    assert results.trials["path_quality"].tolist() == [(1 + 1 / 4 + 0) / 3]


def test_too_many_nests_for_the_memory_are_refused_before_anything_is_written(monkeypatch):
    monkeypatch.setattr("tabuaco.solvers.trials.preflight._memory_limit", lambda: 1e9)
    line = [(node, node + 1, 1) for node in range(20_000)]
    for nests, advice in ((1000, "about 2.0 GB for 1,000 nests"), (400, "set jobs=1")):
        with pytest.raises(TabuacoError, match=advice):
            run_sweep(puzzle_of(line, {20_000: 1}, range(nests)), jobs=2, out="out")
    assert not Path("out").exists()


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b[:99] + b"?" + b[100:]])
def test_a_damaged_shard_is_reported_and_run_again(cli, damage):
    command = "run puzzle=K100.2 sorties=40 trials=5 out=out"
    cli(command)
    shutil.copytree("out", "intact")
    shard = shards_in("out")[0]
    shard.write_bytes(damage(shard.read_bytes()))
    assert load_results("out").missing > 0
    assert f"{shard} is damaged" in cli(command).err
    assert stored_rows("out") == stored_rows("intact")


@pytest.mark.parametrize("name", ["thesis.tex", "trials.csv", "run.json"])
def test_someone_elses_folder_is_left_as_it_is(cli, name):
    write(f"theirs/{name}", "{}")
    assert cli(f"{SWEEP} out=theirs").code == 2
    assert [(path.name, path.read_text()) for path in Path("theirs").iterdir()] == [(name, "{}")]


def test_a_stored_trial_replays_without_its_file():
    write("net", "3 2\n1 2 1\n2 3 1\n1\n2\n")
    results = run_sweep(
        ["net", "K14c100.2"], ["tabu", "signpost"], Rules(sorties=30), trials=2, out="out"
    )
    Path("net").unlink()
    for _, row in pd.read_csv("out/trials.csv").iterrows():
        trial = replay(results, row)
        assert (trial.measures.steps, trial.measures.path_cost) == (row["steps"], row["path_cost"])
        assert (trial.repulsion != 0).sum() == row["repelled_edges"]
    with pytest.raises(TabuacoError, match="gave another"):
        replay(results, row, solver=Aco())


@dataclass
class Counting:
    steps: int = 0  # also the name of a column of ours

    def solve(self, puzzle, rules, seed):
        assert self.steps == 0
        self.steps += 1
        return Aco().solve(puzzle, rules, seed)


def test_a_plug_in_starts_each_trial_afresh_and_its_parameters_hide_no_column():
    results = run_sweep("K100.2", Counting(), Rules(sorties=5), trials=4, out="out")
    assert results.trials["solver_steps"].tolist() == [0] * 4
    assert (results.trials["steps"] > 0).all()
    with pytest.raises(TabuacoError, match="is a plug-in"):
        replay(results, results.trials.iloc[0])


def test_the_study_of_moving_prizes_answers_all_its_questions(cli):
    small = "puzzle=K14c100.2 puzzle.seed=range(0,5) sorties=5 trials=1 report=false jobs=1"
    code, out, _ = cli(f"run experiment=moving move_every=null,2 {small} out=out")
    assert (code, "Does" in out, "no answer" in out) == (0, True, False)
    assert pd.read_csv("out/rankings.csv")["solver"].nunique() == 10


def test_a_sweep_leaves_the_start_method_of_processes_to_its_caller():
    multiprocessing.set_start_method(None, force=True)
    run_sweep("K100.1", "aco", Rules(sorties=20), trials=1, out="out")
    assert multiprocessing.get_start_method(allow_none=True) is None
