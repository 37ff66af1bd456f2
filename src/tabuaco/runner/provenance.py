"""What a reader of the results needs to know about the machine and software that made them."""

import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import joblib

from tabuaco._version import __version__
from tabuaco.runner.backends import Backend
from tabuaco.runner.conditions import Condition
from tabuaco.solvers.own_code import imported_by, own_modules

LIBRARIES = (
    "numpy",
    "numba",
    "scipy",
    "pandas",
    "pyarrow",
    "joblib",
    "hydra-core",
    "omegaconf",
    "llvmlite",
    "networkx",
    "matplotlib",
)


def describe_run(
    command: str, settings: dict[str, Any], conditions: Sequence[Condition], backend: Backend
) -> dict[str, Any]:
    """Describe a run for run.json: its command, its settings, the software and the machine."""
    libraries = list(LIBRARIES)
    if backend.kind == "dask":
        libraries += ["dask", "distributed"]
    # The machines of an outside cluster are unknown.
    cores_used = None if backend.address else min(backend.local_workers, joblib.cpu_count())
    return {
        "command": command,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "settings": settings,
        "versions": {
            "tabuaco": __version__,
            "python": platform.python_version(),
            **versions_of([*libraries, *_imports_of_solvers(conditions)]),
        },
        "git_commit": _git_commit(),
        "processor": _processor(),
        "cores": os.cpu_count(),
        "cores_used": cores_used,
        "system": platform.platform(),
    }


def versions_of(libraries: Iterable[str]) -> dict[str, str]:
    """Return the version of each of these libraries that is installed."""
    versions = {name: _version(name) for name in libraries}
    return {name: version for name, version in versions.items() if version}


@cache
def _version(library: str) -> str | None:
    """Look up the version of a library, by the name under which it is installed or imported."""
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(library)
    providers = metadata.packages_distributions().get(library)
    return metadata.version(providers[0]) if providers else None


def _imports_of_solvers(conditions: Sequence[Condition]) -> list[str]:
    """List the third-party packages that the solvers import.

    They are read from the source, since a library may be imported late, or only by a worker.
    """
    names = set()
    one_of_each_class = {type(condition.solver): condition.solver for condition in conditions}
    for solver_class, solver in one_of_each_class.items():
        names.add(solver_class.__module__)
        for module in [sys.modules.get(solver_class.__module__), *own_modules(solver)]:
            if module and Path(getattr(module, "__file__", None) or "").is_file():
                names.update(imported_by(module))
    packages = {name.partition(".")[0] for name in names}
    return sorted(packages - {"", "tabuaco", "__main__", *sys.stdlib_module_names})


@cache
def _processor() -> str:
    """Name the processor's model. `platform` gives only the architecture on Linux and macOS."""
    with suppress(OSError, subprocess.CalledProcessError):
        if sys.platform == "darwin":
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
        model = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
        if model:
            return model[1]
    return platform.processor() or platform.machine()


def _git_commit() -> str | None:
    """Find tabuaco's own commit, in its checkout or in what pip recorded. Else return None."""
    checkout = Path(__file__).parents[3]
    try:
        if (checkout / ".git").exists():
            describe = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            done = subprocess.run(
                describe, cwd=checkout, capture_output=True, text=True, check=True
            )
            return done.stdout.strip()
        origin = metadata.distribution("tabuaco").read_text("direct_url.json")
        return str(json.loads(origin or "{}")["vcs_info"]["commit_id"])
    except (OSError, KeyError, subprocess.CalledProcessError, metadata.PackageNotFoundError):
        return None
