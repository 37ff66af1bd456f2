"""Interpolations, such as ${schedule.start} and ${now:%H}, and text that only looks like one."""

import re
from datetime import datetime
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from tabuaco.errors import TabuacoError

Config = dict[str, Any]
INTERPOLATION = re.compile(r"\$\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}")
_COMPUTED_NAME = re.compile(r"\$\{(?:oc\.select:)?[\w.\[]*\$\{")


def escaped(value: Any) -> Any:
    """Escape each ${ in a value, so that resolving gives the value back."""
    if isinstance(value, dict):
        return {key: escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return [escaped(item) for item in value]
    if isinstance(value, str):
        # The backslashes before a ${ are doubled, or they would escape each other.
        return re.sub(r"(\\*)\$\{", r"\1\1\\${", value)
    return value


def names_in(text: str) -> set[str]:
    """Return every name that an interpolation in `text` may refer to."""
    return set(re.findall(r"\w+(?:-\w+)*", " ".join(INTERPOLATION.findall(text))))


class Resolver:
    """A resolver of interpolations that spares OmegaConf most of the work.

    OmegaConf takes longer over a config than a trial takes. So it gets only the settings that hold
    an interpolation or are named in one, and most conditions have those in common.
    """

    def __init__(self) -> None:
        self._now = datetime.now()
        self._resolved: dict[str, Config] = {}

    def resolve(self, config: Config) -> Config:
        """Return the config with all its interpolations resolved."""
        texts = {key: repr(value) for key, value in config.items()}
        interpolating = " ".join(text for text in texts.values() if "${" in text)
        # A name that is itself interpolated, as in ${${which}}, may turn out to be any setting.
        named = set(config) if _COMPUTED_NAME.search(interpolating) else names_in(interpolating)
        involved = {key: config[key] for key in config if key in named or "${" in texts[key]}
        request = repr(involved)
        if request not in self._resolved:
            self._resolved[request] = self._by_omegaconf(involved)
        return config | self._resolved[request]

    def expand(self, text: str, config: Config) -> str:
        """Resolve `text` alone, since the config may yet lack what its other settings name."""
        value = self._by_omegaconf(config, text)
        return "null" if value is None else str(value)

    def _by_omegaconf(self, config: Config, text: str | None = None) -> Any:
        """Have OmegaConf resolve `text` within the config, or else the whole config."""
        # All conditions must see the same time.
        OmegaConf.register_new_resolver(
            "now", lambda pattern: self._now.strftime(str(pattern)), replace=True
        )
        # Hydra's own resolver of this name works only inside one of its jobs.
        OmegaConf.register_new_resolver("hydra", _hydra_setting, replace=True)
        try:
            if text is None:
                return OmegaConf.to_container(OmegaConf.create(config), resolve=True)
            return OmegaConf.create(config | {"_text_": text})["_text_"]
        except OmegaConfBaseException as error:
            cause = str(error).partition("\n")[0]
            raise TabuacoError(
                f"cannot resolve {text or error.full_key}: {cause}. Write \\${{ for a plain ${{"
            ) from error


def _hydra_setting(path: str, *, _root_: Any) -> Any:
    """Resolve ${hydra:path}. OmegaConf passes the whole config as `_root_`."""
    value = OmegaConf.select(_root_, f"hydra.{path}")
    if value is None:
        raise LookupError(f"hydra.{path} is not set; docs/colonies/running.md lists those that are")
    return value
