"""From a choice in each config group to one config, still unresolved. Hydra does the merging."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from omegaconf import MISSING, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tabuaco.cli.folders import BUILT_IN, GROUPS, ConfigFolders
from tabuaco.cli.interpolating import Config
from tabuaco.cli.unsupported import refuse_if_hydras_own
from tabuaco.errors import TabuacoError

_WRAPPER = "tabuaco_primary"
_HYDRAS_FOLDERS = {
    "run": "outputs/${now:%Y-%m-%d}/${now:%H-%M-%S}",
    "sweep": "multirun/${now:%Y-%m-%d}/${now:%H-%M-%S}",
}


class Merged(NamedTuple):
    config: Config
    choices: dict[str, str | None]  # by group
    hydra_folders: dict[str, str]  # hydra.run.dir and hydra.sweep.dir, where a file sets them


@cache
def built_in_config(name: str) -> Config:
    return {k: v for k, v in _read(BUILT_IN / f"{name}.yaml").items() if k != "defaults"}


class Merger:
    """Hydra needs a tenth of a second for each combination of choices. But most files only fill
    their own group, so Hydra merges the rest without those groups, and the files are put in.
    """

    def __init__(self, folders: ConfigFolders) -> None:
        self._folders = folders
        self.merge = cache(self._merge)
        self._by_hydra = cache(self._compose)
        self._content = cache(self._content_if_plain)

    def _merge(self, *choices: tuple[str, str | None]) -> Merged:
        with _hydra_errors():
            words = {group: f"{group}='{name}'" for group, name in choices if name is not None}
            if ("experiment", None) in choices:
                words["experiment"] = "~experiment"
            contents = {group: self._content(group, name) for group, name in choices if name}
            plain = {group: content for group, content in contents.items() if content is not None}
            with suppress(HydraException):  # if a defaults list needs one of those groups
                rest = self._by_hydra(*(f"~{g}" if g in plain else w for g, w in words.items()))
                if plain.keys().isdisjoint(rest.config):
                    return Merged(
                        rest.config | plain, rest.choices | dict(choices), rest.hydra_folders
                    )
            return self._by_hydra(*words.values())

    def _content_if_plain(self, group: str, name: str) -> Config | None:
        path = self._folders.file_of(group, name)
        content = _read(path)
        return None if "defaults" in content or b"@package" in path.read_bytes() else content

    def _compose(self, *words: str) -> Merged:
        first, *others = self._folders.search_order
        addresses = (QuotedString(f"file://{f}", Quote.single).with_quotes() for f in others)
        search_path = [f"hydra.searchpath=[{','.join(addresses)}]"] if others else []
        with initialize_config_dir(str(first), version_base="1.3"):
            composed = compose(self._primary(), [*search_path, *words], return_hydra_config=True)
        config: Any = OmegaConf.to_container(composed)
        hydra = config.pop("hydra")
        _refuse_unsupported(hydra)
        _refuse_choices_as_values(config)
        return Merged(
            config,
            {group: hydra["runtime"]["choices"].get(group) for group in GROUPS},
            {
                f"hydra.{mode}.dir": hydra[mode]["dir"]
                for mode, default in _HYDRAS_FOLDERS.items()
                if hydra[mode]["dir"] != default
            },
        )

    def _primary(self) -> str:
        """The user's primary config is laid over ours, which supplies the groups that it lacks."""
        ours = _read(BUILT_IN / "config.yaml")
        if (path := self._folders.primary) is None:  # a config.yaml of theirs is not asked for
            ConfigStore.instance().store(_WRAPPER, ours)
            return _WRAPPER
        theirs = set(self._groups_listed_by(path))
        lacking = [e for e in ours["defaults"] if isinstance(e, dict) and theirs.isdisjoint(e)]
        last = [entry for entry in lacking if "experiment" in entry]
        defaults = ["_self_", *(e for e in lacking if e not in last), path.stem, *last]
        required = {key: value for key, value in _read(path).items() if value == MISSING}
        ConfigStore.instance().store(_WRAPPER, ours | required | {"defaults": defaults})
        return _WRAPPER

    def _groups_listed_by(self, path: Path, seen: tuple[Path, ...] = ()) -> Iterator[str]:
        if path in seen:
            raise TabuacoError(f"{path} is among its own defaults; tabuaco's need not be listed")
        entries = _read(path).get("defaults")
        for entry in entries if isinstance(entries, list) else ():  # Hydra refuses the rest
            if isinstance(entry, dict):
                yield from (re.sub(r"^(optional )?/?", "", str(key)) for key in entry)
            elif included := self._folders.find(str(entry)):
                yield from self._groups_listed_by(included, (*seen, path))


def _read(path: Path) -> Config:
    content: Any = OmegaConf.to_container(OmegaConf.load(path))
    if not isinstance(content, dict):
        raise TabuacoError(f"{path} must hold a mapping of settings, not a list")
    return content


def _refuse_unsupported(hydra: Config) -> None:
    """What would change the trials that run, or where they run, is not passed over in silence."""
    used = {
        "hydra/launcher": hydra["runtime"]["choices"].get("hydra/launcher") != "basic",
        "hydra/sweeper": hydra["runtime"]["choices"].get("hydra/sweeper") != "basic",
        "hydra.sweeper.params": hydra["sweeper"].get("params"),
        "hydra.callbacks": hydra["callbacks"],
    }
    for name in filter(used.get, used):
        refuse_if_hydras_own(name)


def _refuse_choices_as_values(config: Config) -> None:
    for group in GROUPS:
        name = config.get(group)
        if group != "experiment" and isinstance(name, str) and re.fullmatch(r"[\w.-]+", name):
            raise TabuacoError(
                f"`{group}: {name}` in a config chooses nothing; "
                f"write `defaults: [{{override /{group}: {name}}}]`"
            )


@contextmanager
def _hydra_errors() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"(?s).*Defaults list is missing `_self_`")
            yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        cause = str(error) or str(error.__cause__ or error.__context__)
        if own := re.search(r"hydra[/.](launcher|sweeper|searchpath)", cause):
            refuse_if_hydras_own(own[0])
        raise TabuacoError(
            f"cannot compose the configs: {' '.join(cause.split())[:400]}"
        ) from error
