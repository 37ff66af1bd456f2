"""The schedule of the tests names nothing that has moved."""

from tests.schedule import SLOW_PATHS, START_ORDER


def test_every_scheduled_path_exists():
    assert [path for path in (*START_ORDER, *SLOW_PATHS) if not path.exists()] == []
