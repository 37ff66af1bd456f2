"""Work out the reference of each tree problem once, before its trials."""

import threading
import time
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path

from tabuaco.errors import log
from tabuaco.kernels.compiling import announcing_compilation
from tabuaco.objectives.tree.problem import checked, problem_of
from tabuaco.runner.conditions import Condition
from tabuaco.runner.sweep import Progress
from tabuaco.steiner.problem import VALUE_TOLERANCE
from tabuaco.store.manifest import Manifest
from tabuaco.store.references import Reference

SAVE_EVERY_SECONDS = 5


def settle_references(
    conditions: list[Condition],
    supplied: dict[str, Reference],
    effort: float,
    workers: int,
    manifest: Manifest,
    folder: Path,
    progress: Progress,
) -> None:
    """The limit is counted work and not time, so a faster machine stores the same references."""
    problems = {key: c for c in conditions if (key := c.entry.reference_key)}
    for key, reference in supplied.items():
        manifest.learn(key, reference)
        _warn_if_refuted(manifest.references[key], problems[key].puzzle.name)
    unsettled = {k: c for k, c in problems.items() if _lacks(manifest.references.get(k), effort)}
    saved = time.monotonic()
    try:
        solved = _solved(unsettled, effort, workers, progress)
        with announcing_compilation(), closing(solved):
            for key, reference in solved:
                manifest.learn(key, reference)
                if time.monotonic() - saved > SAVE_EVERY_SECONDS:
                    manifest.save(folder)
                    saved = time.monotonic()
    finally:
        if supplied or unsettled:
            manifest.save(folder)


def _solved(
    problems: dict[str, Condition], effort: float, workers: int, progress: Progress
) -> Generator[tuple[str, Reference], None, None]:
    if not problems:
        return
    progress(0, len(problems), "reference")
    pool, stop = ThreadPoolExecutor(workers), threading.Event()
    try:
        keys = {pool.submit(_solve, c, effort, stop): key for key, c in problems.items()}
        for done, finished in enumerate(as_completed(keys), 1):
            yield keys[finished], finished.result()
            progress(done, len(keys), "reference")
    finally:
        stop.set()  # a search that is cut short is never stored
        pool.shutdown(cancel_futures=True)


def _lacks(known: Reference | None, effort: float) -> bool:
    return known is None or (not known.proven and known.supplied is None and known.effort < effort)


def _solve(condition: Condition, effort: float, stop: threading.Event) -> Reference:
    from tabuaco.steiner.limits import Limits  # paths do without the engine
    from tabuaco.steiner.search import find_best_tree

    puzzle, rooted = condition.puzzle, bool(condition.rules.rooted)
    best = find_best_tree(problem_of(puzzle, rooted), Limits(effort=effort, stop=stop))
    value = checked(best.tree, puzzle, rooted).value
    bound = best.bound_below(value)
    return Reference(found=value, lower_bound=bound, proven=best.proven, effort=effort)


def _warn_if_refuted(known: Reference, name: str) -> None:
    if known.supplied is None or known.found is None or known.lower_bound is None:
        return
    slack = known.supplied_rounding + VALUE_TOLERANCE * known.supplied
    if not known.lower_bound - slack <= known.supplied <= known.found + slack:
        log.warning(
            "optima gives %.15g for %s, but its best tree is known to lie from %.15g to %.15g",
            *(known.supplied, name, known.lower_bound, known.found),
        )
