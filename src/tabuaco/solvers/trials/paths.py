"""A checked and measured answer to the paths objective."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Ints, spans
from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.paths.checker import check
from tabuaco.objectives.paths.metrics import (
    gap_pct,
    is_optimal,
    offline_quality,
    path_quality,
    with_voids,
)
from tabuaco.objectives.paths.relocations import final_places, with_prizes_at
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import TreeSolution
from tabuaco.puzzles.puzzle import Puzzle


class Measures(NamedTuple):
    """The ten measures of a trial of paths. Programs unpack them, so none may be added."""

    prizes_found: int
    prizes_optimal: int
    path_cost: float
    gap_pct: float  # NaN unless every reachable prize was located
    score: float
    tree_cost: float
    sorties_used: int
    steps: int
    repelled_edges: int
    seconds: float


@dataclass(frozen=True, eq=False, repr=False)
class Trial:
    """A checked result for the paths objective. Get one from `solve` or `replay`.

    Attributes
    ----------
    puzzle : Puzzle
        Under `move_every`, with the prizes at their last places, to which `measures` refer.
    measures : named tuple
        prizes_found, prizes_optimal, path_cost, gap_pct, score, tree_cost, sorties_used, steps,
        repelled_edges and seconds.
    path_quality : float
        The mean of optimal cost / cost over the reachable prizes. A missed one counts as 0.
    offline_quality : float
        The mean of `path_quality` over all sorties.
    finds, paths, relocations : DataFrame
        A row for each improvement, each prize's best path and each move of a prize, in your ids.
    attraction, repulsion : array of nests by edges, or None

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> tabuaco.solve(puzzle, tabuaco.Aco()).paths["nodes"].tolist()
    [[0, 1], [0, 1, 2]]
    """

    puzzle: Puzzle
    solver_name: str
    measures: Measures
    find_records: AnyArray
    best_records: AnyArray  # the last find of each located prize
    best_edges: Ints  # their paths, one after another
    best_nodes: Ints  # likewise, each starting with its nest
    attraction: Floats | None
    repulsion: Floats | None
    path_quality: float
    find_seconds: Floats | None  # under a time budget
    offline_quality: float
    relocation_records: AnyArray
    optimal_cost: float  # of the prizes' last places

    @property
    def finds(self) -> Any:
        """A DataFrame with a row for each improvement."""
        table = _table(self.puzzle, self.find_records)
        return table if self.find_seconds is None else table.assign(seconds=self.find_seconds)

    @property
    def paths(self) -> Any:
        """A DataFrame with the best path to each located prize."""
        return paths_table(self.puzzle, self.best_records, self.best_nodes)

    @property
    def relocations(self) -> Any:
        """A DataFrame with a row for each move of a prize."""
        table = _table(self.puzzle, self.relocation_records)
        return table.drop(columns="seconds") if self.find_seconds is None else table

    def __repr__(self) -> str:
        return f"<Trial of {self.solver_name} on {self.puzzle.name}: {self.measures}>"


def paths_table(puzzle: Puzzle, records: AnyArray, nodes: Ints) -> Any:
    """Make a DataFrame of these finds, whose paths stand one after another in `nodes`."""
    paths = np.split(nodes, np.cumsum(records["length"] + 1))[:-1]
    return _table(puzzle, records).assign(nodes=[puzzle.own_ids[path].tolist() for path in paths])


def nodes_of_paths(records: AnyArray, reached: Ints) -> Ints:
    """Put each find's nest before the nodes that its path reached."""
    lengths = records["length"]
    return np.insert(reached, np.cumsum(lengths) - lengths, records["nest"])


def _table(puzzle: Puzzle, records: AnyArray) -> Any:
    """Make a DataFrame of the records, with the user's own ids for nodes."""
    import pandas as pd  # Workers never need it, so it is imported late.

    table = pd.DataFrame(records).drop(columns="length", errors="ignore")
    nodes = table.columns.intersection(["nest", "prize", "to"])
    return table.assign(**{name: puzzle.own_ids[records[name]] for name in nodes})


def measure_paths(
    puzzle: Puzzle, rules: Rules, seed: int, solution: Solution, name: str, seconds: float
) -> Trial:
    """Check a solution, and work out its measures and its best paths."""
    finds, reached, moved = check(puzzle, rules, solution, seed)
    find_seconds = find_times(rules, solution, seconds)
    distance = puzzle.optimum.distance
    reachable = puzzle.optimum.reachable_prizes
    sorties = np.array([rules.sorties_judged(int(solution.sorties_used))])
    events = {"optimal_cost": distance[finds["prize"]], **_as_events(finds)}
    [offline] = offline_quality(with_voids(events, _as_events(moved)), sorties, reachable)

    optimal_cost = puzzle.optimal_cost
    standing = None
    if len(moved):
        standing = _standing_finds(finds, moved, puzzle.node_count)
        puzzle = with_prizes_at(puzzle, final_places(puzzle, moved["prize"], moved["to"]))
        optimal_cost = float(np.nan_to_num(distance[puzzle.prize_nodes], posinf=0).sum())
        moved["seconds"] = math.nan
        if find_seconds is not None:
            known_steps = np.r_[0, finds["step"], solution.steps]
            known_seconds = np.r_[0, find_seconds, seconds]
            moved["seconds"] = np.interp(moved["step"], known_steps, known_seconds)

    last, on_best = best_paths(finds, standing)
    best = finds[last]
    best_edges = solution.path_edges[on_best].astype(np.int64, copy=False)

    path_cost = float(best["cost"].sum())
    optimal_costs = distance[best["prize"]]
    optimal = int(is_optimal(best["cost"], optimal_costs).sum())
    facts = {"reachable_prizes": reachable, "optimal_cost": optimal_cost}
    values = puzzle.prize_values[np.searchsorted(puzzle.prize_nodes, best["prize"])]
    measures = Measures(
        prizes_found=len(best),
        prizes_optimal=optimal,
        path_cost=path_cost,
        gap_pct=float(gap_pct(len(best), optimal, path_cost, facts)),
        score=float(values.sum()) - path_cost,
        tree_cost=float(puzzle.costs[np.unique(best_edges)].sum()),
        sorties_used=int(solution.sorties_used),
        steps=int(solution.steps),
        repelled_edges=count_repelled(solution),
        seconds=seconds,
    )
    return Trial(
        puzzle=puzzle,
        solver_name=name,
        measures=measures,
        find_records=finds,
        best_records=best,
        best_edges=best_edges,
        best_nodes=nodes_of_paths(best, reached[on_best]),
        attraction=solution.attraction,
        repulsion=solution.repulsion,
        path_quality=path_quality(best["cost"], optimal_costs, reachable),
        find_seconds=find_seconds,
        offline_quality=float(offline),
        relocation_records=moved,
        optimal_cost=optimal_cost,
    )


def count_repelled(solution: Solution | TreeSolution) -> int:
    """Return the solver's count of repelled edges, or else count them in its repulsion."""
    if solution.repelled_edges or solution.repulsion is None:
        return int(solution.repelled_edges)
    return int(np.any(solution.repulsion, axis=0).sum())


def best_paths(finds: AnyArray, standing: Flags | None = None) -> tuple[Ints, Ints]:
    """Return the places of each prize's last find, which is its best, and of those paths' edges.

    Finds that are not `standing` led to prizes that have moved since, and are left out.
    """
    from_end = np.unique(finds["prize"][::-1], return_index=True)[1]
    last = len(finds) - 1 - from_end
    if standing is not None:
        last = last[standing[last]]
    lengths = finds["length"]
    starts = np.cumsum(lengths) - lengths
    return last, spans(starts[last], lengths[last])


def find_times(rules: Rules, solution: Solution, seconds: float) -> Floats | None:
    """Return each find's time, under a time budget. Undated finds count as made at the end."""
    if rules.time_budget is None:
        return None
    if solution.find_seconds is None:
        return np.full(len(solution.finds), seconds)
    return np.asarray(solution.find_seconds, np.float64)


def _standing_finds(finds: AnyArray, moved: AnyArray, node_count: int) -> Flags:
    """Tell of each find whether its prize has stayed where it was."""
    left_after = np.full(node_count, -1)
    np.maximum.at(left_after, moved["prize"], moved["sortie"])
    standing: Flags = finds["sortie"] > left_after[finds["prize"]]
    return standing


def _as_events(records: AnyArray) -> dict[str, AnyArray]:
    """Turn one trial's records into the columns that the metrics take for many trials."""
    columns = {name: records[name] for name in records.dtype.names or ()}
    return columns | {"trial": np.zeros(len(records), np.int64)}
