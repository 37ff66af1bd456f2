"""The course of a search for settings, from the tuning.csv of a results folder."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from tabuaco.analysis.labels import solver_label
from tabuaco.analysis.study import Part
from tabuaco.errors import counted, log
from tabuaco.report.figures.sheets import Panel, Picture
from tabuaco.report.figures.style import label_axes, looks_of

_TITLE = "The course of the search"
_NUMBERS = dict.fromkeys(("evaluation", "mean", "best_so_far", "undefined"), float)


def tuning_section(folder: Path, part: Part) -> tuple[list[str], Picture] | None:
    """Return a sentence on each solver and the picture, if this objective was tuned here."""
    path = folder / "tuning.csv"
    if not path.is_file():
        return None
    try:
        course = pd.read_csv(path, converters={"solver": str}).astype(_NUMBERS | {"default": bool})
        written = pd.read_csv(path, dtype=str, keep_default_na=False)
        label = part.objective.measures.get(course["metric"].iloc[0])
        if label is None:
            return None
        solvers = written.groupby("solver", sort=False)
        sentences = [
            _sentence(solver_label(f"{name}_tuned", part.plan.labels), rows)
            for name, rows in solvers
        ]
    except (ValueError, LookupError, TypeError) as error:
        log.warning("the course of the search is left out, as %s is damaged (%s)", path, error)
        return None
    panel = Panel(
        _TITLE, partial(search_course, course=course, label=label, chosen=part.plan.labels)
    )
    return sentences, Picture("tuning", _TITLE, [panel])


def search_course(ax: Axes, course: Any, label: str, chosen: Mapping[str, str]) -> str:
    """Draw each evaluation's mean as a point, and each solver's best so far as a line."""
    names = course["solver"].unique()
    looks = looks_of(
        {name: name for name in names}, {name: solver_label(name, chosen) for name in names}
    )
    for name, rows in course.groupby("solver", sort=False):
        ax.step(rows["evaluation"], rows["best_so_far"], where="post", **looks[name].line)
        drawn = rows[rows["undefined"] == 0]
        points = looks[name]._replace(label="").points
        ax.plot("evaluation", "mean", data=drawn, markersize=4, alpha=0.45, **points)
        ax.plot("evaluation", "mean", data=drawn[drawn["default"]], markersize=9, **points)
    ax.locator_params(axis="x", integer=True)
    label_axes(ax, "Evaluation", label)
    caption = (
        "A point is the mean of one evaluation on the training puzzles, and a line the best so "
        "far. A large point marks the default settings. The best of many means flatters: only the "
        "held-out puzzles show what tuning gained."
    )
    lacking = int((course["undefined"] > 0).sum())
    if lacking:
        left_out = f"{counted(lacking, 'evaluation')} with a trial that has no value"
        caption += f" Not drawn, and ranked last: {left_out}."
    return caption


def _sentence(label: str, rows: Any) -> str:
    """Name the settings that the search chose for one solver."""
    best = rows[rows["chosen"] == "True"].iloc[0]
    settings = best.iloc[best.index.get_loc("chosen") + 1 :]
    listed = ", ".join(f"{name}={value}" for name, value in settings.items() if value)
    unmoved = ", which are its defaults" if best["default"] == "True" else ""
    return f"{label} is the best of {counted(len(rows), 'evaluation')}: {listed}{unmoved}."
