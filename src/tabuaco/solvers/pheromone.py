"""The settings of one pheromone, and the check of a colony's settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from tabuaco.errors import TabuacoError, fraction, one_of

MIN_WEIGHT = 0.01  # Repulsion leaves an edge this much, so that it is never closed for good.
SCHEDULES = ("constant", "linear", "geometric")


@dataclass(frozen=True, kw_only=True)
class Pheromone:
    """The settings of one pheromone. A deposit is ``value <- rho * value + (1 - rho) * target``.

    Parameters
    ----------
    schedule : {"linear", "geometric", "constant"}
        How rho goes from `start` to `end` over the budget. A constant one stays at `start`.
    start, end : float, default 0.9 and 0.5
        Rho, from 0 to 1. A small rho is a fast deposit.
    keep : float, default 1.0
        The share that evaporation leaves after each iteration.

    Examples
    --------
    >>> import tabuaco
    >>> tabuaco.TabuAco(repulsion=tabuaco.Pheromone(schedule="constant", start=0.1)).repulsion
    Pheromone(schedule='constant', start=0.1, end=0.1, keep=1.0)
    """

    schedule: str = "linear"
    start: float = 0.9
    end: float = 0.5
    keep: float = 1.0

    def __post_init__(self) -> None:
        one_of("schedule", self.schedule, SCHEDULES)
        for name, label in (("start", "start (rho)"), ("end", "end (rho)"), ("keep", "keep")):
            object.__setattr__(self, name, fraction(label, getattr(self, name)))
        if self.schedule == "constant":
            object.__setattr__(self, "end", self.start)
        if self.schedule == "geometric" and 0 in (self.start, self.end):
            raise TabuacoError("start and end (rho) must be above 0 in a geometric schedule")


def scheduled_rho(start: float, end: float, geometric: bool, progress: float) -> float:
    """Return rho for when the share `progress` of the budget is spent. Kernels compile this too."""
    if geometric:
        return float(start * (end / start) ** progress)
    return start + (end - start) * progress


ATTRACTION = Pheromone(keep=0.99)
REPULSION = Pheromone(keep=1.0)


def check_settings(solver: object, ranges: Mapping[str, tuple[float, float]]) -> None:
    """Check the pheromones that a colony has, and those of these numbers that it has.

    The numbers become floats, so that 1 and 1.0 give one condition.
    """
    for name, value in list(vars(solver).items()):
        if name in ("attraction", "repulsion"):
            _check_pheromone(name, value, is_optional=getattr(type(solver), name, ...) is None)
        elif name in ranges:
            object.__setattr__(solver, name, _number_within(name, value, *ranges[name]))


def _check_pheromone(name: str, value: object, is_optional: bool) -> None:
    if not (isinstance(value, Pheromone) or (is_optional and value is None)):
        raise TabuacoError(f"{name} must hold schedule, start, end and keep, not {value!r}")


def _number_within(name: str, value: object, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise TabuacoError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)
