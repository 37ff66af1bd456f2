"""The order in which test files start, and the tests that `make quick` leaves out."""

import inspect

from tests.helpers import ROOT

# One worker compiles the engine. Meanwhile the other takes long files that need only the walking
# ants. Whatever is not listed comes last, and its short tests let the workers end together.
START_ORDER = [
    ROOT / "tests" / name
    for name in (
        "kernels/test_engine_cache.py",
        "runner/test_interruption.py",
        "runner/test_cluster.py",
        "solvers/test_expected_figures.py",
        "cli",
        "report",
        "test_distribution.py",
        "runner",
        "store",
        "steiner",
        "solvers",
    )
]

# A test is slow if it runs whole jobs, reads the public instances or starts a process. Any other
# test that takes seconds can be marked by hand, with `pytest.mark.slow`.
SLOW_PATHS = [
    ROOT / "tests" / name
    for name in ("cli", "report", "runner", "store", "tuning", "test_distribution.py")
]
SLOW_FIXTURES = {"cli", "published", "public_instances"}
PROCESS_STARTERS = {"process", "subprocess"}


def place_of(test):
    """Return the place of a test's file or folder in the starting order."""
    places = (place for place, path in enumerate(START_ORDER) if test.path.is_relative_to(path))
    return next(places, len(START_ORDER))


def is_slow(test):
    """Say whether a test is slow, by its path, its fixtures and the names that its body uses."""
    return (
        any(test.path.is_relative_to(path) for path in SLOW_PATHS)
        or not SLOW_FIXTURES.isdisjoint(test.fixturenames)
        or not PROCESS_STARTERS.isdisjoint(inspect.unwrap(test.function).__code__.co_names)
    )
