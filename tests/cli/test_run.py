import json
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import write

QUICK = "sorties=10 trials=1 out=out"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("puzzle=k196c100.2", "Did you mean 'K196c100.2'?"),
        ("solver=Tabu", "Did you mean 'tabu'?"),
        ("solver=aco,tabbu", "unknown solver 'tabbu'"),
        ("experiment=papr", "Did you mean 'paper'?"),
        ("sortie=5", "Did you mean 'sorties'?"),
        ("+sortie=5", "unknown setting 'sortie'"),
        ("keep=0.5", "'solver.attraction.keep' or 'solver.repulsion.keep'"),
        ("solver=aco solver.repulsion.keep=1", "No solver of this run has it"),
        ("+solver.greed=1", "unknown solver setting 'greed'"),
        ("schedule.start=1.5", "schedule.start (rho) must be a number from 0 to 1"),
        ("schedule=constant schedule.end=0.1", "schedule.end has no effect"),
        ("schedule=geometric schedule.end=0", "above 0"),
        ("solver.repulsion.keep=-0.1", "solver.repulsion.keep must be a number from 0 to 1"),
        ("solver.attraction.end=nan", "solver.attraction.end (rho) must be"),
        ("solver.attraction=3", "solver.attraction must be a mapping"),
        ("trials=0", "trials must be a whole number"),
        ("sorties=-5", "sorties must be a whole number"),
        ("sorties=100,2.5", "sorties must be a whole number"),
        ("sorties=1e12", "sorties must be a whole number from 1 to 100,000,000"),
        ("sorties=true", "sorties must be"),
        ("sorties=", "sorties has no value"),
        ("sorties=[1", "cannot read the value of sorties"),
        ("sorties=${nowhere}", "nowhere"),
        ("sorties=1 sorties=2", "sorties is set twice"),
        ("seed=range(0,10000000000)", "from 1 to 100,000 values"),
        ("seed=range(0,1000) ants=range(1,1000)", "the limit is 100,000"),
        ("seed=-1", "seed must be"),
        ("max_steps=lots", "max_steps must be"),
        ("claim=best", "unknown claim"),
        ("stop_at_optimum=2", "stop_at_optimum must be true or false"),
        ("jobs=0", "jobs must be"),
        ("jobs=1,2", "jobs applies to the whole run"),
        ("baseline=signpost", "unknown baseline"),
        ("backend.address=x", "It needs backend=dask"),
        ("puzzle=glob(X*)", "glob given for puzzle matches none"),
        ("puzzle=file", "needs puzzle.path"),
        ("puzzle=file puzzle.path=*.stp", "matches no file"),
        ("puzzle.path=g[0-4].stp", "matches no file"),
        ("puzzle=file puzzle.path=absent.stp", "cannot read absent.stp"),
        ("puzzle.seed=x", "puzzle.seed must be"),
        ("puzzle.nests=[99]", "unknown nest '99'"),
        ("puzzle.construction=K2c", "unknown puzzle.construction"),
        ("out=file/below", "out=file/below"),
        ("tabu", "expected setting=value"),
        ("--config-dir absent", "is not a folder"),
    ],
)
def test_bad_input_is_named_in_one_line_before_anything_runs(cli, settings, message):
    write("file", "")
    code, out, err = cli(f"run {settings}")
    *warnings, last = err.splitlines()
    assert (code, out) == (2, "")
    assert message in last
    assert all(line.startswith("warning:") for line in warnings)
    assert [path.name for path in Path().iterdir()] == ["file"]


@pytest.mark.parametrize(
    ("settings", "column", "values"),
    [
        ("puzzle=glob(K1c*,exclude=*3) -m", "puzzle", ["K1c100.1", "K1c100.2"]),
        ("-m puzzle=K100.?", "puzzle", ["K100.1", "K100.2", "K100.3"]),
        (
            "solver=r*,aco,aco --multirun ants=2",
            "solver",
            ["aco", "random", "rank_based", "repulsive"],
        ),
        ("claim=glob(*)", "claim", ["improving", "until_solved"]),
        ("max_steps=range(20,50,10)", "max_steps", [20, 30, 40]),
        ("schedule=constant,linear schedule.start=0.8", "repulsion_end", [0.8, 0.5]),
        ("solver.repulsion.schedule=geometric", "attraction_schedule", ["linear"]),
        ("puzzle=K100.2 puzzle.seed=0,1", "trial", [0]),
        ("puzzle=K100.2 puzzle.nests=[1,2],[3]", "nests", ["1, 2", "3"]),
        ("experiment=paper puzzle=K100.2 report=false", "sorties", [10, 10]),
    ],
)
def test_commas_and_globs_sweep(cli, settings, column, values):
    assert cli(f"run {settings} {QUICK}").code == 0
    assert pd.read_csv("out/trials.csv")[column].tolist() == values


def test_help_lists_puzzles_solvers_and_examples(cli):
    code, out, _ = cli("run --help")
    assert code == 0
    assert all(word in out for word in ("K196c100.3", "signpost", "tabuaco run experiment=paper"))


def test_awkward_paths_and_ids_are_taken_as_written(cli):
    edges = write("my réseau [v2], ${x}/net (1).csv", "from,to,cost\n007,a b,1\na b,NA,2\n")
    prizes = write("it's=prizes.csv", "a b,5\n")
    settings = (f"puzzle.path={edges}", f"puzzle.prizes={prizes}", "puzzle.nests=[007,NA]")
    assert cli("run puzzle=file trials=1", *settings, r"out=my [results], \${y}").code == 0
    paths = pd.read_parquet(Path("my [results], ${y}/paths.parquet"))
    assert paths["nodes"].map(list).tolist() == [["007", "a b"]]


def test_two_files_of_one_name_are_told_apart(cli):
    for folder, cost in (("a", 1), ("b", 2)):
        write(f"{folder}/net.txt", f"2 1\n1 2 {cost}\n1\n2\n")
    cli(f"run puzzle=file puzzle.path=*/net.txt puzzle.construction=K1c {QUICK}")
    table = pd.read_csv("out/tables/table_3_9.csv")
    assert table[["puzzle_path", "Optimum"]].values.tolist() == [
        ["a/net.txt", -1002],
        ["b/net.txt", -1004],
    ]


@pytest.mark.parametrize(
    ("study", "smaller", "figures"),
    [
        ("placement", "", 0),
        ("topology", "puzzle.nodes=600,700 puzzle.tree_fraction=0,0.995", 2),
        ("tuning", "solver.repulsion.start=0.1,0.9 solver.repulsion.keep=0.9,1", 2),
        ("time_limit", "max_steps=20,50", 1),
        ("ablation", "puzzle=K14c100.2", 2),
        ("signpost", "puzzle=K14c100.2", 0),
    ],
)
def test_each_study_gives_its_table_and_figures(cli, draw_only, study, smaller, figures):
    draw_only("sweep")  # Other tests draw the figures that every report has.
    settings = f"experiment={study} {smaller} puzzle.seed=0,1,2 trials=2 sorties=20 out=out"
    assert cli(f"run {settings}").code == 0
    assert set(pd.read_csv("out/comparisons.csv")["unit"]) == {"placement"}
    assert len(list(Path("out/figures").glob("sweep_*.png"))) == figures


def test_inspect_and_export(cli):
    edges, prizes = write("e", "a,b,1\nb,c,1\nc,a,5\nc,d,1\n"), write("p", "c,9\n")
    facts = json.loads(cli(f"inspect {edges} --prizes {prizes} --nest a --json").out)
    wanted = {"nodes": 4, "edges": 4, "prizes": 1, "reachable_prizes": 1, "leaves": 1}
    wanted |= {"tree_fraction": 0.25, "nests": ["a"], "optimal_cost": 2, "source": "file"}
    assert wanted.items() <= facts.items()
    assert cli(f"export {edges} net.stp --prizes {prizes}").code == 0
    assert "exists already" in cli(f"export {edges} net.stp --prizes {prizes}").err
    assert "Repulsion can help" in cli("inspect net.stp").out
    assert "Repulsion cannot help" in cli("inspect K100.1").out
    assert "Did you mean 'K100.1'" in cli("inspect k100.1").err


def test_solve_gives_its_statistics_in_json(cli):
    statistics = json.loads(cli("solve K1c100.2 --json").out)["statistics"]
    assert sum(statistics["reductions"].values()) > 0
    assert {"nodes", "edges", "branches", "seconds", "closed_by"} < set(statistics)
