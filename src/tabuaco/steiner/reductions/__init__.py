"""The list of reductions, and the loop that applies them."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from tabuaco.steiner.bounds.reduced_costs import ReducedCostBounds
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import Kind
from tabuaco.steiner.reductions import (
    bottleneck_degree,
    degree_tests,
    directed_degree_tests,
    extended,
    nearest_special_vertex,
    nearest_vertex,
    reduced_cost,
    special_distance,
    voronoi_bounds,
)
from tabuaco.steiner.reductions.graph import editable, rebuilt
from tabuaco.steiner.reductions.interface import Context, Reduction
from tabuaco.steiner.settings import SearchSettings
from tabuaco.steiner.subproblem import Subproblem

# The reductions are tried in this order. Those that use bounds must come first, because the bounds
# no longer fit the graph once it has been rebuilt.
REDUCTIONS = (
    Reduction("reduced_cost", reduced_cost.apply, Kind.ANY),
    Reduction("voronoi_bounds", voronoi_bounds.apply, Kind.PLAIN, is_thorough=True),
    Reduction("extended", extended.apply, Kind.UNDIRECTED, is_thorough=True),
    Reduction("special_distance", special_distance.apply, Kind.UNDIRECTED),
    Reduction("degree_tests", degree_tests.apply, Kind.UNDIRECTED),
    Reduction("directed_degree_tests", directed_degree_tests.apply, Kind.DIRECTED),
    Reduction("nearest_vertex", nearest_vertex.apply, Kind.UNDIRECTED),
    Reduction("nearest_special_vertex", nearest_special_vertex.apply, Kind.PLAIN, is_thorough=True),
    Reduction(
        "bottleneck_degree_3",
        partial(bottleneck_degree.apply, 3),
        Kind.UNDIRECTED,
        is_thorough=True,
    ),
    Reduction(
        "bottleneck_degree_4",
        partial(bottleneck_degree.apply, 4),
        Kind.UNDIRECTED,
        is_thorough=True,
    ),
)


def reduce(
    sub: Subproblem,
    reductions: Sequence[Reduction],
    limits: Limits,
    settings: SearchSettings,
    bounds: ReducedCostBounds | None = None,
) -> tuple[Subproblem, Counter[str]]:
    """Apply the reductions in rounds while that pays. Also count what each removed, by name."""
    if any(reduction.is_thorough for reduction in reductions):
        least_shrinkage = settings.thorough_round_least_shrinkage
    else:
        least_shrinkage = settings.reduction_round_least_shrinkage
    removed: Counter[str] = Counter()
    while True:
        size_before = sub.size
        sub = _apply_each(sub, reductions, Context(limits, settings, bounds), removed)
        bounds = None
        limits.spend(5 * (size_before + sub.size))
        has_shrunk = sub.size <= (1 - least_shrinkage) * size_before
        if not has_shrunk or not len(sub.problem.costs):
            return sub, removed


def _apply_each(
    sub: Subproblem, reductions: Sequence[Reduction], context: Context, removed: Counter[str]
) -> Subproblem:
    """Run one round, and add to `removed` the nodes and edges that each reduction takes away."""
    graph = editable(sub)
    for reduction in reductions:
        if sub.problem.kind not in reduction.kinds:
            continue
        tally = graph.tally[0]
        size_before = sub.size - int(tally["removed"])
        reduction.apply(graph, context)
        size_after = sub.size - int(tally["removed"])
        if tally["needs_rebuilding"]:
            sub = rebuilt(graph, sub)
            size_after = sub.size  # rebuilding also drops the edges that have become loops
            graph = editable(sub)
            context = context._replace(bounds=None)
        removed[reduction.name] += size_before - size_after
    return rebuilt(graph, sub)
