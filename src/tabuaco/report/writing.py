"""Write what every run leaves for people: the tidy summaries, and tables/."""

from collections.abc import Collection
from pathlib import Path

from tabuaco.analysis import frames
from tabuaco.analysis.study import Study
from tabuaco.files import write_file
from tabuaco.report.changes import describe_changes, read_verdicts
from tabuaco.report.contents import OUR_FILE
from tabuaco.report.latex import to_latex
from tabuaco.report.markup import Table, to_csv, to_markdown
from tabuaco.store.export import write_csv

_RENDERERS = {"md": to_markdown, "csv": to_csv, "tex": to_latex}
_WITH_VERDICTS = {"comparisons.csv": frames.COMPARISON_RESULTS, "pairwise.csv": frames.DUEL_RESULTS}


def write_summaries(study: Study, folder: Path) -> list[str]:
    """Returns sentences on the verdicts that differ from those that the folder held."""
    before = {name: read_verdicts(folder / name, of) for name, of in _WITH_VERDICTS.items()}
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
        for name, results in _WITH_VERDICTS.items()
        if before[name]
        for change in describe_changes(name, before[name], read_verdicts(folder / name, results))
    ]


def write_tables(tables: dict[str, Table], folder: Path) -> None:
    remove_outdated(folder / "tables", tables)
    for name, table in tables.items():
        for suffix, render in _RENDERERS.items():
            write_file(folder / "tables" / f"{name}.{suffix}", render(table))


def remove_outdated(folder: Path, current: Collection[str]) -> None:
    """Of the files that an earlier report wrote, those that this one has no part in."""
    for path in folder.glob("*"):
        if OUR_FILE.fullmatch(path.name) and path.stem not in current:
            path.unlink()
