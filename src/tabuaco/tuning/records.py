"""The course of a search and the split of its puzzles, as files in the results folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tabuaco.store.export import write_csv
from tabuaco.store.results import frame_of
from tabuaco.tuning.sampling import Search
from tabuaco.tuning.splitting import Split


def write_course(searches: Sequence[Search], folder: Path) -> None:
    _write(folder / "tuning.csv", [row for search in searches for row in _course(search)])


def write_split(split: Split, folder: Path) -> None:
    rows = [
        {
            "share": share,
            "puzzle": p.name,
            **p.settings,
            "puzzle_checksum": f"sha256:{p.checksum[:12]}",
        }
        for share, puzzles in split._asdict().items()
        for p in puzzles
    ]
    _write(folder / "split.csv", rows)


def _course(search: Search) -> Iterator[dict[str, Any]]:
    best, chosen = search.evaluations[0], search.best
    for number, evaluation in enumerate(search.evaluations, 1):
        best = min(best, evaluation, key=lambda each: each.badness(search.metric))
        yield {
            "solver": search.name,
            "evaluation": number,
            "metric": search.metric.name,
            "mean": None if evaluation.undefined else evaluation.mean,
            "undefined": evaluation.undefined,
            "best_so_far": None if best.undefined else best.mean,
            "default": evaluation.settings == search.defaults,
            "chosen": evaluation is chosen,
            **evaluation.settings,
        }


def _write(path: Path, rows: list[dict[str, Any]]) -> None:
    frame = frame_of(
        [{k: str(v) if isinstance(v, list | dict) else v for k, v in r.items()} for r in rows]
    )
    write_csv(path, [frame], frame)
