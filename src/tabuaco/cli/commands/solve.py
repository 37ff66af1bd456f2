"""`tabuaco solve`: a best Steiner tree of one graph, with a bound or a proof."""

import math
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tabuaco.cli.puzzle_options import load_from
from tabuaco.cli.tree_output import as_csv, as_json, as_summary
from tabuaco.errors import TabuacoError
from tabuaco.formats.files import write_file
from tabuaco.workflow.solving import SearchState, solve_watched


def main(options: Namespace) -> int:
    """Search for a best tree, write its files and print it, even after Ctrl-C."""
    if options.unrooted and options.nests:
        raise TabuacoError("--unrooted and --nest contradict each other; give one of them")
    _check_destinations(options)
    if options.plot:
        # Only a plot needs matplotlib, which is slow to import.
        from tabuaco.report.figures.maps import picture_format, save_tree

        picture_format(options.plot)  # This refuses an unknown ending before the search.
    rooted = False if options.unrooted else None
    puzzle = load_from(options)
    with _progress_line() as show:
        tree = solve_watched(
            puzzle, options.seconds, rooted, options.seed, options.trees, options.jobs, show
        )
    # The files come first, since a reader such as `head` may close the pipe.
    try:
        if options.out:
            write_file(Path(options.out).resolve(), as_csv(tree))
        if options.plot:
            save_tree(tree, options.plot)
    finally:
        print(as_json(tree) if options.json else as_summary(tree))
    for path in (options.out, options.plot):
        if path and not options.json:
            print(f"Wrote {path}")
    if tree.interruption:
        raise tree.interruption
    return 0


@contextmanager
def _progress_line() -> Iterator[Callable[[SearchState], None]]:
    """Yield a function that shows the search on one line of a terminal, until the search ends."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True, highlight=False)
    with Live("", console=console, auto_refresh=False, transient=True) as line:
        yield lambda state: line.update(_describe_search(state), refresh=True)


def _describe_search(state: SearchState) -> str:
    """Give the time, the best value, the bound, their gap and the method at work."""
    value = "none yet"
    gap = "unknown"
    if math.isfinite(state.value):
        value = f"{state.value:,.10g}"
        if state.bound:
            gap = f"{100 * (state.value / state.bound - 1):.3g}%"
    method = state.method.replace("_", " ").replace("lp", "LP")
    return f"{state.seconds:.0f} s  value {value}  bound {state.bound:,.10g}  gap {gap}  {method}"


def _check_destinations(options: Namespace) -> None:
    """Refuse now what would fail after the search, or would destroy its input."""
    inputs = [name for name in (options.puzzle, options.prizes) if name]
    role_of = {Path(name).resolve(): "an input" for name in inputs}
    for option, name in (("--out", options.out), ("--plot", options.plot)):
        if name is None:
            continue
        path = Path(name).resolve()
        for other, role in role_of.items():
            if _is_same_file(path, other):
                raise TabuacoError(f"{option} {name} would overwrite {role}; choose another name")
        if path.exists() and not path.is_file():
            raise TabuacoError(f"{option} needs the name of a file, and {name!r} is not one")
        folder = next(parent for parent in path.parents if parent.exists())
        if not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
            raise TabuacoError(f"cannot write {name}: {folder} is not a writable folder")
        role_of[path] = f"the file of {option}"


def _is_same_file(path: Path, other: Path) -> bool:
    """Tell whether two resolved paths name one file, which need not exist yet."""
    return path == other or (path.exists() and other.exists() and path.samefile(other))
