"""Which tables a folder gets."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from tabuaco.analysis.cells import natural_order
from tabuaco.analysis.study import Part, Study
from tabuaco.formats.files import write_file
from tabuaco.report.file_names import part_name, ranking_name, remove_outdated
from tabuaco.report.tables.across_puzzles import instances_table, pairs_table, standings_table
from tabuaco.report.tables.benchmark import benchmark_tables
from tabuaco.report.tables.by_condition import means_table, nest_table, puzzle_table, tests_table
from tabuaco.report.tables.latex import to_latex
from tabuaco.report.tables.paper import paper_tables
from tabuaco.report.tables.table import Table, to_csv, to_markdown

_STEMS = (
    r"table_3_\d+",
    "means",
    "nests",
    "tests",
    "puzzles",
    "instances",
    "ranks",
    "pairs",
    "benchmark",
)
_RENDERERS = {"md": to_markdown, "csv": to_csv, "tex": to_latex}


def write_tables(tables: dict[str, Table], folder: Path) -> None:
    """Write each table as Markdown, CSV and LaTeX, and remove those that are outdated."""
    remove_outdated(folder / "tables", _STEMS, tables)
    for name, table in tables.items():
        for suffix, render in _RENDERERS.items():
            write_file(folder / "tables" / f"{name}.{suffix}", render(table))


def all_tables(study: Study) -> dict[str, Table]:
    """Make the study's tables, and return by name those that have rows."""
    tables = [table for part in study.parts for table in _tables_of(study, part)]
    return {table.name: table for table in tables if table.length}


def _tables_of(study: Study, part: Part) -> Iterator[Table]:
    """Yield the tables of one objective, under the names of their files."""
    tables = [
        *paper_tables(part),
        means_table(part, sorted(part.cells, key=natural_order)),
        nest_table(part),
        puzzle_table(part),
    ]
    if part.comparisons:
        comparisons = sorted(part.comparisons, key=lambda each: natural_order(each.solver))
        tables.append(tests_table(part, comparisons))
    for table in tables:
        yield replace(table, name=part_name(table.name, study, part))
    yield from benchmark_tables(part)
    for ranking in part.all_rankings:
        for make in (standings_table, pairs_table, instances_table):
            table = make(part, ranking)
            yield replace(table, name=ranking_name(table.name, study, part, ranking))
