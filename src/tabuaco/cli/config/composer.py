"""From overrides to the config of one condition: Hydra merges, and then settings are assigned."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException
from omegaconf import MISSING, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tabuaco.cli.config.folders import BUILT_IN, GROUPS, ConfigFolders
from tabuaco.cli.config.interpolation import Config, Resolver, escaped, names_in
from tabuaco.cli.config.overrides import Overrides, parse_overrides, read_words
from tabuaco.cli.config.pheromones import has_switch, is_switching, with_pheromones
from tabuaco.cli.config.settings import assigned, built_in_config, read_config
from tabuaco.cli.config.text_values import OUT_SETTINGS
from tabuaco.cli.config.unsupported import refuse_if_hydras_own
from tabuaco.errors import TabuacoError

_WRAPPER = "tabuaco_primary"
_HYDRAS_DEFAULT_FOLDERS = {
    "run": "outputs/${now:%Y-%m-%d}/${now:%H-%M-%S}",
    "sweep": "multirun/${now:%Y-%m-%d}/${now:%H-%M-%S}",
}
Choices = dict[str, str | None]  # the name of the file that fills each group


class Composer:
    """The maker of one condition's config, from a value for each overridden setting."""

    def __init__(self, folders: ConfigFolders, multirun: bool = False) -> None:
        self.folders = folders
        self.applied: set[str] = set()  # the overridden settings that some config had
        # Both hydra.run.dir and hydra.sweep.dir stand for `out`. The first mode's wins.
        self._modes = ("sweep", "run") if multirun else ("run", "sweep")
        self._cached_merge = cache(self._merge)
        self._cached_ask_hydra = cache(self._ask_hydra)
        self._cached_content_if_plain = cache(self._content_if_plain)
        self._resolver = Resolver()
        self._override_dirname = ""

    def parse(self, arguments: Sequence[str]) -> Overrides:
        """Read the settings of the command line, and turn Hydra's names for `out` into `out`."""
        words = read_words(arguments)
        settings = [f"{word.key}={word.text}" for word in words if word.key not in OUT_SETTINGS]
        self._override_dirname = ",".join(sorted(settings))
        overrides = parse_overrides(words, self.folders, self.expand)
        out_keys = ["out", *(f"hydra.{mode}.dir" for mode in self._modes)]
        given = [overrides.pop(key) for key in out_keys if key in overrides]
        if given:
            overrides["out"] = given[0]
        return overrides

    def expand(self, text: str, overrides: Overrides) -> str:
        """Resolve the interpolations in `text`, as they stand before any sweeping."""
        for key, override in overrides.items():
            if len(override.values) > 1 and f"${{{key}}}" in text:
                raise TabuacoError(f"{text} cannot follow {key}, which is swept")
        config = self.compose(next(combinations(overrides)), overrides)
        return self._resolver.expand(text, config)

    def compose(self, values: Config, overrides: Overrides) -> Config:
        """Merge the files that `values` chooses, and assign its other settings.

        A setting such as solver.repulsion.keep applies only to the solvers that have it.
        """
        chosen = [(group, values[group]) for group in GROUPS if group in values]
        config, choices = self._cached_merge(*chosen)
        config = with_pheromones(config, values)
        for key, value in values.items():
            if key in GROUPS:
                continue
            if is_switching(config, key, value):
                changed = config if has_switch(config) else None
            else:
                changed = assigned(config, key, value, overrides[key].sign)
            if changed:
                self.applied.add(key)
                config = changed
        job = {"name": "tabuaco", "override_dirname": escaped(self._override_dirname)}
        runtime = {"cwd": escaped(str(Path.cwd())), "choices": choices}
        return config | {"hydra": {"job": job, "runtime": runtime}}

    def resolve(self, config: Config) -> Config:
        """Resolve a config's interpolations, and drop the settings that only they use.

        The grid stays as it is, because its lines are resolved one by one.
        """
        settings = {key: value for key, value in config.items() if key != "hydra"}
        named = names_in(repr(settings))
        helpers = named - {*built_in_config("config"), *GROUPS}
        if "hydra" in named:
            settings["hydra"] = config["hydra"]
        resolved = self._resolver.resolve(settings | {"grid": {}})
        resolved["grid"] = config.get("grid", {})
        return {key: resolved[key] for key in config if key != "hydra" and key not in helpers}

    def _merge(self, *choices: tuple[str, str | None]) -> tuple[Config, Choices]:
        """Merge the primary config with the file that is chosen for each group.

        Hydra needs a tenth of a second for each combination of choices. But most files are plain:
        they only fill their own group. So Hydra merges the rest without those groups, which many
        combinations have in common, and the plain files are put in afterwards.
        """
        words = {group: f"{group}='{name}'" if name else f"~{group}" for group, name in choices}
        with _hydra_errors():
            plain: Config = {}
            for group, name in choices:
                content = self._cached_content_if_plain(group, name) if name else None
                if content is not None:
                    plain[group] = content
            without_plain = words | {group: f"~{group}" for group in plain}
            # The short cut fails if a defaults list needs one of the groups that are left out.
            with suppress(HydraException):
                rest, hydras_choices = self._cached_ask_hydra(*without_plain.values())
                if plain.keys().isdisjoint(rest):
                    return rest | plain, hydras_choices | dict(choices)
            return self._cached_ask_hydra(*words.values())

    def _content_if_plain(self, group: str, name: str) -> Config | None:
        """Read a group's file. Return None if it includes others or reaches outside its group."""
        path = self.folders.file_of(group, name)
        content = read_config(path)
        if "defaults" in content or b"@package" in path.read_bytes():
            return None
        return content

    def _ask_hydra(self, *words: str) -> tuple[Config, Choices]:
        """Have Hydra compose under these overrides. Return the config, and the files it chose."""
        first, *others = self.folders.search_order
        addresses = [
            QuotedString(f"file://{folder}", Quote.single).with_quotes() for folder in others
        ]
        search_path = [f"hydra.searchpath=[{','.join(addresses)}]"] if others else []
        ConfigStore.instance().store(_WRAPPER, _primary_config(self.folders))
        with initialize_config_dir(str(first), version_base="1.3"):
            composed = compose(_WRAPPER, [*search_path, *words], return_hydra_config=True)
        config: Any = OmegaConf.to_container(composed)
        hydra = config.pop("hydra")
        _refuse_unsupported(config, hydra)
        for mode in self._modes:
            folder = hydra[mode]["dir"]
            if folder and folder != _HYDRAS_DEFAULT_FOLDERS[mode]:
                config["out"] = config.get("out") or folder
        return config, {group: hydra["runtime"]["choices"].get(group) for group in GROUPS}


def combinations(overrides: Overrides) -> Iterator[Config]:
    """Yield each way to take one value of every override."""
    for values in product(*(override.values for override in overrides.values())):
        yield dict(zip(overrides, values, strict=True))


def choice_of(config: Config, group: str) -> str:
    """Return the name of the file that fills a group, in a config that is not yet resolved."""
    return str(config["hydra"]["runtime"]["choices"][group])


def _primary_config(folders: ConfigFolders) -> Config:
    """Lay the user's primary config over ours, which supplies the groups that it lacks."""
    ours = read_config(BUILT_IN / "config.yaml")
    path = folders.primary
    if path is None:  # A user's config.yaml counts only if a flag asks for it.
        return ours
    their_groups = set(_groups_listed_by(path, folders))
    lacking = [
        entry
        for entry in ours["defaults"]
        if isinstance(entry, dict) and their_groups.isdisjoint(entry)
    ]
    # Later entries win, and an experiment must win over the user's primary config.
    experiment = [entry for entry in lacking if "experiment" in entry]
    other_groups = [entry for entry in lacking if "experiment" not in entry]
    defaults = ["_self_", *other_groups, path.stem, *experiment]
    required = {key: value for key, value in read_config(path).items() if value == MISSING}
    return ours | required | {"defaults": defaults}


def _groups_listed_by(path: Path, folders: ConfigFolders, *seen: Path) -> Iterator[str]:
    """Yield the groups in a config's defaults list, and in those of the configs it includes."""
    if path in seen:
        raise TabuacoError(f"{path} is among its own defaults; tabuaco's need not be listed")
    entries = read_config(path).get("defaults")
    if not isinstance(entries, list):
        return  # Hydra itself refuses defaults that are no list.
    for entry in entries:
        if isinstance(entry, dict):
            yield from (re.sub(r"^(optional )?/?", "", str(key)) for key in entry)
            continue
        included = folders.find(str(entry))
        if included:
            yield from _groups_listed_by(included, folders, *seen, path)


def _refuse_unsupported(config: Config, hydra: Config) -> None:
    """Refuse what a config means to change about the trials, and we would pass over."""
    used = {
        "hydra/launcher": hydra["runtime"]["choices"].get("hydra/launcher") != "basic",
        "hydra/sweeper": hydra["runtime"]["choices"].get("hydra/sweeper") != "basic",
        "hydra.sweeper.params": hydra["sweeper"].get("params"),
        "hydra.callbacks": hydra["callbacks"],
    }
    for name, is_used in used.items():
        if is_used:
            refuse_if_hydras_own(name)
    for group in GROUPS:
        value = config.get(group)
        is_bare_name = isinstance(value, str) and re.fullmatch(r"[\w.-]+", value)
        if is_bare_name and group != "experiment":
            raise TabuacoError(
                f"`{group}: {value}` in a config chooses nothing; "
                f"write `defaults: [{{override /{group}: {value}}}]`"
            )


@contextmanager
def _hydra_errors() -> Iterator[None]:
    """Turn the errors of Hydra, OmegaConf and YAML into a TabuacoError of one line."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"(?s).*Defaults list is missing `_self_`")
            yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        cause = str(error) or str(error.__cause__ or error.__context__)
        unsupported = re.search(r"hydra[/.](launcher|sweeper|searchpath)", cause)
        if unsupported:
            refuse_if_hydras_own(unsupported[0])
        raise TabuacoError(
            f"cannot compose the configs: {' '.join(cause.split())[:400]}"
        ) from error
