"""How a sweep is to be analysed. It is stored with the results, so a report can be rebuilt."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from tabuaco.errors import TabuacoError, flag, one_of
from tabuaco.objectives.registry import OBJECTIVES

ALPHA = 0.05
UNITS = ("trial", "puzzle_seed", "puzzle")
TESTS = ("auto", "student", "welch", "permutation")
_METRICS = dict.fromkeys(
    metric.name for objective in OBJECTIVES.values() for metric in objective.metrics
)
_MEASURES = dict.fromkeys(name for objective in OBJECTIVES.values() for name in objective.measures)


@dataclass(frozen=True, kw_only=True)
class Plot:
    """A line plot of `metric` against the column `x`; with `y`, a heat map of the advantage."""

    x: str
    y: str | None = None
    metric: str | None = None  # None is the objective's first
    conditions: tuple[str, ...] | None = None  # None is all

    def __post_init__(self) -> None:
        if self.metric is not None:
            one_of("plot metric", self.metric, _METRICS if self.y else _MEASURES)


@dataclass(frozen=True, kw_only=True)
class Question:
    """A question for the report: is `solver` better than `against`?

    Each of the two is a solver's name, followed by any parameters as name=value.
    """

    title: str
    solver: str
    against: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The choices that shape a sweep's tests, tables and figures."""

    title: str | None = None
    baseline: str | None = None  # None is aco, or failing that the first solver
    unit: str | None = None  # what gives a sample one value; None is the trial
    metric: tuple[str, ...] = ()  # those that are tested, the leading one first; none means all
    test: str | None = None  # the one that decides; None is auto, or in the paper's layout student
    alpha: float = ALPHA
    paper_layout: bool = False  # show the paper's tables, with its numbers and its rows
    maps: tuple[str, ...] = ()  # the puzzles to draw; none means the first few
    plots: tuple[Plot, ...] = ()
    questions: tuple[Question, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict)  # names to print, by solver or variant

    def __post_init__(self) -> None:
        for name, choices in (("unit", UNITS), ("test", TESTS)):
            if getattr(self, name) is not None:
                one_of(f"analysis.{name}", getattr(self, name), choices)
        if not isinstance(self.alpha, float) or not 0 < self.alpha < 1:
            raise TabuacoError(f"analysis.alpha must lie between 0 and 1, not {self.alpha!r}")
        flag("analysis.paper_layout", self.paper_layout)
        named = self.metric or ()
        if isinstance(self.metric, str):
            named = (self.metric,)
        metrics = [one_of("analysis.metric", name, _METRICS) for name in _as_tuple("metric", named)]
        questions = map(_as_question, _as_tuple("questions", self.questions))
        object.__setattr__(self, "metric", tuple(dict.fromkeys(metrics)))
        object.__setattr__(self, "maps", _as_tuple("maps", self.maps))
        object.__setattr__(self, "questions", tuple(questions))
        object.__setattr__(
            self, "labels", _checked_labels({} if self.labels is None else self.labels)
        )

    def but(self, **choices: Any) -> Self:
        """Return this plan with each of the choices that is not None. Labels add to its own."""
        if choices.get("labels") is not None:
            choices["labels"] = {**self.labels, **_checked_labels(choices["labels"])}
        given = {name: value for name, value in choices.items() if value is not None}
        return replace(self, **given)

    @property
    def pools(self) -> bool:
        """Tell whether several trials are pooled into each value of a sample."""
        return self.unit not in (None, "trial")

    @property
    def deciding_test(self) -> str:
        """Name the test that gives the verdicts. The paper's layout uses the paper's own."""
        if self.test:
            return self.test
        return "student" if self.paper_layout else "auto"


def _as_tuple(setting: str, values: object) -> tuple[Any, ...]:
    """Return the items of a setting that must be a list."""
    if not isinstance(values, list | tuple):
        raise TabuacoError(f"analysis.{setting} must be a list, not {values!r}")
    return tuple(values)


def _checked_labels(given: object) -> dict[str, str]:
    """Return a copy of the labels, after checking that each is a text that is not blank."""
    if isinstance(given, Mapping) and all(isinstance(v, str) and v.strip() for v in given.values()):
        return {str(name): label for name, label in given.items()}
    raise TabuacoError(f"analysis.labels must give solvers a text, as in {{gw: GW}}, not {given!r}")


def _as_question(given: object) -> Question:
    """Make a Question of a mapping that has exactly its fields."""
    if isinstance(given, Question):
        return given
    names = [each.name for each in fields(Question)]
    if not isinstance(given, Mapping) or set(given) != set(names):
        raise TabuacoError(f"each of analysis.questions needs {', '.join(names)}, not {given!r}")
    return Question(**{name: str(given[name]) for name in names})
