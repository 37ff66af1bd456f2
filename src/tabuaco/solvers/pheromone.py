"""The settings of one pheromone."""

from dataclasses import dataclass

from tabuaco.errors import TabuacoError, fraction, one_of

SCHEDULES = ("constant", "linear", "geometric")


@dataclass(frozen=True, kw_only=True)
class Pheromone:
    """Rho goes from `start` to `end` over the budget; `keep` is the share left by an iteration.

    A constant schedule stays at `start`.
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


ATTRACTION = Pheromone(keep=0.99)
REPULSION = Pheromone(keep=1.0)


def check_pheromone(setting: str, value: object) -> None:
    if not isinstance(value, Pheromone):
        raise TabuacoError(f"{setting} must hold schedule, start, end and keep, not {value!r}")
