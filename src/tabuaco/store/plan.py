"""How a sweep is to be analysed. It is stored with the results, so a report can be rebuilt."""

from dataclasses import dataclass

from tabuaco.errors import TabuacoError, flag, one_of

COMPARED_METRICS = ("prizes_found", "gap_pct")
PLOTTED_METRICS = (*COMPARED_METRICS, "prizes_optimal", "sorties_used", "steps")


@dataclass(frozen=True, kw_only=True)
class Plot:
    """A line plot of `metric` against the column `x`; with `y`, a heat map of the advantage."""

    x: str
    y: str | None = None
    metric: str = "prizes_found"
    conditions: tuple[str, ...] | None = None  # None is all

    def __post_init__(self) -> None:
        one_of("plot metric", self.metric, COMPARED_METRICS if self.y else PLOTTED_METRICS)


@dataclass(frozen=True, kw_only=True)
class Plan:
    title: str | None = None
    baseline: str | None = None  # None is aco, or failing that the first solver
    unit: str | None = None  # puzzle_seed makes the placement the unit of every statistic
    paper_layout: bool = False  # split the rows between Tables 3.9 and 3.10 as the paper does
    maps: tuple[str, ...] = ()  # the puzzles to draw; none means the first few
    plots: tuple[Plot, ...] = ()

    def __post_init__(self) -> None:
        if self.unit is not None:
            one_of("analysis.unit", self.unit, ["puzzle_seed"])
        flag("analysis.paper_layout", self.paper_layout)
        if not isinstance(self.maps, list | tuple):
            raise TabuacoError("analysis.maps must be a list of puzzle names")
        object.__setattr__(self, "maps", tuple(self.maps))
