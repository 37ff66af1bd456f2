"""The config folders: ours and the user's, and the options in their groups."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from tabuaco.errors import TabuacoError, log
from tabuaco.formats.files import with_home, write_file

PLACES_FILE = "plug_in_folders.txt"
GROUPS = ("puzzle", "solver", "schedule", "experiment", "backend")
_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel has conf/ inside the package, and a checkout has it at the top.
BUILT_IN = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parents[1] / "conf"
# The names of the first release's configs are refused in a user's folder. The list is closed: a
# user may have had any later name before we did, so theirs wins.
_RESERVED = re.compile(
    r"backend/(dask|processes|threads)|schedule/(constant|geometric|linear)"
    r"|solver/(aco|random|repulsive|signpost|tabu)|puzzle/(file|generated|K(1c|14c|196c)?100\.[123])"
    r"|experiment/(ablation|paper|placement|signpost|time_limit|topology|tuning)"
)


class ConfigFolders:
    """The folders in which configs are sought, and the file of each option of each group.

    `primary` is the user's primary config, if there is one. `own` lists the user's folders, and
    `search_order` lists all of them as Hydra is to search them.
    """

    def __init__(self, given: Sequence[str] = (), config_name: str | None = None) -> None:
        named = [with_home(folder).resolve() for folder in given]
        self.primary = None if config_name is None else _find_primary(config_name, named)
        of_primary = [] if self.primary is None else [self.primary.parent]
        self.search_order = list(dict.fromkeys([*of_primary, *named, BUILT_IN]))
        self.own = [folder for folder in dict.fromkeys([*named, *of_primary]) if folder != BUILT_IN]
        self._files: dict[tuple[str, str], Path] = {}  # by group and option
        for folder in (BUILT_IN, *self.own):
            if not folder.is_dir():
                raise TabuacoError(f"--config-dir {folder} is not a folder")
            for group in GROUPS:
                for path in sorted((folder / group).glob("*.yaml")):
                    self._add(group, path)

    def _add(self, group: str, path: Path) -> None:
        """Register a config, and report a clash of names, which Hydra would pass over."""
        name = path.stem
        earlier = self._files.setdefault((group, name), path)
        if earlier == path:
            return
        is_built_in = earlier.is_relative_to(BUILT_IN)
        if is_built_in and not _RESERVED.fullmatch(f"{group}/{name}"):
            log.warning("%s takes the place of the built-in %s=%s", path, group, name)
            self._files[group, name] = path
            return
        rival = "a built-in" if is_built_in else str(earlier)
        raise TabuacoError(
            f"the {group} name {name!r} of {path} clashes with {rival}; rename the file"
        )

    def options(self, group: str) -> list[str]:
        """List the names that a group can take."""
        return [name for in_group, name in self._files if in_group == group]

    def file_of(self, group: str, name: str) -> Path:
        return self._files[group, name]

    def find(self, name: str) -> Path | None:
        """Find the file that a defaults list means by `name`."""
        return _first_file(name.lstrip("/"), self.search_order)

    def make_plug_ins_importable(self) -> None:
        """Append the folders in which a user's solver may lie to `sys.path`."""
        sys.path.extend(place for place in self._plug_in_places() if place not in sys.path)

    def record_plug_in_places(self, folder: Path) -> None:
        """List the plug-ins' folders in `folder`, so that a config saved there finds its class."""
        lines = "".join(f"{place}\n" for place in self._plug_in_places())
        write_file(folder / PLACES_FILE, os.fsencode(lines))

    def _plug_in_places(self) -> list[str]:
        """List the working folder, each config folder, its parent, and those that it records."""
        places = [Path.cwd()]
        for folder in self.own:
            places += [folder, folder.parent]
            listing = folder / PLACES_FILE
            if listing.is_file():
                places += (folder / os.fsdecode(line) for line in listing.read_bytes().splitlines())
        return list(dict.fromkeys(map(str, places)))


def _find_primary(name: str, own: list[Path]) -> Path | None:
    """Find the file that --config-name means. Return None if that is tabuaco's own."""
    path = _first_file(name, [*own, BUILT_IN, Path.cwd()])
    if path is None or path.parent.name in GROUPS:
        stem = Path(name).name.removesuffix(".yaml")
        is_study = _first_file(f"experiment/{stem}", [*own, BUILT_IN])
        advice = f"for that study write experiment={stem}" if is_study else "add --config-dir DIR"
        raise TabuacoError(f"--config-name: no config folder has {stem}.yaml at its top; {advice}")
    return None if path == BUILT_IN / "config.yaml" else path


def _first_file(name: str, folders: Sequence[Path]) -> Path | None:
    """Find the config `name` in the first of the folders that has it."""
    for folder in folders:
        path = folder / with_home(f"{name.removesuffix('.yaml')}.yaml")
        if path.is_file():
            return path.parent.resolve() / path.name
    return None
