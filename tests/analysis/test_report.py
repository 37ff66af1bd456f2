import csv
import html
import re
from pathlib import Path

import pandas as pd
import pytest

from tabuaco import Aco, Puzzle, Rules, run_sweep, write_report
from tabuaco.report import paper
from tabuaco.report.markup import Column, Table, to_latex, to_markdown

HOSTILE = r"=cmd|<script>$\frac$_&%#[x]*"


def test_the_paper_experiment_stands_beside_the_papers_figures(cli, published):
    assert cli("run experiment=paper trials=3 out=out").code == 0
    trials = pd.read_csv("out/trials.csv")
    assert trials.groupby(["puzzle", "sorties"]).size().to_dict() == dict.fromkeys(paper.ROWS, 6)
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
    assert re.findall(r'<h2 id="(\w+)"', page) == [
        "verdicts",
        "tables",
        "figures",
        "settings",
        "provenance",
    ]
    assert (
        page.count("<img")
        == page.count('src="data:')
        == len(list(Path("out/figures").glob("*.pdf")))
        == 7
    )
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_stand_ins_are_named_and_the_papers_columns_left_out(cli):
    finished = cli("run experiment=paper trials=2 report=false out=out")
    assert finished.err.count("tabuaco fetch") == 1
    assert "tabuaco report out" in finished.out
    for path in Path("out/tables").iterdir():
        assert "stand-in" in path.read_text()
        assert "Paper" not in path.read_text()


def test_the_report_is_rebuilt_without_solving(cli, monkeypatch):
    cli("run solver=aco,tabu puzzle=K100.2 sorties=20 trials=3 out=out")
    before = Path("out/comparisons.csv").read_text()
    Path("out/comparisons.csv").unlink()
    monkeypatch.setattr(
        "tabuaco.solvers.walking.driver.KernelRun.finish", lambda _: pytest.fail("it solved")
    )
    assert cli("report out").code == 0
    assert Path("out/comparisons.csv").read_text() == before
    assert Path("out/figures/map_1.png").stat().st_size > 10_000


class Named(Aco):
    name = HOSTILE


def test_users_names_stay_text_everywhere():
    edges = pd.DataFrame({"source": [HOSTILE, "b"], "target": ["b", "@c"], "cost": [1, 2]})
    prizes = pd.DataFrame({"node": ["b"], "prize": [1]})
    puzzle = Puzzle.from_frames(edges, prizes, name=HOSTILE, nests=[HOSTILE, "@c"])
    run_sweep(puzzle, ["aco", Named()], Rules(sorties=5), trials=2, out="out")
    page = write_report("out").read_text()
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
    assert {latex, r"\caption{Title. 50\% done}", r"\toprule"} <= set(to_latex(table).splitlines())
    assert r"| =cmd\|\<script\>\$\\frac\$\_\&%\#\[x\]\* |" in to_markdown(table)
