"""What a folder's tables and figures are called."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path

from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.study import Part, Study
from tabuaco.objectives.registry import OBJECTIVES

_METRICS = [metric for objective in OBJECTIVES.values() for metric in objective.metrics]
SLUGS = f"({'|'.join(metric.slug for metric in _METRICS)})"  # a pattern for any metric's slug
_ENDINGS = rf"(_({'|'.join(OBJECTIVES)}))?(_{SLUGS})?(_\d+)?\.(md|csv|tex|png|pdf)"


def part_name(stem: str, study: Study, part: Part) -> str:
    """Name a file of one objective. The first objective has the plain names."""
    return stem if part is study.parts[0] else f"{stem}_{part.objective.name}"


def ranking_name(stem: str, study: Study, part: Part, ranking: Ranking) -> str:
    """Name a file of one ranking. The leading metric of the first rules has the plain name."""
    stem = part_name(stem, study, part)
    if ranking is not part.rankings[ranking.across][0]:
        stem += f"_{ranking.metric.slug}"
    return numbered(stem, list(part.rankings).index(ranking.across))


def numbered(stem: str, place: int) -> str:
    """Number the second and later files of a series, as in `ranks_2`."""
    return f"{stem}_{place + 1}" if place else stem


def remove_outdated(folder: Path, stems: Iterable[str], current: Collection[str]) -> None:
    """Remove what an earlier report left, by the patterns `stems`, and nothing of the user's."""
    ours = re.compile(f"({'|'.join(stems)}){_ENDINGS}")
    for path in folder.glob("*"):
        if ours.fullmatch(path.name) and path.stem not in current:
            path.unlink()
