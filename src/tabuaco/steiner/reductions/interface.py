"""What a reduction is, and what it is told."""

from collections.abc import Callable
from typing import NamedTuple

from tabuaco.steiner.bounds.reduced_costs import ReducedCostBounds
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import Kind
from tabuaco.steiner.reductions.graph import ReducedGraph
from tabuaco.steiner.settings import SearchSettings


class Context(NamedTuple):
    limits: Limits  # a test spends its work here, in slices
    settings: SearchSettings
    bounds: ReducedCostBounds | None = None  # given only while the graph has their numbering


class Reduction(NamedTuple):
    """A test that edits the graph. If some tree beats the incumbent, a best one must survive."""

    name: str
    apply: Callable[[ReducedGraph, Context], None]
    kinds: Kind  # of the graphs for which it is valid
    is_thorough: bool = False  # it is kept for graphs on which the others have stalled
