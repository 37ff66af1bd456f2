"""What an objective declares, so that analysis and report need name no metric of their own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from tabuaco.kernels.arrays import AnyArray, Floats

# Facts are what is known of a puzzle: its topology, and for trees the reference.
Facts = Mapping[str, Any]
# Events are the improvements of some trials, with a column for each field and one for `trial`.
# Those of one trial are together, and in the order of time.
Events = Mapping[str, AnyArray]


@dataclass(frozen=True, kw_only=True)
class Metric:
    """A column of trials.csv on which solvers are tested, ranked and plotted."""

    name: str
    label: str
    short_label: str  # for the head of a column
    slug: str  # for the names of figures
    higher_is_better: bool
    decimals: int = 2  # the decimals with which a mean is printed
    whole: bool = False  # whether a trial's value is a count
    ideal: Callable[[Facts], float]  # the value of an answer that equals the reference
    start: float  # the value before a trial's first improvement; NaN if it has none
    along: Callable[[Events, Facts], Floats]  # the value after each improvement
    why_undefined: Callable[[Facts], str] | None = None  # None if every trial has a value
    # This works out a metric that is not stored, because its reference may yet improve.
    from_measures: Callable[[Events, Facts], Floats] | None = None
    # A metric that averages another over a trial names that one, whose curves then stand for it.
    mean_of: "Metric | None" = None


@dataclass(frozen=True, kw_only=True)
class Objective:
    """What solvers seek, as the metrics that judge it and the columns that store it."""

    name: str
    metrics: tuple[Metric, ...]  # in the order of comparisons.csv
    leading: Metric  # the one that a report opens with, and that tuning improves
    quality: Metric  # always defined: 0 for no answer, and 1 for one that equals the reference
    measures: Mapping[str, str]  # every column that describes a trial's outcome, with its label
    events: str  # the column of the shards that holds a trial's improvements
    answer: str  # the column that holds its final answer
    facts: tuple[str, ...]  # the facts that become columns of trials.csv
    reference: str  # the fact that gaps are measured from
