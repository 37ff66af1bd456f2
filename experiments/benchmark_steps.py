"""The time of a walking ant's step, beside a bare random walk and a colony in pure Python."""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import Any

import networkx
import numba
import numpy as np

import tabuaco
from tabuaco.kernels.arrays import Indices
from tabuaco.kernels.random_stream import Stream, new_stream, uniform

SORTIES = 5000
MAX_STEPS = 30
TRIALS_PER_ROUND = 10
PEER_SORTIES_PER_ROUND = 1000
RULES = tabuaco.Rules(sorties=SORTIES, max_steps=MAX_STEPS, stop_at_optimum=False)

# A walker takes a seed, walks for one round, and returns its number of steps.
Walker = Callable[[int], int]


@dataclass(frozen=True, kw_only=True)
class Wary(tabuaco.TabuAco):
    """The manual's changed colony. With `fear=1` it makes the moves of its parent."""

    fear: float = 1.0

    def weight(self, edge: Any) -> Any:
        return min(max(0.5 + edge.attraction / 2 + self.fear * edge.repulsion / 2, 0.01), 1.0)


SOLVERS: dict[str, tabuaco.Solver] = {
    "aco": tabuaco.Aco(),
    "tabu": tabuaco.TabuAco(),
    "tabu, own rule": Wary(),
    "mmas": tabuaco.Mmas(),
    "mmas_tabu": tabuaco.MmasTabu(),
    "acs": tabuaco.Acs(),
    "acs_tabu": tabuaco.AcsTabu(),
    "ant_system": tabuaco.AntSystem(),
    "elitist": tabuaco.Elitist(),
    "rank_based": tabuaco.RankBased(),
    "best_worst": tabuaco.BestWorst(),
    "signpost": tabuaco.Signpost(),
}


@numba.njit(nogil=True)  # type: ignore[untyped-decorator]
def bare_walk(first: Indices, head: Indices, nest: int, sorties: int, stream: Stream) -> int:
    """Walk uniformly at random, with no stack, pheromone or prizes. No colony can be faster."""
    ends = 0  # This is returned, so that the compiler cannot drop the walk.
    for _ in range(sorties):
        node = np.uint32(nest)
        for _ in range(MAX_STEPS):
            degree = np.uint32(first[node + 1] - first[node])
            node = head[np.uint32(first[node] + np.uint32(uniform(stream) * degree))]
        ends += int(node)
    return ends


def bare_steps(puzzle: tabuaco.Puzzle, seed: int) -> int:
    """Run one round of the bare walk, and return its steps."""
    sorties = TRIALS_PER_ROUND * SORTIES
    bare_walk(puzzle.arcs.first, puzzle.arcs.head, puzzle.nests[0], sorties, new_stream(seed))
    return sorties * MAX_STEPS


def solver_steps(puzzle: tabuaco.Puzzle, solver: tabuaco.Solver, seed: int) -> int:
    """Run one round of a solver's unchecked trials, and return their steps."""
    seeds = range(TRIALS_PER_ROUND * seed, TRIALS_PER_ROUND * (seed + 1))
    return sum(solver.solve(puzzle, RULES, trial_seed).steps for trial_seed in seeds)


def aco_routing_walker(puzzle: tabuaco.Puzzle) -> Walker:
    """Make a walker of aco-routing's ants. They cannot turn back, and only real moves count."""
    from aco_routing import ACO
    from aco_routing.ant import Ant

    graph = networkx.DiGraph()
    for (u, v), cost in zip(puzzle.edges.astype(str).tolist(), puzzle.costs.tolist(), strict=True):
        graph.add_edges_from([(u, v), (v, u)], cost=cost)
    colony = ACO(graph, ant_max_steps=MAX_STEPS, num_iterations=1, ant_random_spawn=False)

    def walk(seed: int) -> int:
        random.seed(seed)
        steps = 0
        for _ in range(PEER_SORTIES_PER_ROUND):
            ant = Ant(colony.graph_api, str(puzzle.nests[0]), str(puzzle.prize_nodes[-1]))
            for move in range(1, MAX_STEPS + 1):
                ant.take_step()
                is_stuck = len(ant.path) <= move
                if is_stuck or ant.reached_destination():
                    break
            steps += len(ant.path) - 1
        return steps

    return walk


def time_per_step(puzzle: tabuaco.Puzzle, rounds: int) -> None:
    """Print the time of a step for each walker. They take turns, so that noise hits all alike."""
    walkers: dict[str, Walker] = {
        "bare walk": partial(bare_steps, puzzle),
        **{name: partial(solver_steps, puzzle, solver) for name, solver in SOLVERS.items()},
        "aco-routing": aco_routing_walker(puzzle),
    }
    for walk in walkers.values():
        walk(0)  # This round compiles.
    timings: dict[str, list[float]] = {name: [] for name in walkers}
    for seed in range(1, rounds + 1):
        for name, walk in walkers.items():
            started = time.perf_counter()
            steps = walk(seed)
            timings[name].append(1e9 * (time.perf_counter() - started) / steps)
    _print_table("best round", {name: min(times) for name, times in timings.items()})
    _print_table("median round", {name: median(times) for name, times in timings.items()})


def _print_table(title: str, nanoseconds: dict[str, float]) -> None:
    print(f"\n{title:16}{'ns a step':>10}{'x bare walk':>13}{'aco-routing / this':>20}")
    for name, step in nanoseconds.items():
        times_bare_walk = step / nanoseconds["bare walk"]
        times_faster = nanoseconds["aco-routing"] / step
        print(f"{name:16}{step:10.1f}{times_bare_walk:13.1f}{times_faster:20.0f}")
