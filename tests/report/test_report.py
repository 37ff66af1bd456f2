import csv
import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tabuaco import Aco, Puzzle, Rules, run_sweep, write_report
from tabuaco.report.tables.latex import to_latex
from tabuaco.report.tables.paper_values import ROWS
from tabuaco.report.tables.table import Column, Table, to_csv, to_markdown
from tabuaco.report.wording import number
from tests.helpers import puzzle_of, write

HOSTILE = r"=cmd|<script>$\frac$_&%#[x]*"


@pytest.mark.usefixtures("unrendered")
def test_the_paper_experiment_stands_beside_the_papers_figures(cli, published):
    assert cli("run experiment=paper trials=3 out=out").code == 0
    trials = pd.read_csv("out/trials.csv")
    assert trials.groupby(["puzzle", "sorties"]).size().to_dict() == dict.fromkeys(ROWS, 6)
    gaps, prizes = (pd.read_csv(f"out/tables/table_3_{number}.csv") for number in (9, 10))
    assert len(gaps) == 9
    assert gaps.loc[0, ["Puzzle", "Paper's best", "Optimum"]].tolist() == [
        "K100.1",
        -558838,
        -551875,
    ]
    assert prizes[["Paper ACO", "Paper Tabu"]].values.tolist() == [[10, 14], [13, 15]]
    assert (
        pd.read_csv("out/tables/table_3_11.csv")["Class"].tolist()
        == ["mesh"] * 3 + ["mixed"] * 6 + ["tree"] * 2
    )
    page = Path("out/report.html").read_text()
    assert all(text in page for text in ("Table 3.9", "-551,875"))
    assert set(pd.read_csv("out/comparisons.csv").dropna(subset="t")["test"]) == {"Student's t"}
    drawn = {path.stem for path in Path("out/figures").glob("*.pdf")}
    assert page.count("<img") == page.count('src="data:') == len(drawn)
    assert drawn >= {
        *("prizes_by_sorties", "prizes_by_steps", "gap_by_sorties", "final_prizes", "final_gap"),
        *("quality_by_sorties", "optimal_by_sorties", "final_quality", "final_optimal"),
        *("map_1", "map_2", "ranks", "attainment", "profile"),
    }
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_stand_ins_are_named_and_the_papers_columns_left_out(cli):
    finished = cli("run experiment=paper trials=2 report=false out=out")
    assert finished.err.count("tabuaco fetch") == 1
    assert "tabuaco report out" in finished.out
    for path in Path("out/tables").iterdir():
        assert "stand-in" in path.read_text()
        assert "Paper" not in path.read_text()


def test_the_report_is_rebuilt_without_solving(cli, monkeypatch):
    cli("run solver=aco,tabu puzzle=K100.2 sorties=20 trials=3 analysis.metric=gap_pct out=out")
    before = Path("out/comparisons.csv").read_text()
    Path("out/comparisons.csv").unlink()
    monkeypatch.setattr(
        "tabuaco.solvers.walking.driver.WalkingTrial.finish", lambda _: pytest.fail("it solved")
    )
    assert cli("report out").code == 0
    assert Path("out/comparisons.csv").read_text() == before
    assert Path("out/figures/map_1.png").stat().st_size > 10_000
    page = Path("out/report.html").read_text()
    assert "Table 3." not in page + Path("out/tables/table_3_9.md").read_text()
    optimum = pd.read_csv("out/tables/table_3_9.csv")["Optimum"][0]
    assert optimum < 0
    assert f"{optimum:,.0f}" not in page


@pytest.mark.usefixtures("no_figures")
def test_a_report_chooses_its_conditions_and_tests_and_loses_no_trial(cli):
    cli("run solver=aco,tabu,random puzzle=K100.2 sorties=20,30 trials=3 out=out")
    mine = write("out/tables/means_of_mine.md", "mine")
    choices = "--select solver=aco,tabu --select sorties=30 --metric path_quality --test welch"
    assert "leaves out 4 conditions" in cli(f"report out {choices} --alpha 0.01").err
    [row] = pd.read_csv("out/comparisons.csv").to_dict("records")
    assert (row["sorties"], row["test"], row["significance_level"]) == (30, "Welch's t", 0.01)
    assert (len(pd.read_csv("out/trials.csv")), mine.exists()) == (18, True)
    for wrong in ("--select solver", "--select solver=nobody", "--alpha 2", "--metric speed"):
        assert cli(f"report out {wrong}").code == 2


def test_unnamed_graphs_get_names_of_their_own():
    for cost in (1, 2, 3):
        results = run_sweep(puzzle_of([(0, 1, cost)], {1: 9}), "aco", Rules(sorties=2), out="out")
    rows = Path("out/tables/means.md").read_text()
    assert len(set(re.findall(r"small \\#[0-9a-f]{6}", rows))) == len(results.entries) == 3


@pytest.mark.parametrize("width", [50, 80])
def test_terminal_tables_fit_and_cut_no_number(cli, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    sweep = "solver=tabu solver.repulsion.keep=0.9,1 puzzle=K14c100.2 puzzle.seed=0,1 ants=1,2"
    said = cli(f"run {sweep} sorties=20 trials=2 out=out").out.partition("Results:")[0]
    assert max(map(len, said.splitlines())) <= width
    assert all(f" {mean:.3f}" in said for mean in pd.read_csv("out/tables/means.csv")["Quality"])


class Named(Aco):
    name = HOSTILE


def test_users_names_stay_text_everywhere():
    edges = pd.DataFrame({"source": [HOSTILE, "b"], "target": ["b", "@c"], "cost": [1, 2]})
    prizes = pd.DataFrame({"node": ["b"], "prize": [1]})
    puzzle = Puzzle.from_frames(edges, prizes, name=HOSTILE, nests=[HOSTILE, "@c"])
    run_sweep(puzzle, ["aco", Named()], Rules(sorties=5), trials=2, out="out")
    page = write_report("out", metric="path_quality").read_text()
    assert "<script" not in page
    assert html.escape(HOSTILE) in page
    for path in Path("out").rglob("*.csv"):
        cells = [cell for row in csv.reader(path.read_text().splitlines()) for cell in row]
        assert f"'{HOSTILE}" in cells
        assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_latex_and_markdown_escape_what_they_would_run():
    table = Table("t", "Title", "50% done", [Column("a_b", [HOSTILE], "key")], ["file"])
    latex = r"=cmd\textbar{}\textless{}script\textgreater{}"
    latex += r"\$\textbackslash{}frac\$\_\&\%\#{[}x{]}{*} \\"
    assert {latex, r"\caption{Title.}", r"\toprule"} <= set(to_latex(table).splitlines())
    assert r"{\footnotesize 50\% done}" in to_latex(table)
    assert r"| =cmd\|\<script\>\$\\frac\$\_\&%\#\[x\]\* |" in to_markdown(table)


@pytest.mark.usefixtures("unrendered")
def test_the_page_opens_with_the_answer_and_drops_no_instance(cli, monkeypatch):
    monkeypatch.setattr("tabuaco.report.figures.gallery.PANELS_PER_SHEET", 4)
    sweep = "solver=aco,signpost puzzle=K14c100.2 puzzle.seed=range(0,6) sorties=60 trials=2"
    cli(f"run {sweep} analysis.metric=path_quality report=true out=out")
    page = Path("out/report.html").read_text()
    answer = page.index("Signpost is best on path quality: significantly better than ACO.")
    assert answer < page.index("<img") < page.index("<table")
    assert re.search(r"figures/(\w+).png", page)[1] == "instances"
    assert "wins on 6 placements, ties on 0 and loses on 0" in page
    assert re.findall(r"<summary>K14c100.2 seed=(\d)", page) == list("012345")
    assert page.count("<svg") == 6
    assert Path("out/figures/final_quality_2.png").exists()
    cli("report out --select puzzle_seed=0")
    assert not [
        p for p in Path("out").rglob("*") if p.stem in ("final_quality_2", "ranks", "rankings")
    ]


def test_huge_and_tiny_costs_overflow_nowhere():
    edges = [(0, 1, 1e-99), (0, 1, 1e99), (0, 1, 3e98), (1, 2, 1e-99), (1, 2, 7e98)]
    puzzle = puzzle_of(edges, {2: 1e99})
    results = run_sweep(puzzle, ["aco", "random"], Rules(sorties=1), trials=8, out="out")
    page = write_report("out", metric="gap_pct").read_text()
    gaps = pd.read_csv("out/summary.csv").query("metric == 'gap_pct'")
    assert results.trials["gap_pct"].max() > 1e190
    assert np.isfinite(gaps[["sd", "ci_high"]]).all(axis=None)
    assert pd.read_csv("out/comparisons.csv")["welch_p"].between(0, 1).all()
    assert not re.search(r">[^<]*\d{20}", page.partition("Provenance</h2>")[0])


@pytest.mark.usefixtures("unrendered")
def test_swept_settings_get_line_plots_and_heat_maps(cli):
    plots = "[{x:ants},{x:ants,y:sorties},{x:colour}]"
    sweep = (
        "solver=aco,tabu puzzle=K100.2 ants=1,2 sorties=10,20 trials=2 analysis.metric=prizes_found"
    )
    said = cli(f"run {sweep} analysis.plots={plots} report=true out=out").err
    assert "no finished trial has the column colour" in said
    assert {path.stem for path in Path("out/figures").glob("sweep*")} == {"sweep_1", "sweep_2"}


def test_latex_keeps_fifty_rows_together_and_splits_what_is_too_wide():
    def floats(rows, solvers):
        names = Column("Instance", [f"graph {row}" for row in range(rows + 1)], "key")
        means = Column("solver", ["-0.123 ± 0.045"] * (rows + 1), bold=frozenset([0]))
        return to_latex(Table("t", "Title", "", [names, *[means] * solvers], [], totals=1))

    assert [floats(*size).count(r"\begin{table*}") for size in ((50, 6), (51, 6), (50, 9))] == [
        1,
        2,
        2,
    ]
    assert r"graph 0 & \textbf{$-$0.123}{\scriptsize$\pm$0.045} \\" in floats(2, 1)
    assert "\\midrule\ngraph 2" in floats(2, 1)
    assert r"\begin{table}" in floats(2, 1)  # It fits one column of two.


def test_a_tiny_negative_gap_keeps_its_sign_and_stays_a_number():
    table = Table("t", "Title", "", [Column("Gap", [number(-0.00004, 3)])], ["file"])
    assert to_csv(table) == "Gap,Source\n-4e-05,file\n"
