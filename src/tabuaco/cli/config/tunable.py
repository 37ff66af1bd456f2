"""A solver's config with ranges for some of its settings: what `tabuaco tune` searches."""

import math
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from tabuaco.cli.config.composer import Composer, choice_of
from tabuaco.cli.config.grid import Point
from tabuaco.cli.config.interpolation import Config, escaped
from tabuaco.cli.config.overrides import Override, Overrides, is_interval
from tabuaco.cli.config.settings import ABSENT, value_at, with_declared
from tabuaco.cli.config.solver_configs import build_solver, is_plug_in
from tabuaco.errors import TabuacoError
from tabuaco.formats.files import write_file
from tabuaco.objectives.metric import Metric
from tabuaco.solvers.protocol import Solver
from tabuaco.tuning.ranges import Choice, Interval, Range
from tabuaco.tuning.sampling import Search, Settings


class Tunable:
    """One solver of the command line, with those of the ranges that change it."""

    def __init__(self, composer: Composer, point: Point, ranges: Overrides) -> None:
        self._composer = composer
        self._point = point
        self._overrides = point.overrides | ranges
        given = {key: _range_of(key, override) for key, override in ranges.items()}
        self.ranges = {key: given[key] for key in given if self._is_changed_by(key, given)}

    def search(self, name: str, metric: Metric) -> Search:
        """Set up the solver's search, and refuse a range with values that the solver refuses."""
        for key, allowed in self.ranges.items():
            for value in allowed.extremes:
                try:
                    self._make({key: value})
                except TabuacoError as error:
                    raise TabuacoError(f"the range of {key} is too wide: {error}") from error
        defaults = {key: self._default(key) for key in self.ranges}
        return Search(
            name=name, ranges=self.ranges, defaults=defaults, make=self._make, metric=metric
        )

    def save(self, search: Search, folder: Path) -> Path:
        """Write the best settings as a config in `folder`, and return its path.

        The config stands alone, but for a plug-in's code.
        """
        config = self._config(search.best.settings)
        if "name" in config:
            config = config | {"name": search.tuned_name}
        heading = f"# The best of {len(search.evaluations)} evaluations by {search.metric.name}.\n"
        path = folder / "solver" / f"{self._point.solver_name}_tuned.yaml"
        write_file(path, heading + OmegaConf.to_yaml(escaped(config)))
        if is_plug_in(config):
            self._composer.folders.record_plug_in_places(folder)
        return path

    def _make(self, settings: Settings) -> Solver:
        """Build the solver with these settings."""
        _, solver = build_solver(self._point.solver_name, self._config(settings))
        return solver

    def _composed(self, settings: Settings) -> Config:
        """Compose the whole config with these settings, and leave it unresolved."""
        return self._composer.compose(self._point.values | settings, self._overrides)

    def _config(self, settings: Settings) -> Config:
        """Return the solver's own resolved config under these settings."""
        return dict(self._composer.resolve(self._composed(settings))["solver"])

    def _is_changed_by(self, key: str, given: dict[str, Range]) -> bool:
        """Tell whether the extremes of the range of `key` give the solver different configs.

        The name of a setting does not tell: a solver may take it by interpolation, as a pheromone
        does the schedule.
        """
        others = {name: allowed.extremes[0] for name, allowed in given.items()}
        configs = (self._config(others | {key: value}) for value in given[key].extremes)
        first = next(configs)
        return any(config != first for config in configs)

    def _default(self, key: str) -> Any:
        """Return the value that a setting has without tuning, or None if it has none."""
        composed = self._composed({})
        if key == "schedule":
            return choice_of(composed, key)
        path = key.split(".")
        value = value_at(self._composer.resolve(with_declared(composed, path)), path)
        return None if value is ABSENT else value


def _range_of(key: str, override: Override) -> Range:
    """Turn an override's list of values into a Choice, or its interval() into an Interval."""
    if not is_interval(override):
        return Choice(tuple(override.values))
    [interval] = override.values
    low = interval.start
    high = interval.end
    is_logarithmic = "log" in interval.tags
    if not (low < high and math.isfinite(high - low)):
        raise TabuacoError(f"the interval of {key} must go from a lower number to a higher one")
    if is_logarithmic and low <= 0:
        raise TabuacoError(f"the interval of {key} is tagged log, so it must start above 0")
    return Interval(low, high, log=is_logarithmic, whole=isinstance(low, int))
