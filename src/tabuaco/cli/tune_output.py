"""What `tabuaco tune` says of its search, before and after."""

import shlex
from collections.abc import Mapping
from pathlib import Path

from tabuaco.cli.previews import print_conditions
from tabuaco.errors import counted
from tabuaco.store.folder import peek_folder
from tabuaco.tuning.sampling import Search
from tabuaco.workflow.tuning import Tuning, check_folder


def print_plan(tuning: Tuning, out: str | None) -> None:
    """For --dry-run."""
    if out is not None and (folder := Path(out).expanduser()).exists():
        check_folder(peek_folder(folder), folder)
    each = tuning.evaluations * len(tuning.split.training) * tuning.trials
    print(f"{_terms(tuning)}, which is up to {counted(each, 'trial')}:")
    for name, search in _by_solver(tuning).items():
        print(f"  {name}: {', '.join(search.ranges) if search else 'untuned'}")
    print("\nThe tuned solvers then join these, on the held-out puzzles:")
    print_conditions(tuning.sweep_of(tuning.on_held_out(tuning.solvers)), out)


def print_tuned(tuning: Tuning, files: Mapping[str, Path]) -> None:
    print(f"{_terms(tuning)}:")
    for name, search in _by_solver(tuning).items():
        print(f"  {_outcome(search) if search else f'{name} is untuned'}")
    conf = shlex.quote(str(next(iter(files.values())).parents[1]))
    names = shlex.quote(",".join(path.stem for path in files.values()))
    print(f"To use them: tabuaco run --config-dir {conf} solver={names}")
    print(f"Below are the results on {counted(len(tuning.split.held_out), 'held-out puzzle')}.")


def _by_solver(tuning: Tuning) -> dict[str, Search | None]:
    searches = {search.name: search for search in tuning.searches}
    return {name: searches.get(name) for name in tuning.solvers}


def _terms(tuning: Tuning) -> str:
    return (
        f"Tuned for {tuning.searches[0].metric.name}, by "
        f"{counted(tuning.evaluations, 'evaluation')} of each solver on "
        f"{counted(len(tuning.split.training), 'training puzzle')}"
    )


def _outcome(search: Search) -> str:
    chosen = " ".join(f"{key}={value}" for key, value in search.best.settings.items())
    if search.best.settings == search.defaults:
        return f"{search.tuned_name}: {chosen} (nothing beat the defaults)"
    untried = "" if search.holds_defaults else " (the defaults lie outside the ranges)"
    return f"{search.tuned_name}: {chosen}{untried}"
