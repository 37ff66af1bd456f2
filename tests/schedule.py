"""The order in which test files start, and the tests that `make quick` leaves out."""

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

# A test is slow if it runs whole jobs, or reads the public instances. A test elsewhere that takes
# seconds can be marked by hand, with `pytest.mark.slow`.
SLOW_PATHS = [
    ROOT / "tests" / name
    for name in ("cli", "report", "runner", "store", "tuning", "test_distribution.py")
]
SLOW_FIXTURES = {"cli", "published", "public_instances"}


def place_of(test):
    """Return the place of a test's file or folder in the starting order."""
    places = (place for place, path in enumerate(START_ORDER) if test.path.is_relative_to(path))
    return next(places, len(START_ORDER))


def is_slow(test):
    uses_slow_fixture = not SLOW_FIXTURES.isdisjoint(test.fixturenames)
    return uses_slow_fixture or any(test.path.is_relative_to(path) for path in SLOW_PATHS)
