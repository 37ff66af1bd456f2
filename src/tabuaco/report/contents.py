"""Which tables a folder gets, and what its tables and figures are called."""

import re
from collections.abc import Iterator
from dataclasses import replace

from tabuaco.analysis.contests import Contest
from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.study import Part, Study
from tabuaco.objectives.registry import OBJECTIVES
from tabuaco.report.markup import Table
from tabuaco.report.paper.tables import paper_tables
from tabuaco.report.tables.across_puzzles import instances_table, pairs_table, standings_table
from tabuaco.report.tables.by_condition import means_table, nest_table, puzzle_table, tests_table

_SLUGS = "|".join(metric.slug for objective in OBJECTIVES.values() for metric in objective.metrics)
_STEMS = (
    r"table_3_\d+|means|nests|tests|puzzles|instances|ranks|pairs|attainment|profile|sweep|map|"
    rf"tuning|final_({_SLUGS})|({_SLUGS})_by_(sorties|steps|seconds)"
)
# What an earlier report may have left, and nothing of the user's.
OUR_FILE = re.compile(
    rf"({_STEMS})(_({'|'.join(OBJECTIVES)}))?(_({_SLUGS}))?(_\d+)?\.(md|csv|tex|png|pdf)"
)


def part_name(stem: str, study: Study, part: Part) -> str:
    """The first objective has the plain names."""
    return stem if part is study.parts[0] else f"{stem}_{part.objective.name}"


def contest_name(stem: str, study: Study, part: Part, contest: Contest) -> str:
    """Sets of rules are numbered from the second on."""
    return numbered(part_name(stem, study, part), list(part.rankings).index(contest))


def ranking_name(stem: str, study: Study, part: Part, ranking: Ranking) -> str:
    """The leading metric has the plain name."""
    stem = part_name(stem, study, part)
    if ranking is not part.rankings[ranking.contest][0]:
        stem += f"_{ranking.metric.slug}"
    return numbered(stem, list(part.rankings).index(ranking.contest))


def numbered(stem: str, place: int) -> str:
    return f"{stem}_{place + 1}" if place else stem


def all_tables(study: Study) -> dict[str, Table]:
    """Those that have rows, by name."""
    tables = [table for part in study.parts for table in _tables_of(study, part)]
    return {table.name: table for table in tables if table.length}


def _tables_of(study: Study, part: Part) -> Iterator[Table]:
    tables = [
        *paper_tables(part),
        means_table(part, part.cells),
        nest_table(part),
        puzzle_table(part),
    ]
    if part.comparisons:
        tables.append(tests_table(part, part.comparisons))
    for table in tables:
        yield replace(table, name=part_name(table.name, study, part))
    for ranking in (ranking for ranked in part.rankings.values() for ranking in ranked):
        for make in (standings_table, pairs_table, instances_table):
            table = make(part, ranking)
            yield replace(table, name=ranking_name(table.name, study, part, ranking))
