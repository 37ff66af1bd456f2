"""The course of a search and the split of its puzzles, as files in the results folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tabuaco.store.export import write_csv
from tabuaco.store.results import frame_of
from tabuaco.tuning.sampling import Search
from tabuaco.tuning.splitting import Split


def write_course(searches: Sequence[Search], folder: Path) -> None:
    """Write tuning.csv, with a row for each evaluation of each search."""
    _write(folder / "tuning.csv", [row for search in searches for row in _course_rows(search)])


def write_split(split: Split, folder: Path) -> None:
    """Write split.csv, which says of each puzzle whether it is for training or held out."""
    rows = [
        {
            "share": share,
            "puzzle": puzzle.name,
            **puzzle.settings,
            "puzzle_checksum": f"sha256:{puzzle.checksum[:12]}",
        }
        for share, puzzles in split._asdict().items()
        for puzzle in puzzles
    ]
    _write(folder / "split.csv", rows)


def _course_rows(search: Search) -> Iterator[dict[str, Any]]:
    """Yield a row for each evaluation of a search, with the best mean up to then."""
    chosen = search.best
    best = search.evaluations[0]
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
    frame = frame_of([{name: _as_cell(value) for name, value in row.items()} for row in rows])
    write_csv(path, [frame], frame)


def _as_cell(value: Any) -> Any:
    return str(value) if isinstance(value, list | dict) else value
