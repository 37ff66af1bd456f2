"""One solver, one puzzle, one seed: run it, check it and measure it."""

import copy
import math
import time
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tabuaco.arrays import AnyArray, Floats, Ints, spans
from tabuaco.errors import whole_number
from tabuaco.objectives.paths.checker import check
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.generated import generate_puzzle
from tabuaco.puzzles.optimum import COST_TOLERANCE
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.identity import is_built_in, solver_name
from tabuaco.solvers.protocol import Solver


class Measures(NamedTuple):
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
    """A checked result. The arrays use the puzzle's node numbers; the tables use its ids."""

    puzzle: Puzzle
    solver_name: str
    measures: Measures
    find_records: AnyArray
    best_records: AnyArray  # the last find of each located prize
    best_edges: Ints  # their paths, one after another
    best_nodes: Ints  # likewise, each starting with its nest
    attraction: Floats | None
    repulsion: Floats | None

    @property
    def finds(self) -> Any:
        """A DataFrame with a row for each improvement."""
        return self._table(self.find_records)

    @property
    def paths(self) -> Any:
        """A DataFrame with the best path to each located prize."""
        nodes = np.split(self.best_nodes, np.cumsum(self.best_records["length"] + 1))[:-1]
        table = self._table(self.best_records)
        return table.assign(nodes=[self.puzzle.node_ids[path].tolist() for path in nodes])

    def _table(self, records: AnyArray) -> Any:
        import pandas as pd  # here, because workers never need it

        ids = {column: self.puzzle.node_ids[records[column]] for column in ("nest", "prize")}
        return pd.DataFrame(records).drop(columns="length").assign(**ids)

    def __repr__(self) -> str:
        return f"<Trial of {self.solver_name} on {self.puzzle.name}: {self.measures}>"


def solve(puzzle: Puzzle, solver: Solver, rules: Rules | None = None, *, seed: int = 0) -> Trial:
    """Run one trial with exactly this seed."""
    seed = whole_number("seed", seed, 0, 2**64 - 1)
    rules = (rules or Rules()).for_puzzle(puzzle)
    rules.warn_of_prizes_out_of_reach(puzzle)
    return run_trial(puzzle, solver, rules, seed)


def run_trial(puzzle: Puzzle, solver: Solver, rules: Rules, seed: int) -> Trial:
    if is_built_in(solver):
        _load_kernel(type(solver))
    else:  # a plug-in that keeps state on itself must not carry it into other trials
        solver = copy.deepcopy(solver)
    started = time.perf_counter()
    solution = solver.solve(puzzle, rules, seed)
    seconds = time.perf_counter() - started
    finds, reached = check(puzzle, rules, solution)

    prizes, from_end = np.unique(finds["prize"][::-1], return_index=True)
    last = len(finds) - 1 - from_end
    best = finds[last]
    starts, lengths = (np.cumsum(finds["length"]) - finds["length"])[last], best["length"]
    on_best = spans(starts, lengths)
    best_edges = solution.path_edges[on_best].astype(np.int64, copy=False)

    path_cost = float(best["cost"].sum())
    optimal = int((best["cost"] <= puzzle.optimum.distance[prizes] * (1 + COST_TOLERANCE)).sum())
    values = puzzle.prize_values[np.searchsorted(puzzle.prize_nodes, prizes)]
    measures = Measures(
        prizes_found=len(best),
        prizes_optimal=optimal,
        path_cost=path_cost,
        gap_pct=_gap_pct(puzzle, len(best), optimal, path_cost),
        score=float(values.sum()) - path_cost,
        tree_cost=float(puzzle.costs[np.unique(best_edges)].sum()),
        sorties_used=int(solution.sorties_used),
        steps=int(solution.steps),
        repelled_edges=int(solution.repelled_edges),
        seconds=seconds,
    )
    return Trial(
        puzzle=puzzle,
        solver_name=solver_name(solver),
        measures=measures,
        find_records=finds,
        best_records=best,
        best_edges=best_edges,
        best_nodes=np.insert(reached[on_best], np.cumsum(lengths) - lengths, best["nest"]),
        attraction=solution.attraction,
        repulsion=solution.repulsion,
    )


@cache
def _load_kernel(solver_class: type) -> None:
    """Compile now, or the first trial's `seconds` would include it."""
    triangle = generate_puzzle(nodes=3, tree_fraction=0, prize_count=1)
    solver_class().solve(triangle, Rules(sorties=1, max_steps=1), 0)


def _gap_pct(puzzle: Puzzle, found: int, optimal: int, path_cost: float) -> float:
    """100 * (path_cost / optimal_cost - 1). A missed prize would make a bad trial look cheap."""
    if optimal == puzzle.optimum.reachable_prizes:
        return 0.0
    if found < puzzle.optimum.reachable_prizes or puzzle.optimal_cost == 0:
        return math.nan
    return 100 * (path_cost / puzzle.optimal_cost - 1)
