"""A study of Steiner instances, as a researcher would take it into a paper."""

import html
import json
import re
import shutil
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest

import tabuaco
from tabuaco import Gw, Rules, TreeAco
from tabuaco.analysis.labels import without_endings
from tabuaco.analysis.study import Study
from tabuaco.report.caveats import warnings_of
from tabuaco.report.sentences import tallies
from tabuaco.workflow.publishing import publish
from tests.helpers import ROOT, puzzle_of
from tests.report.drawing import skip_rendering

pytest.importorskip("pcst_fast")
NAMES = ["K1.1", "K1.2", "K1.3", "K1.10", "K1.11"]


def sweep(folder, trials, out):
    puzzles = [str(folder / f"{name}.stp") for name in NAMES]
    solvers = [Gw(), TreeAco(), TreeAco(local_search=False)]
    rules = Rules(objective="tree", sorties=10)
    return tabuaco.run_sweep(puzzles, solvers, rules, trials=trials, out=out, reference_effort=0.01)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    tabuaco.write_stp(puzzle_of([(0, 1, 1), (1, 2, 9)], {1: 5, 2: 1}), folder / "K1.1.stp")
    for seed, name in enumerate(NAMES[1:]):
        tabuaco.write_stp(
            tabuaco.generate_hard_puzzle(family="cube", nodes=32, seed=seed), folder / f"{name}.stp"
        )
    sweep(folder, 3, folder / "out")
    with pytest.MonkeyPatch.context() as patch:
        skip_rendering(patch)
        tabuaco.write_report(folder / "out", baseline="gw", metric="gap_pct")
    return folder / "out"


@pytest.fixture(scope="module")
def page(out):
    return html.unescape(re.sub(r'src="[^"]*"', "", (out / "report.html").read_text()))


def test_a_lead_in_every_trial_is_named_tallied_and_settled_by_the_trials_that_it_asks_for(out):
    before = pd.read_csv(out / "comparisons.csv")
    leads = before.dropna(subset="trials_needed")
    assert len(leads) >= 4
    assert set(leads["outcome"]) == {"not significant"}
    for verdict, needed in zip(leads["verdict"], leads["trials_needed"], strict=True):
        assert f"ahead in every trial; {needed:.0f} trials would settle it" in verdict
    [part] = Study.of(tabuaco.load_results(out), baseline="gw").parts
    strong = (before["local_search"] & (before["difference"] < 0)).sum()
    assert f"with local search is ahead in {strong} (" in tallies(part, part.leading)[0]
    rerun = sweep(out.parent, int(leads["trials_needed"].max()), "rerun")
    after = tabuaco.compare(rerun, "gw", metric="gap_pct")
    assert set(after.loc[leads.index, "outcome"]) == {"better"}


def test_the_benchmark_table_has_the_trials_tree_values_in_natural_order(out):
    table, trials = pd.read_csv(out / "tables/benchmark.csv"), pd.read_csv(out / "trials.csv")
    sizes = ["nodes", "edges", "prizes"]
    figures = ["best", "mean", "sd", "hits", "seconds_to_best"]
    assert list(table) == ["instance", *sizes, "reference", "solver", *figures]
    assert table["instance"].tolist() == [name for name in NAMES for _ in range(3)]
    assert table.loc[0, [*sizes, "reference"]].tolist() == [3, 2, 2, 2]
    for row in table.query("solver == 'tree_aco local_search=false'").itertuples():
        own = trials.query(f"puzzle == '{row.instance}.stp' and local_search == False")
        values = own["tree_value"]
        assert (row.best, row.mean, row.sd) == pytest.approx(
            (values.min(), values.mean(), values.std())
        )
        assert row.hits == (values == row.reference).sum()
        assert 0 < row.seconds_to_best < own["seconds"].mean()
    lines = (out / "tables/benchmark.md").read_text().splitlines()[4:9]
    for line, (_, rows) in zip(lines, table.groupby("instance", sort=False), strict=True):
        best = [cell.startswith("**") for cell in line.split(" | ")[5::5]]
        assert best == (rows["best"] == rows["best"].min()).tolist()
    assert r"\multicolumn{5}{c}{Goemans-Williamson}" in (out / "tables/benchmark.tex").read_text()


def test_an_old_folder_gets_the_benchmark_table_with_times_estimated():
    shutil.copytree(ROOT / "tests/store/version_2", "old")
    publish(tabuaco.load_results("old"), report=False)
    table = pd.read_csv("old/tables/benchmark.csv").dropna(subset="mean")
    assert len(table)
    assert (table["seconds_to_best"] >= 0).all()


def test_the_page_opens_with_the_final_gaps_and_names_what_it_does_not_draw(page):
    assert re.search(r"figures/(\w+).png", page)[1] == "instances"
    assert "The solvers share no such axis, since their sorties are different things" in page
    assert "every solver's gap to the reference (%) is 0 throughout: K1.1." in page
    assert page.count("<svg") == len(NAMES) - 1


def test_what_is_printed_has_no_settings_endings_or_word_of_the_user(out, page):
    printed = [p.read_text() for p in (out / "tables").iterdir() if p.suffix != ".csv"]
    for text in (*printed, page.partition('<h2 id="settings">')[0]):
        assert not re.search(r"user|local\\?_search|tree\\?_aco|\.stp", text)
    assert "tree_aco local_search=true" in pd.read_csv(out / "tables/instances.csv")


@pytest.mark.parametrize(
    ("name", "printed"),
    [("K100.10.stp.gz", "K100.10"), ("K100.1", "K100.1"), ("a.v2.csv", "a.v2"), ("C.1.gz", "C.1")],
)
def test_only_a_files_endings_are_dropped(name, printed):
    assert without_endings(name, {"puzzle_path": name}) == printed
    assert without_endings(name, {}) == name


def test_the_user_sets_labels_and_no_two_solvers_get_the_same(out):
    def labels(**chosen):
        [part] = Study.of(tabuaco.load_results(out), baseline="gw", labels=chosen).parts
        return [part.labels[variant] for variant in part.variants]

    assert labels(gw="GW", tree_aco="AS") == [
        "GW",
        "AS without local search",
        "AS with local search",
    ]
    one = {"tree_aco": "AS", "tree_aco local_search=true": "AS+LS"}
    assert labels(**one)[1:] == ["AS without local search", "AS+LS"]
    assert len(set(labels(**one, gw="AS+LS"))) == 3
    with pytest.raises(tabuaco.TabuacoError, match="labels"):
        labels(gw=None)
    study = Study.of(tabuaco.load_results(out), baseline="gw", labels={"tree_acco": "AS"})
    assert "The label for 'tree_acco' fits no solver" in warnings_of(study)[-1]


def test_the_machine_and_every_library_are_recorded(out, page):
    run = json.loads(Path(out, "run.json").read_text())
    assert run["versions"]["matplotlib"] == version("matplotlib")
    assert 1 <= run["cores_used"] <= run["cores"]
    assert f"Processor: {run['processor']}, with {run['cores_used']} of its" in page
    assert f"pcst_fast {run['versions']['pcst_fast']}" in page


@pytest.mark.usefixtures("no_figures")
def test_labels_are_stored_with_a_run_and_a_report_adds_its_own(cli):
    sweep = "solver=aco,tabu puzzle=K100.2 sorties=5 trials=2 analysis.metric=prizes_found"
    assert "Attraction" in cli(f"run {sweep} analysis.labels={{aco:Attraction}} jobs=1 out=out").out
    assert json.loads(Path("out/run.json").read_text())["cores_used"] == 1
    assert cli("report out --label tabu", "Both (rho=0.5)").code == 0
    assert "<h1>Attraction against Both (rho=0.5)</h1>" in Path("out/report.html").read_text()
