"""Write what every run leaves for people: summary.csv, comparisons.csv and tables/."""

from pathlib import Path

from tabuaco.analysis.comparisons import comparison_frame
from tabuaco.analysis.study import Study
from tabuaco.analysis.summary import summary_frame
from tabuaco.files import write_file
from tabuaco.report.markup import Table, to_csv, to_latex, to_markdown
from tabuaco.report.tables import all_tables
from tabuaco.store.export import write_csv

_RENDERERS = {"md": to_markdown, "csv": to_csv, "tex": to_latex}


def write_summaries(study: Study, folder: Path) -> list[Table]:
    """Returns the tables that have rows."""
    frames = {
        "summary.csv": summary_frame(study.cells),
        "comparisons.csv": comparison_frame(study.comparisons),
    }
    for name, frame in frames.items():
        write_csv(folder / name, [frame], frame)
    tables = all_tables(study)
    for table in tables:
        for suffix, render in _RENDERERS.items():
            path = folder / "tables" / f"{table.name}.{suffix}"
            if table.rows:
                write_file(path, render(table))
            else:  # an earlier run's copy would be out of date
                path.unlink(missing_ok=True)
    return [table for table in tables if table.rows]
