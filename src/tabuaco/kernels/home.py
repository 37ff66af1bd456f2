"""The user's own folders, which a process in a container may lack."""

from pathlib import Path
from typing import Literal


def users_cache_folder(application: str, author: Literal[False] | None = None) -> Path | None:
    """Return an application's folder in the user's cache, or None if there is no home folder."""
    import platformdirs  # Most processes never look this far.

    try:
        folder = platformdirs.user_cache_path(application, author)
    except RuntimeError:
        return None
    return folder if folder.is_absolute() else None  # An older platformdirs leaves the "~" in.
