"""The config folders: ours and the user's, and the options in their groups."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from tabuaco.errors import TabuacoError, log
from tabuaco.formats.files import write_file

PLACES_FILE = "plug_in_folders.txt"
GROUPS = ("puzzle", "solver", "schedule", "experiment", "backend")
_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel has conf/ inside the package, and a checkout has it at the top.
BUILT_IN = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parents[1] / "conf"
# The configs of the first release, whose names are refused in a user's folder. The list is closed:
# a user may have had any later name before we did, so theirs wins.
_RESERVED = re.compile(
    r"backend/(dask|processes|threads)|schedule/(constant|geometric|linear)"
    r"|solver/(aco|random|repulsive|signpost|tabu)|puzzle/(file|generated|K(1c|14c|196c)?100\.[123])"
    r"|experiment/(ablation|paper|placement|signpost|time_limit|topology|tuning)"
)


class ConfigFolders:
    def __init__(self, given: Sequence[str] = (), config_name: str | None = None) -> None:
        own = [Path(folder).expanduser().resolve() for folder in given]
        self.primary = None if config_name is None else _primary(config_name, own)
        first = [] if self.primary is None else [self.primary.parent]
        self.search_order = list(dict.fromkeys([*first, *own, BUILT_IN]))
        self.own = [folder for folder in dict.fromkeys([*own, *first]) if folder != BUILT_IN]
        self._files: dict[tuple[str, str], Path] = {}
        for folder in (BUILT_IN, *self.own):
            if not folder.is_dir():
                raise TabuacoError(f"--config-dir {folder} is not a folder")
            for path in (p for group in GROUPS for p in sorted((folder / group).glob("*.yaml"))):
                self._add(path)

    def _add(self, path: Path) -> None:
        """Hydra would silently prefer the first of two configs with one name."""
        first = self._files.setdefault(key := (path.parent.name, path.stem), path)
        is_ours = first.is_relative_to(BUILT_IN)
        if first != path and is_ours and not _RESERVED.fullmatch("/".join(key)):
            log.warning("%s takes the place of the built-in %s=%s", path, *key)
            self._files[key] = path
        elif first != path:
            rival = "a built-in" if is_ours else str(first)
            raise TabuacoError(
                f"the {path.parent.name} name {path.stem!r} of {path} clashes with {rival}; "
                "rename the file"
            )

    def options(self, group: str) -> list[str]:
        return [name for in_group, name in self._files if in_group == group]

    def file_of(self, group: str, name: str) -> Path:
        return self._files[group, name]

    def find(self, name: str) -> Path | None:
        """The file that a defaults list means by `name`."""
        return _first_file(name.lstrip("/"), self.search_order)

    def make_plug_ins_importable(self) -> None:
        sys.path.extend(place for place in self._plug_in_places() if place not in sys.path)

    def record_plug_in_places(self, folder: Path) -> None:
        """So that a config which is written to `folder` finds the plug-in that it names."""
        lines = "".join(f"{place}\n" for place in self._plug_in_places())
        write_file(folder / PLACES_FILE, os.fsencode(lines))

    def _plug_in_places(self) -> list[str]:
        """The working folder, each config folder, the one around it, and those that it lists."""
        places = [Path.cwd()]
        for folder in self.own:
            places += [folder, folder.parent]
            if (listing := folder / PLACES_FILE).is_file():
                places += (folder / os.fsdecode(line) for line in listing.read_bytes().splitlines())
        return list(dict.fromkeys(map(str, places)))


def _primary(name: str, own: list[Path]) -> Path | None:
    """The file of --config-name, or None for tabuaco's own."""
    path = _first_file(name, [*own, BUILT_IN, Path.cwd()])
    if path is None or path.parent.name in GROUPS:
        stem = Path(name).name.removesuffix(".yaml")
        is_study = _first_file(f"experiment/{stem}", [*own, BUILT_IN])
        advice = f"for that study write experiment={stem}" if is_study else "add --config-dir DIR"
        raise TabuacoError(f"--config-name: no config folder has {stem}.yaml at its top; {advice}")
    return None if path == BUILT_IN / "config.yaml" else path


def _first_file(name: str, folders: Sequence[Path]) -> Path | None:
    paths = (folder / Path(f"{name.removesuffix('.yaml')}.yaml").expanduser() for folder in folders)
    return next((path.parent.resolve() / path.name for path in paths if path.is_file()), None)
