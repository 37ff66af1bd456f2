"""`tabuaco solve`: a best Steiner tree of one graph, with a bound or a proof."""

import csv
import io
import json
import math
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tabuaco.cli.puzzle_options import load_from
from tabuaco.errors import TabuacoError, counted
from tabuaco.formats.files import inert_cell, write_file
from tabuaco.workflow.solving import SearchState, SteinerTree, solve_watched

_MOST_LISTED = 8


def main(options: Namespace) -> int:
    if options.unrooted and options.nests:
        raise TabuacoError("--unrooted and --nest contradict each other; give one of them")
    _check_destinations(options)
    if options.plot:  # matplotlib is slow to import
        from tabuaco.report.figures.maps import picture_format, save_tree

        picture_format(options.plot)
    rooted = False if options.unrooted else None
    puzzle = load_from(options)
    with _progress_line() as show:
        tree = solve_watched(puzzle, options.seconds, rooted, options.seed, show)
    # The files come first, since a reader such as `head` may close the pipe.
    try:
        if options.out:
            write_file(Path(options.out).resolve(), _as_csv(tree))
        if options.plot:
            save_tree(tree, options.plot)
    finally:
        print(json.dumps(_facts(tree), indent=2) if options.json else _summary(tree))
    if not options.json:
        for path in filter(None, (options.out, options.plot)):
            print(f"Wrote {path}")
    if tree.interruption:
        raise tree.interruption
    return 0


@contextmanager
def _progress_line() -> Iterator[Callable[[SearchState], None]]:
    """One line on a terminal's standard error, which goes when the search ends."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True, highlight=False)
    with Live("", console=console, auto_refresh=False, transient=True) as line:
        yield lambda state: line.update(_described(state), refresh=True)


def _described(state: SearchState) -> str:
    value = f"{state.value:,.10g}" if math.isfinite(state.value) else "none yet"
    is_known = state.bound and math.isfinite(state.value)
    gap = f"{100 * (state.value / state.bound - 1):.3g}%" if is_known else "unknown"
    method = state.method.replace("_", " ").replace("lp", "LP")
    return f"{state.seconds:.0f} s  value {value}  bound {state.bound:,.10g}  gap {gap}  {method}"


def _check_destinations(options: Namespace) -> None:
    """Refuse now what would fail after the search, or would destroy its input."""
    taken = {Path(name).resolve(): "an input" for name in (options.puzzle, options.prizes) if name}
    for option, name in (("--out", options.out), ("--plot", options.plot)):
        if name is None:
            continue
        path = Path(name).resolve()
        for other, role in taken.items():
            if path == other or (path.exists() and other.exists() and path.samefile(other)):
                raise TabuacoError(f"{option} {name} would overwrite {role}; choose another name")
        if path.exists() and not path.is_file():
            raise TabuacoError(f"{option} needs the name of a file, and {name!r} is not one")
        folder = next(parent for parent in path.parents if parent.exists())
        if not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
            raise TabuacoError(f"cannot write {name}: {folder} is not a writable folder")
        taken[path] = f"the file of {option}"


def _as_csv(tree: SteinerTree) -> str:
    writer = csv.writer(text := io.StringIO())
    writer.writerow(["source", "target", "cost"])
    for ends, cost in zip(tree.edges, tree.costs, strict=True):
        writer.writerow([*(inert_cell(str(end)) for end in ends), repr(cost).removesuffix(".0")])
    return text.getvalue()


def _nests(tree: SteinerTree) -> list[Any]:
    return list(tree.puzzle.node_ids[tree.puzzle.nests].tolist()) if tree.rooted else []


def _facts(tree: SteinerTree) -> dict[str, Any]:
    return {
        "name": tree.puzzle.name,
        "source": tree.puzzle.source,
        "rooted": tree.rooted,
        "nests": _nests(tree),
        "value": tree.value,
        "lower_bound": tree.lower_bound,
        "gap_pct": tree.gap_pct if math.isfinite(tree.gap_pct) else None,
        "proven": tree.proven,
        "interrupted": bool(tree.interruption),
        "seconds": tree.seconds,
        "cost": math.fsum(tree.costs),
        "prizes_taken": list(tree.prizes_taken),
        "prizes_left": list(tree.prizes_left),
        "nodes": tree.nodes,
        "edges": tree.edges,
        "notices": tree.puzzle.notices,
        "statistics": tree.statistics,
        "net_worth": tree.net_worth,
    }


def _summary(tree: SteinerTree) -> str:
    taken = {node: value for node, value in tree.prizes_taken.items() if value}
    nodes, terminals = tree.nodes, len(tree.puzzle.terminals)
    cost = _amount(math.fsum(tree.costs))
    size = f"{counted(len(nodes), 'node')}, and {counted(len(tree.costs), 'edge')} costing {cost}"
    lines = {
        "name": tree.puzzle.name,
        "rooted": f"at {_listed(_nests(tree))}" if tree.rooted else "no",
        "value": _amount(tree.value),
        "net worth": _amount(tree.net_worth) if len(tree.puzzle.node_costs) else "",
        "lower bound": _amount(tree.lower_bound),
        "gap": f"{tree.gap_pct:.3g}%" if math.isfinite(tree.gap_pct) else "unknown",
        "proven": "yes" if tree.proven else "no; more --seconds may narrow the gap",
        "seconds": f"{tree.seconds:.2f}",
        "tree": size if tree.costs else f"node {_listed(nodes)} alone, with no edge",
        "terminals": f"{terminals:,}, all in the tree" if terminals else "",
        "node costs": _prizes(tree.node_costs, "costing") if len(tree.puzzle.node_costs) else "",
        "prizes taken": _prizes(taken),
        "prizes left": _prizes(tree.prizes_left),
    }
    return "\n".join(f"{name:14}{text}" for name, text in lines.items() if text)


def _prizes(prizes: dict[Any, float], verb: str = "worth") -> str:
    if not prizes:
        return "none"
    largest_first = sorted(prizes, key=prizes.__getitem__, reverse=True)
    total = _amount(math.fsum(prizes.values()))
    return f"{len(prizes):,}, {verb} {total}: {_listed(largest_first)}"


def _listed(nodes: list[Any]) -> str:
    more = f" and {len(nodes) - _MOST_LISTED:,} more" if len(nodes) > _MOST_LISTED else ""
    return ", ".join(map(str, nodes[:_MOST_LISTED])) + more


def _amount(amount: float) -> str:
    return f"{amount:,.15g}"
