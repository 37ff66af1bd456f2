"""One solver's search: what has been tried, and what Optuna proposes next."""

import math
import warnings
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from tabuaco.errors import MissingExtraError
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.metric import Metric
from tabuaco.solvers.protocol import Solver
from tabuaco.tuning.ranges import Choice, Range

Settings = dict[str, Any]


class Evaluation(NamedTuple):
    settings: Settings
    mean: float  # of the metric, over the trials that have a value
    undefined: int  # trials that failed, or left the metric undefined

    @classmethod
    def of(cls, settings: Settings, values: Floats, trials: int) -> "Evaluation":
        defined = values[np.isfinite(values)]
        mean = math.fsum(defined) / len(defined) if len(defined) else math.nan
        return cls(settings, mean, trials - len(defined))

    def badness(self, metric: Metric) -> tuple[int, float]:
        """The trials that have a value are the lucky ones, so their mean only breaks ties."""
        loss = -self.mean if metric.higher_is_better else self.mean
        return self.undefined, math.inf if math.isnan(loss) else loss


@dataclass(frozen=True, kw_only=True)
class Search:
    name: str  # of the solver
    ranges: Mapping[str, Range]
    defaults: Settings  # of the settings that have a range
    make: Callable[[Settings], Solver]
    metric: Metric
    evaluations: list[Evaluation] = field(default_factory=list)

    @property
    def tuned_name(self) -> str:
        return f"{self.name}_tuned"

    @property
    def holds_defaults(self) -> bool:
        return all(self.defaults[key] in allowed for key, allowed in self.ranges.items())

    @property
    def best(self) -> Evaluation:
        """The earliest of equals, so the defaults stay unless something beats them."""
        return min(self.evaluations, key=lambda evaluation: evaluation.badness(self.metric))

    def propose(self, count: int, seed: int) -> list[Settings]:
        """By the tree-structured Parzen estimator (Bergstra and others, 2011).

        The proposals depend on the seed and the evaluations alone, so a search that is replayed
        over stored trials takes the same course.
        """
        first = [dict(self.defaults)] if self.holds_defaults and not self.evaluations else []
        entropy = [seed, zlib.crc32(self.name.encode()), len(self.evaluations)]
        study, space = self._study(int(np.random.SeedSequence(entropy).generate_state(1)[0]))
        drawn = (study.ask(space).params for _ in range(count - len(first)))
        return first + [{k: _value(r, draw[k]) for k, r in self.ranges.items()} for draw in drawn]

    def _study(self, seed: int) -> tuple[Any, dict[str, Any]]:
        import optuna

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        with warnings.catch_warnings(action="ignore"):  # Optuna 4 calls these experimental
            sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)
        study = optuna.create_study(sampler=sampler)
        space = {key: _distribution(self.ranges[key]) for key in sorted(self.ranges)}
        order = sorted(evaluation.badness(self.metric) for evaluation in self.evaluations)
        for evaluation in self.evaluations:
            draw = {key: _draw(self.ranges[key], evaluation.settings[key]) for key in space}
            rank = order.index(evaluation.badness(self.metric))  # the sampler needs no more
            study.add_trial(optuna.trial.create_trial(params=draw, distributions=space, value=rank))
        return study, space


def require_optuna() -> None:
    if find_spec("optuna") is None:
        raise MissingExtraError("tabuaco tune needs the extra: pip install '.[tune]'")


def _distribution(allowed: Range) -> Any:
    from optuna import distributions

    if isinstance(allowed, Choice):  # by place, as Optuna takes no lists or mappings for values
        return distributions.CategoricalDistribution(range(len(allowed.values)))
    if allowed.whole:
        return distributions.IntDistribution(int(allowed.low), int(allowed.high), log=allowed.log)
    return distributions.FloatDistribution(allowed.low, allowed.high, log=allowed.log)


def _draw(allowed: Range, value: Any) -> Any:
    return allowed.values.index(value) if isinstance(allowed, Choice) else value


def _value(allowed: Range, draw: Any) -> Any:
    return allowed.values[draw] if isinstance(allowed, Choice) else allowed.rounded(draw)
