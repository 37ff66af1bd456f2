"""The ranges on the command line of `tabuaco tune`, and each solver's config under them."""

import math
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from tabuaco.cli.assigning import ABSENT, value_at, with_declared
from tabuaco.cli.composing import Composer, choice_of
from tabuaco.cli.grids import Point
from tabuaco.cli.interpolating import Config, escaped
from tabuaco.cli.overrides import Override, Overrides, is_interval
from tabuaco.cli.solver_configs import build_solver, is_plug_in
from tabuaco.errors import TabuacoError
from tabuaco.files import write_file
from tabuaco.objectives.metric import Metric
from tabuaco.solvers.protocol import Solver
from tabuaco.tuning.ranges import Choice, Interval, Range
from tabuaco.tuning.sampling import Search, Settings


def ranges_among(overrides: Overrides) -> Overrides:
    """The settings of solvers and of the schedule that are given several values."""
    return {
        key: override
        for key, override in overrides.items()
        if key.startswith(("solver.", "schedule"))
        and (len(override.values) > 1 or is_interval(override))
    }


class Tunable:
    """One solver of the command line."""

    def __init__(self, composer: Composer, point: Point, ranges: Overrides) -> None:
        self._composer, self._point = composer, point
        self._overrides = point.overrides | ranges
        given = {key: _range(key, override) for key, override in ranges.items()}
        self.ranges = {key: given[key] for key in given if self._is_moved_by(key, given)}

    def search(self, name: str, metric: Metric) -> Search:
        """A range that reaches values which the solver refuses is itself refused."""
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
        """As a config in `folder`, which stands alone but for a plug-in's code."""
        config, option = self._config(search.best.settings), f"{self._point.solver_name}_tuned"
        if "name" in config:
            config = config | {"name": search.tuned_name}
        heading = f"# The best of {len(search.evaluations)} evaluations by {search.metric.name}.\n"
        path = folder / "solver" / f"{option}.yaml"
        write_file(path, heading + OmegaConf.to_yaml(escaped(config)))
        if is_plug_in(config):
            self._composer.folders.record_plug_in_places(folder)
        return path

    def _make(self, settings: Settings) -> Solver:
        return build_solver(self._point.solver_name, self._config(settings))[1]

    def _composed(self, settings: Settings) -> Config:
        return self._composer.compose(self._point.values | settings, self._overrides)

    def _config(self, settings: Settings) -> Config:
        return dict(self._composer.resolve(self._composed(settings))["solver"])

    def _is_moved_by(self, key: str, given: dict[str, Range]) -> bool:
        """A solver may take a setting by interpolation, as a pheromone does the schedule."""
        others = {name: allowed.extremes[0] for name, allowed in given.items()}
        configs = (self._config(others | {key: value}) for value in given[key].extremes)
        first = next(configs)
        return any(config != first for config in configs)

    def _default(self, key: str) -> Any:
        composed, path = self._composed({}), key.split(".")
        if key == "schedule":
            return choice_of(composed, key)
        value = value_at(self._composer.resolve(with_declared(composed, path)), path)
        return None if value is ABSENT else value


def _range(key: str, override: Override) -> Range:
    if not is_interval(override):
        return Choice(tuple(override.values))
    [sweep] = override.values
    low, high, log = sweep.start, sweep.end, "log" in sweep.tags
    if not (low < high and math.isfinite(high - low)):
        raise TabuacoError(f"the interval of {key} must go from a lower number to a higher one")
    if log and low <= 0:
        raise TabuacoError(f"the interval of {key} is tagged log, so it must start above 0")
    return Interval(low, high, log, whole=isinstance(low, int))
