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
    """What resolves to `value` itself."""
    if isinstance(value, dict):
        return {key: escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return [escaped(item) for item in value]
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def names_in(text: str) -> set[str]:
    """Every name that an interpolation in `text` may refer to."""
    return set(re.findall(r"\w+(?:-\w+)*", " ".join(INTERPOLATION.findall(text))))


class Resolver:
    """OmegaConf takes longer over a config than a trial takes. So it gets only the settings that
    hold an interpolation or are named in one, and most conditions have those in common.
    """

    def __init__(self) -> None:
        self._now = datetime.now()
        self._resolved: dict[str, Config] = {}

    def resolve(self, config: Config) -> Config:
        texts = {key: repr(value) for key, value in config.items()}
        holding = " ".join(text for text in texts.values() if "${" in text)
        named = config if _COMPUTED_NAME.search(holding) else names_in(holding)
        involved = {key: config[key] for key in config if key in named or "${" in texts[key]}
        if (request := repr(involved)) not in self._resolved:
            self._resolved[request] = self._by_omegaconf(involved)
        return config | self._resolved[request]

    def expand(self, text: str, config: Config) -> str:
        """Resolves nothing else, as the config may yet lack what its other settings name."""
        value = self._by_omegaconf(config, text)
        return "null" if value is None else str(value)

    def _by_omegaconf(self, config: Config, text: str | None = None) -> Any:
        # One clock for all conditions; and Hydra's own `hydra` resolver works only inside a job.
        OmegaConf.register_new_resolver("now", lambda f: self._now.strftime(str(f)), replace=True)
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
    if (value := OmegaConf.select(_root_, f"hydra.{path}")) is None:
        raise LookupError(f"hydra.{path} is not set; docs/colonies/running.md lists those that are")
    return value
