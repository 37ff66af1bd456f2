"""The tidy summaries of a folder, and which of their verdicts differ from those it held before."""

import csv
from collections.abc import Collection
from pathlib import Path

from tabuaco.analysis import frames
from tabuaco.analysis.comparisons import NO_DIFFERENCE, NOT_SIGNIFICANT
from tabuaco.analysis.names import setting_text
from tabuaco.analysis.study import Study
from tabuaco.errors import counted
from tabuaco.objectives.rules import LATER_RULES
from tabuaco.store.export import write_csv
from tabuaco.store.upgrades import PARAMETERS_SINCE_FORMAT_4

MAX_LISTED = 4
_WITH_VERDICTS = {
    "comparisons.csv": frames.COMPARISON_RESULTS,
    "pairwise.csv": frames.PAIRWISE_RESULTS,
}
# A file from an earlier release lacks these settings, so their defaults do not identify a row.
_ADDED_LATER = {(name, setting_text(value)) for name, value in LATER_RULES.items()}
_ADDED_LATER.add(("common_seeds", "False"))

Key = frozenset[tuple[str, str]]
Row = dict[str, str]


def write_summaries(study: Study, folder: Path) -> list[str]:
    """Write the tidy summaries, and describe the verdicts that differ from those before."""
    unset = _unset_columns(study)
    ignored = {name: {*results, *unset} for name, results in _WITH_VERDICTS.items()}
    before = {name: _verdicts(folder / name, ignored[name]) for name in ignored}
    always = {"summary.csv": frames.summary_frame, "comparisons.csv": frames.comparison_frame}
    ranked = {"rankings.csv": frames.ranking_frame, "pairwise.csv": frames.pairwise_frame}
    for name, make in (always | ranked).items():
        if name in always or any(part.rankings for part in study.parts):
            frame = make(study)
            write_csv(folder / name, [frame], frame)
        else:
            (folder / name).unlink(missing_ok=True)
    return [
        change
        for name in ignored
        if before[name]
        for change in _changes(name, before[name], _verdicts(folder / name, ignored[name]))
    ]


def _unset_columns(study: Study) -> list[str]:
    """List the columns that identify no row, and that a file from an earlier release lacks."""
    differing = {name for part in study.parts for name in part.differing}
    unset = [name for name in PARAMETERS_SINCE_FORMAT_4 if name not in differing]
    return [*unset, *(f"baseline_{name}" for name in unset)]


def _verdicts(path: Path, ignored: Collection[str]) -> dict[Key, Row]:
    """Read a file's rows, keyed by what they compare. An unreadable file has none."""
    try:
        with path.open(encoding="utf-8", newline="") as file:
            return {_key(row, ignored): row for row in csv.DictReader(file) if row.get("verdict")}
    except (OSError, UnicodeError, csv.Error):
        return {}


def _changes(name: str, before: dict[Key, Row], after: dict[Key, Row]) -> list[str]:
    """Describe the changed verdicts of one file in one message, if there are any."""
    changes = [
        f'{_subject(row)} was "{_finding(before[key])}" and is now "{_finding(row)}"'
        f"{_cause(before[key], row)}"
        for key, row in after.items()
        if key in before and _meaning(before[key]) != _meaning(row)
    ]
    if not changes:
        return []
    opening = f"{counted(len(changes), 'earlier verdict')} in {name} changed:"
    if len(changes) > MAX_LISTED + 1:
        changes[MAX_LISTED:] = [f"and {len(changes) - MAX_LISTED:,} more"]
    return ["\n  ".join([opening, *changes])]


def _key(row: Row, ignored: Collection[str]) -> Key:
    """Identify a row by its settings and its two sides, leaving out the `ignored` columns."""
    settings = {
        (name, str(text).removesuffix(".0"))
        for name, text in row.items()
        if text and name not in (*ignored, "source", "solver", "against")
    }
    # A pair is listed from the side of whichever ranks higher.
    sides = {("side", row[name]) for name in ("solver", "against") if name in row}
    return frozenset(settings - _ADDED_LATER | sides)


def _finding(row: Row) -> str:
    """Return the row's verdict without the name of its test."""
    return row["verdict"].rsplit(" (", 1)[0]


def _meaning(row: Row) -> str:
    """Reduce a verdict to what must not change unnoticed.

    A lead that is not significant means no difference, however many trials it would need.
    """
    return NO_DIFFERENCE if row.get("outcome") == NOT_SIGNIFICANT else _finding(row)


def _subject(row: Row) -> str:
    """Say what a row compares: the metric, the two solvers, the puzzle and the budget."""
    seed = row.get("puzzle_seed", "").removesuffix(".0")
    place = " ".join(filter(None, [row.get("puzzle"), seed and f"seed={seed}"])) or "all puzzles"
    budget = f" at {row['sorties']} sorties" if row.get("sorties") else ""
    rival = row.get("against") or row.get("baseline")
    return f"{row.get('metric')} of {row.get('solver')} against {rival} on {place}{budget}"


def _cause(before: Row, after: Row) -> str:
    """Name, in brackets, the changes of sample or test that may explain a new verdict."""
    watched = {
        "n_solver": "n",
        "puzzles": "puzzles",
        "family_size": "tests in Holm's family",
        "test": "test",
        "significance_level": "alpha",
    }
    causes = [
        f"{word}: {before[name]}, now {after[name]}"
        for name, word in watched.items()
        if before.get(name) and after.get(name) and before[name] != after[name]
    ]
    return f" ({'; '.join(causes)})" if causes else ""
