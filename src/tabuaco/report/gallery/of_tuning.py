"""The course of a search for settings, from the tuning.csv of a results folder."""

from pathlib import Path
from typing import Any

import pandas as pd

from tabuaco.errors import counted, log
from tabuaco.objectives.metric import Objective
from tabuaco.report.figures.chart import Chart, Line, linear_scale
from tabuaco.report.figures.looks import Look, look_of
from tabuaco.report.figures.sheet import new_sheet
from tabuaco.report.gallery.pictures import WIDE, Picture

_TITLE = "The course of the search"
_NOTE = (
    "A point is the mean of one evaluation on the training puzzles, and a line the best so far. A "
    "large point marks the default settings. The best of many means flatters: only the held-out "
    "puzzles show what tuning gained."
)


def tuning_section(folder: Path, objective: Objective) -> tuple[list[str], Picture] | None:
    """A sentence on each solver and the picture, if the folder was tuned for this objective."""
    if not (path := folder / "tuning.csv").is_file():
        return None
    try:
        course = pd.read_csv(path, converters={"solver": str})
        written = pd.read_csv(path, dtype=str, keep_default_na=False)
        if (label := objective.measures.get(course["metric"].iloc[0])) is None:
            return None
        solvers = written.groupby("solver", sort=False)
        return [_sentence(str(name), rows) for name, rows in solvers], _picture(course, label)
    except (ValueError, LookupError, TypeError) as error:
        log.warning("the course of the search is left out, as %s is damaged (%s)", path, error)
        return None


def _picture(course: Any, label: str) -> Picture:
    by_solver = {str(name): rows for name, rows in course.groupby("solver", sort=False)}
    legend = {name: look_of(name) for name in by_solver}
    chart = Chart(
        linear_scale([course["evaluation"]], whole=True),
        linear_scale([course["mean"].astype(float)]),
        [mark for name, rows in by_solver.items() for mark in _marks(rows, legend[name])],
        title=[_TITLE],
    )
    drawing = new_sheet([chart], "Evaluation", label, _NOTE + _left_out(course), legend, WIDE)
    return Picture("tuning", _TITLE, drawing)


def _marks(rows: Any, look: Look) -> list[Line]:
    x, means = rows["evaluation"].to_numpy(), rows["mean"].to_numpy()
    points = look._replace(line="")
    steps = x.repeat(2)[1:], rows["best_so_far"].to_numpy(float).repeat(2)[:-1]
    drawn = (rows["undefined"] == 0).to_numpy()
    default = drawn & rows["default"].to_numpy(bool)
    return [
        Line(x[drawn], means[drawn], points, alpha=0.45),
        Line(*steps, look._replace(marker="")),
        Line(x[default], means[default], points, size=9),
    ]


def _sentence(solver: str, rows: Any) -> str:
    best = rows[rows["chosen"] == "True"].iloc[0]
    settings = best.iloc[best.index.get_loc("chosen") + 1 :]
    listed = ", ".join(f"{name}={value}" for name, value in settings.items() if value)
    unmoved = ", which are its defaults" if best["default"] == "True" else ""
    return f"{solver}_tuned is the best of {counted(len(rows), 'evaluation')}: {listed}{unmoved}."


def _left_out(course: Any) -> str:
    count = int((course["undefined"] > 0).sum())
    lacking = f"{counted(count, 'evaluation')} with a trial that has no value"
    return f" Not drawn, and ranked last: {lacking}." if count else ""
