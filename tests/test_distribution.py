"""What ships: the wheel, the notebooks, the benchmark and the public names."""

import os
import re
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from hatchling.builders.wheel import WheelBuilder
from nbclient import NotebookClient

import tabuaco
from tabuaco import TabuAco, generate_puzzle, solve
from tests.helpers import ROOT, process


def test_the_wheel_runs_from_another_folder():
    [wheel] = WheelBuilder(str(ROOT)).build(
        directory=str(Path("dist").resolve()), versions=["standard"]
    )
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    # The wheel gets the ants' cached kernels, which fit only if it holds the same code. It must
    # still compile the checker's.
    solve(generate_puzzle(nodes=12, tree_fraction=0, prize_count=5), TabuAco())
    for cached in (ROOT / "src/tabuaco/solvers").rglob("*.nbc"):
        copy = "site" / cached.relative_to(ROOT / "src")
        copy.parent.mkdir(exist_ok=True)
        shutil.copyfile(cached, copy)
    given = set(Path("site").rglob("*.nbc"))
    environment = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    command = ("experiments.run", "solver=tabu", "puzzle=K196c100.2", "-m", "report=true")
    with process(*command, log="log", env=environment) as run:
        assert run.wait(180) == 0, Path("log").read_text()
    assert set(Path("site").rglob("*.nbc")) > given, "the kernels that ran were not the wheel's"
    assert len(list(Path("outputs").glob("*/report.html"))) == 1


@pytest.mark.parametrize("name", ["prizes_found_curves", "one_run", "trees"])
def test_the_notebook_runs_and_draws(name, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(ROOT / f"notebooks/{name}.ipynb", as_version=4)
    NotebookClient(notebook, timeout=180).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 2
    films = [each for each in outputs if "<iframe" in each.get("data", {}).get("text/html", "")]
    assert len(films) == (name == "one_run")


def test_the_benchmark_runs():
    with process("experiments.benchmark", "--rounds", 1, "--trials", 2, log="log") as run:
        assert run.wait(180) == 0
    assert re.search(r"aco-routing +\d", Path("log").read_text())


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs/reference/python.md").read_text()
    for name in tabuaco.__all__:
        assert getattr(tabuaco, name).__name__ == name
        assert f"`{name}" in manual
