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
    """How well one choice of settings did on the training puzzles."""

    settings: Settings
    mean: float  # the metric's mean over the trials that have a value
    undefined: int  # trials that failed, or left the metric undefined

    @classmethod
    def of(cls, settings: Settings, values: Floats, trials: int) -> "Evaluation":
        """Sum up the metric's `values`, of which there are fewer than `trials` if some failed."""
        defined = values[np.isfinite(values)]
        mean = math.fsum(defined) / len(defined) if len(defined) else math.nan
        return cls(settings, mean, trials - len(defined))

    def badness(self, metric: Metric) -> tuple[int, float]:
        """Return a key that sorts the best evaluation first.

        Fewer undefined trials come first. The trials that have a value are the lucky ones, so their
        mean only breaks ties.
        """
        loss = -self.mean if metric.higher_is_better else self.mean
        return self.undefined, math.inf if math.isnan(loss) else loss


@dataclass(frozen=True, kw_only=True)
class Search:
    """The search for one solver's best settings, with its evaluations so far."""

    name: str  # the solver's
    ranges: Mapping[str, Range]
    defaults: Settings  # the default of each setting that has a range
    make: Callable[[Settings], Solver]
    metric: Metric
    evaluations: list[Evaluation] = field(default_factory=list)

    @property
    def tuned_name(self) -> str:
        return f"{self.name}_tuned"

    @property
    def holds_defaults(self) -> bool:
        """Tell whether every default lies within its range."""
        return all(self.defaults[key] in allowed for key, allowed in self.ranges.items())

    @property
    def best(self) -> Evaluation:
        """Return the best evaluation. The earliest of equals wins, so defaults must be beaten."""
        return min(self.evaluations, key=lambda evaluation: evaluation.badness(self.metric))

    def propose(self, count: int, seed: int) -> list[Settings]:
        """Propose `count` settings, by the tree-structured Parzen estimator.

        The method is that of Bergstra and others (2011). A search begins with the defaults, if the
        ranges hold them. The proposals depend on the seed and the evaluations alone, so a search
        that is replayed over stored trials takes the same course.
        """
        proposals = []
        if self.holds_defaults and not self.evaluations:
            proposals.append(dict(self.defaults))
        entropy = [seed, zlib.crc32(self.name.encode()), len(self.evaluations)]
        sampler_seed = int(np.random.SeedSequence(entropy).generate_state(1)[0])
        study, space = self._study(sampler_seed)
        while len(proposals) < count:
            draw = study.ask(space).params
            proposals.append(
                {key: _from_optuna(allowed, draw[key]) for key, allowed in self.ranges.items()}
            )
        return proposals

    def _study(self, seed: int) -> tuple[Any, dict[str, Any]]:
        """Make an Optuna study that knows the evaluations so far, and return it with its space."""
        import optuna

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        with warnings.catch_warnings(action="ignore"):  # Optuna 4 calls these options experimental.
            sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True, constant_liar=True)
        study = optuna.create_study(sampler=sampler)
        space = {key: _distribution(self.ranges[key]) for key in sorted(self.ranges)}
        order = sorted(evaluation.badness(self.metric) for evaluation in self.evaluations)
        for evaluation in self.evaluations:
            draw = {key: _to_optuna(self.ranges[key], evaluation.settings[key]) for key in space}
            # Optuna takes one number, and its sampler looks only at the order.
            rank = order.index(evaluation.badness(self.metric))
            study.add_trial(optuna.trial.create_trial(params=draw, distributions=space, value=rank))
        return study, space


def require_optuna() -> None:
    """Refuse to go on if the extra that brings Optuna is not installed."""
    if find_spec("optuna") is None:
        raise MissingExtraError("tabuaco tune needs the extra: pip install '.[tune]'")


def _distribution(allowed: Range) -> Any:
    """Describe a range as an Optuna distribution."""
    from optuna import distributions

    if isinstance(allowed, Choice):
        # Optuna draws a place in the list, since it takes no lists or mappings for values.
        return distributions.CategoricalDistribution(range(len(allowed.values)))
    if allowed.whole:
        return distributions.IntDistribution(int(allowed.low), int(allowed.high), log=allowed.log)
    return distributions.FloatDistribution(allowed.low, allowed.high, log=allowed.log)


def _to_optuna(allowed: Range, value: Any) -> Any:
    return allowed.values.index(value) if isinstance(allowed, Choice) else value


def _from_optuna(allowed: Range, draw: Any) -> Any:
    return allowed.values[draw] if isinstance(allowed, Choice) else allowed.rounded(draw)
