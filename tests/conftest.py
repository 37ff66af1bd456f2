"""The surroundings of every test, and the fixtures that several folders share."""

import gc
import os
import sys
import tempfile
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from tabuaco.cli.main import main
from tests import schedule
from tests.helpers import ROOT, Finished

PUBLISHED = Path(os.environ.get("TABUACO_DATA") or ROOT.parent / "shared/instances/paper").resolve()

# No test sees the user's folders. These are set before any library reads them, and xdist's
# workers and all other subprocesses inherit them, so that matplotlib lists its fonts only once.
if "PYTEST_XDIST_WORKER" not in os.environ:
    _scratch = tempfile.TemporaryDirectory(prefix="tabuaco-tests-")
    for _name in ("XDG_CACHE_HOME", "MPLCONFIGDIR", "IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        os.environ[_name] = str(Path(_scratch.name, _name))
        Path(_scratch.name, _name).mkdir()
os.environ.pop("NUMBA_CACHE_DIR", None)  # Kernels are then cached in this checkout.
os.environ["MPLBACKEND"] = "agg"
# The workers keep the cores busy already, and idle threads of OpenBLAS would spin on them.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=15)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Let the workers import in turn, so that only the first compiles the libraries to bytecode."""
    gc.set_threshold(50_000)  # Imports, numba and matplotlib make many objects that stay alive.
    with FileLock(Path(os.environ["XDG_CACHE_HOME"], "collection.lock")):
        return (yield)


@pytest.hookimpl(tryfirst=True)  # The marks must be there before `-m` selects by them.
def pytest_collection_modifyitems(items):
    items.sort(key=schedule.place_of)
    for item in filter(schedule.is_slow, items):
        item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def stand_ins(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TABUACO_DATA", str(tmp_path_factory.mktemp("no-published-files")))
        yield


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def published(monkeypatch):
    if not (PUBLISHED / "K100.1.red").exists():
        pytest.skip("TABUACO_DATA does not hold the published K100 files")
    monkeypatch.setenv("TABUACO_DATA", str(PUBLISHED))


@pytest.fixture
def public_instances():
    if not (PUBLISHED.parent / "formats.tsv").exists():
        pytest.skip("the public sample files are not beside TABUACO_DATA")
    return PUBLISHED.parent


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run `tabuaco ...` in this process. A string is split on blanks."""
    monkeypatch.setattr("sys.path", list(sys.path))
    monkeypatch.delenv("COLUMNS", raising=False)  # xdist sets it, and lines would then fold

    def run(line, *more):
        code = main([*line.split(), *map(str, more)])
        return Finished(code, *capsys.readouterr())

    return run
