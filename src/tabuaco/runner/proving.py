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
    """Enter the supplied references in run.json, and run the exact solver for those it lacks.

    The solver's limit is counted work and not time, so a faster machine stores the same references.
    """
    problems: dict[str, Condition] = {}
    for condition in conditions:
        if condition.entry.reference_key:
            problems[condition.entry.reference_key] = condition
    for key, reference in supplied.items():
        manifest.learn(key, reference)
        _warn_if_refuted(manifest.references[key], problems[key].puzzle.name)
    unsettled = {
        key: condition
        for key, condition in problems.items()
        if _needs_solving(manifest.references.get(key), effort)
    }
    last_saved = time.monotonic()
    try:
        solved = _solve_all(unsettled, effort, workers, progress)
        with announcing_compilation(), closing(solved):
            for key, reference in solved:
                manifest.learn(key, reference)
                if time.monotonic() - last_saved > SAVE_EVERY_SECONDS:
                    manifest.save(folder)
                    last_saved = time.monotonic()
    finally:
        if supplied or unsettled:
            manifest.save(folder)


def _solve_all(
    problems: dict[str, Condition], effort: float, workers: int, progress: Progress
) -> Generator[tuple[str, Reference], None, None]:
    """Solve the problems in threads, and yield each one's key and reference as it finishes."""
    if not problems:
        return
    progress(0, len(problems), "reference")
    pool = ThreadPoolExecutor(workers)
    stop = threading.Event()
    try:
        keys = {
            pool.submit(_solve, condition, effort, stop): key for key, condition in problems.items()
        }
        for done, finished in enumerate(as_completed(keys), 1):
            yield keys[finished], finished.result()
            progress(done, len(keys), "reference")
    finally:
        stop.set()  # A search that this cuts short is never stored.
        pool.shutdown(cancel_futures=True)


def _needs_solving(known: Reference | None, effort: float) -> bool:
    """Tell whether a reference is missing, or is open and was sought with less than `effort`."""
    if known is None:
        return True
    is_settled = known.proven or known.supplied is not None
    return not is_settled and known.effort < effort


def _solve(condition: Condition, effort: float, stop: threading.Event) -> Reference:
    """Run the exact solver on a condition's tree problem, and check its tree."""
    # The engine is imported late, so that a sweep of paths does without it.
    from tabuaco.steiner.limits import Limits
    from tabuaco.steiner.search import find_best_tree

    puzzle = condition.puzzle
    rooted = bool(condition.rules.rooted)
    best = find_best_tree(problem_of(puzzle, rooted), Limits(effort=effort, stop=stop))
    value = checked(best.tree, puzzle, rooted).value
    bound = best.bound_below(value)
    return Reference(found=value, lower_bound=bound, proven=best.proven, effort=effort)


def _warn_if_refuted(known: Reference, name: str) -> None:
    """Warn if a supplied value lies outside the exact solver's bound and best tree."""
    if known.supplied is None or known.found is None or known.lower_bound is None:
        return
    slack = known.supplied_rounding + VALUE_TOLERANCE * known.supplied
    if not known.lower_bound - slack <= known.supplied <= known.found + slack:
        log.warning(
            "optima gives %.15g for %s, but its best tree is known to lie from %.15g to %.15g",
            known.supplied,
            name,
            known.lower_bound,
            known.found,
        )
