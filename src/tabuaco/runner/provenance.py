"""What a reader of the results needs to know about the software that made them."""

import json
import platform
import subprocess
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from tabuaco._version import __version__

LIBRARIES = ("numpy", "numba", "scipy", "pandas", "pyarrow", "joblib", "hydra-core")


def describe_run(command: str, settings: dict[str, Any]) -> dict[str, Any]:
    return {
        "command": command,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "settings": settings,
        "versions": {
            "tabuaco": __version__,
            "python": platform.python_version(),
            **{library: metadata.version(library) for library in LIBRARIES},
        },
        "git_commit": _git_commit(),
    }


def _git_commit() -> str | None:
    """tabuaco's own commit, from its checkout or from what pip recorded; else None."""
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
