"""The paper's tables go into a manuscript as they are."""

import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

from tabuaco.cli.main import main
from tabuaco.report.tables.latex import to_latex
from tabuaco.report.tables.table import Column, Table

TABLES = ("table_3_9", "table_3_10", "table_3_11")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper") / "out"
    sweep = "solver=aco,tabu puzzle=K100.2,K196c100.2 sorties=600 trials=6 jobs=1"
    assert main(["run", *sweep.split(), "analysis.paper_layout=true", f"out={folder}"]) == 0
    return folder


def test_means_have_their_spread_and_t_is_what_the_caption_says(out):
    trials = pd.read_csv(out / "trials.csv").query("puzzle == 'K196c100.2'")
    aco, tabu = (own for _, own in trials.groupby("solver")["prizes_found"])
    latex = (out / "tables/table_3_10.tex").read_text()
    assert "Student's two-sample t statistic: the mean of TabuACO minus that of ACO, div" in latex
    assert f"{stats.ttest_ind(tabu, aco).statistic:.2f} &" in latex
    assert rf"& {aco.mean():.2f}{{\scriptsize$\pm${aco.std():.2f}}}" in latex
    table = pd.read_csv(out / "tables/table_3_10.csv")
    assert list(table)[-4:] == ["Verdict", "Source", "aco sd", "tabu sd"]
    assert table.loc[0, ["tabu", "tabu sd"]].tolist() == pytest.approx(
        [tabu.mean(), tabu.std()], abs=0.006
    )
    assert (rf"\textbf{{{tabu.mean():.2f}}}" in latex) == ("tabu better" in table["Verdict"][0])


def test_a_row_without_a_verdict_is_named_in_the_notes(cli):
    cli("run solver=aco,tabu puzzle=K196c100.2 sorties=20 trials=2 out=out")
    table, notes = Path("out/tables/table_3_9.tex").read_text().split(r"\parbox")
    assert r"\caption{Gap to the optimum (\%).}" in table
    assert "K196c100.2 (20 sorties): no verdict: some trials missed a prize." in notes


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("layout", ["onecolumn", "twocolumn"])
def test_the_tables_fit_the_line_without_being_scaled(out, layout):
    tables = "".join((out / f"tables/{name}.tex").read_text() for name in TABLES)
    measured = tables.replace(r"\makebox", r"\typeout{spare \the\dimexpr\linewidth-\wd0}\makebox")
    preamble = rf"\documentclass[{layout}]{{article}}\usepackage{{booktabs}}"
    Path("paper.tex").write_text(rf"{preamble}\begin{{document}}{measured}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "paper"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    spare = [float(points) for points in re.findall(r"spare (\S+)pt", said)]
    assert len(spare) == len(TABLES)
    assert min(spare) >= 0


@pytest.mark.parametrize(("cell", "may_be_small"), [("1.00", True), ("1.00 (1 of 2)", False)])
def test_rows_of_two_lines_count_twice_toward_the_height_of_a_page(cell, may_be_small):
    table = Table("t", "Title", "", [Column("Gap", [cell] * 25)], [])
    assert (r"\small\tabcolsep" in to_latex(table)) == may_be_small
