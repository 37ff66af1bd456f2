"""From overrides to the config of one condition: merge, assign, resolve."""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from tabuaco.cli.assigning import assigned
from tabuaco.cli.folders import GROUPS, ConfigFolders
from tabuaco.cli.interpolating import Config, Resolver, escaped, names_in
from tabuaco.cli.merging import Merger, built_in_config
from tabuaco.cli.overrides import Overrides, must_expand_first, parse_overrides
from tabuaco.cli.run_arguments import OUT_SETTINGS
from tabuaco.cli.words import Word, read_words
from tabuaco.errors import TabuacoError


class Composer:
    """Makes the config of one condition from a value for each overridden setting."""

    def __init__(self, folders: ConfigFolders, multirun: bool = False) -> None:
        self.folders = folders
        self.applied: set[str] = set()  # the settings that some config had
        self._folder_keys = OUT_SETTINGS[:0:-1] if multirun else OUT_SETTINGS[1:]
        self._merger, self._resolver = Merger(folders), Resolver()
        self._line = ""

    def parse(self, arguments: Sequence[str]) -> Overrides:
        """The command line, on which `out` may have Hydra's names for it."""
        words = read_words(arguments)
        self._line = ",".join(
            sorted(f"{w.key}={w.text}" for w in words if w.key not in OUT_SETTINGS)
        )
        overrides = self.parse_under(words, {})
        given = [overrides.pop(key) for key in ("out", *self._folder_keys) if key in overrides]
        return overrides | {"out": given[0]} if given else overrides

    def parse_under(self, words: Sequence[Word], above: Overrides) -> Overrides:
        def expand(text: str) -> str:
            plain = [word for word in words if not must_expand_first(word)]
            return self.expand(text, parse_overrides(plain, self.folders, expand) | above)

        return parse_overrides(words, self.folders, expand)

    def expand(self, text: str, overrides: Overrides) -> str:
        """The text with its interpolations resolved, as they stand before any sweeping."""
        for key, override in overrides.items():
            if len(override.values) > 1 and f"${{{key}}}" in text:
                raise TabuacoError(f"{text} cannot follow {key}, which is swept")
        config = self.compose(first_values(overrides), overrides)
        return self._resolver.expand(text, config)

    def compose(self, values: Config, overrides: Overrides) -> Config:
        """A setting such as solver.repulsion.keep applies to the solvers that have it."""
        merged = self._merger.merge(*((g, values[g]) for g in GROUPS if g in values))
        config = merged.config
        for folder in filter(None, map(merged.hydra_folders.get, self._folder_keys)):
            config = config | {"out": config.get("out") or folder}
        for key, value in values.items():
            if key not in GROUPS and (changed := assigned(config, key, value, overrides[key].sign)):
                self.applied.add(key)
                config = changed
        job = {"name": "tabuaco", "override_dirname": escaped(self._line)}
        runtime = {"cwd": escaped(str(Path.cwd())), "choices": merged.choices}
        return config | {"hydra": {"job": job, "runtime": runtime}}

    def resolve(self, config: Config) -> Config:
        """Without the settings that are there only for interpolations to use."""
        settings = {key: value for key, value in config.items() if key != "hydra"}
        named = names_in(repr(settings))
        helpers = named - {*built_in_config("config"), *GROUPS}
        if "hydra" in named:
            settings["hydra"] = config["hydra"]
        resolved = self._resolver.resolve(settings | {"grid": {}}) | {
            "grid": config.get("grid", {})
        }
        return {key: resolved[key] for key in config if key != "hydra" and key not in helpers}


def first_values(overrides: Overrides) -> Config:
    return {key: override.values[0] for key, override in overrides.items()}


def combinations(overrides: Overrides) -> Iterator[Config]:
    for values in product(*(override.values for override in overrides.values())):
        yield dict(zip(overrides, values, strict=True))


def choice_of(config: Config, group: str) -> str:
    """The name of the file that fills a group of a config that is not yet resolved."""
    return str(config["hydra"]["runtime"]["choices"][group])
