"""python -m experiments.benchmark: measure speed and memory.

docs/reference/performance.md has the method.
"""

import argparse
import platform
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median

import numba
import numpy as np
import psutil

import tabuaco
from tabuaco.kernels.arrays import Indices
from tabuaco.kernels.random_stream import Stream, new_stream, uniform

SORTIES = 5000
MAX_STEPS = 30
RULES = tabuaco.Rules(sorties=SORTIES, max_steps=MAX_STEPS, stop_at_optimum=False)
TEXTBOOK = {s.name: s for s in (tabuaco.Mmas, tabuaco.MmasTabu, tabuaco.Acs, tabuaco.AcsTabu)}


@numba.njit(nogil=True)  # type: ignore[untyped-decorator]
def bare_walk(first: Indices, head: Indices, nest: int, sorties: int, stream: Stream) -> int:
    """The limit: a uniform random walk with no stack, no pheromone and no prizes."""
    ends = 0  # returned, so that the compiler cannot drop the walk
    for _ in range(sorties):
        node = np.uint32(nest)
        for _ in range(MAX_STEPS):
            degree = np.uint32(first[node + 1] - first[node])
            node = head[np.uint32(first[node] + np.uint32(uniform(stream) * degree))]
        ends += int(node)
    return ends


def bare_steps(puzzle: tabuaco.Puzzle, seed: int) -> int:
    sorties = 10 * SORTIES
    bare_walk(puzzle.arcs.first, puzzle.arcs.head, puzzle.nests[0], sorties, new_stream(seed))
    return sorties * MAX_STEPS


def solver_steps(puzzle: tabuaco.Puzzle, solver: tabuaco.Solver, seed: int) -> int:
    return sum(solver.solve(puzzle, RULES, 10 * seed + trial).steps for trial in range(10))


def aco_routing_walker(puzzle: tabuaco.Puzzle) -> Callable[[int], int]:
    """Its ants cannot turn back, so a sortie ends when one is stuck; only real moves count."""
    import networkx
    from aco_routing import ACO
    from aco_routing.ant import Ant

    graph = networkx.DiGraph()
    for (u, v), cost in zip(puzzle.edges.astype(str).tolist(), puzzle.costs.tolist(), strict=True):
        graph.add_edges_from([(u, v), (v, u)], cost=cost)
    colony = ACO(graph, ant_max_steps=MAX_STEPS, num_iterations=1, ant_random_spawn=False)

    def walk(seed: int) -> int:
        random.seed(seed)
        steps = 0
        for _ in range(1000):
            ant = Ant(colony.graph_api, str(puzzle.nests[0]), str(puzzle.prize_nodes[-1]))
            for move in range(1, MAX_STEPS + 1):
                ant.take_step()
                if len(ant.path) <= move or ant.reached_destination():
                    break
            steps += len(ant.path) - 1
        return steps

    return walk


def time_per_step(puzzle: tabuaco.Puzzle, rounds: int) -> None:
    walkers: dict[str, Callable[[int], int]] = {
        "bare walk": partial(bare_steps, puzzle),
        "aco": partial(solver_steps, puzzle, tabuaco.Aco()),
        "tabu": partial(solver_steps, puzzle, tabuaco.TabuAco()),
        **{name: partial(solver_steps, puzzle, solver()) for name, solver in TEXTBOOK.items()},
        "signpost": partial(solver_steps, puzzle, tabuaco.Signpost()),
        "aco-routing": aco_routing_walker(puzzle),
    }
    timings: dict[str, list[float]] = {name: [] for name in walkers}
    for seed in range(rounds + 1):  # the walkers take turns, so that noise hits all alike
        for name, walk in walkers.items():
            started = time.perf_counter()
            steps = walk(seed)
            timings[name].append(1e9 * (time.perf_counter() - started) / steps)
    for label, pick in (("best round", min), ("median round", median)):
        nanoseconds = {name: pick(times[1:]) for name, times in timings.items()}  # 0 compiles
        print(f"\n{label:14}{'ns a step':>10}{'x bare walk':>13}{'aco-routing / this':>20}")
        for name, ns in nanoseconds.items():
            ratios = f"{ns / nanoseconds['bare walk']:13.1f}{nanoseconds['aco-routing'] / ns:20.0f}"
            print(f"{name:14}{ns:10.1f}{ratios}")


def sweep_costs(puzzle: tabuaco.Puzzle, trials: int) -> None:
    """Whole calls of run_sweep: solving, checking, shards, tidy tables and statistics."""
    rules = [tabuaco.Rules(sorties=1000), tabuaco.Rules(sorties=SORTIES)]

    def sweep(jobs: int, trials: int) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as out:
            started = time.perf_counter()
            results = tabuaco.run_sweep(puzzle, rules=rules, trials=trials, jobs=jobs, out=out)
            return time.perf_counter() - started, results.trials["seconds"].sum()

    sweep(1, 2)  # imports
    rounds = [(*sweep(1, trials), sweep(2, trials)[0]) for _ in range(3)]
    one, kernel, two = (median(column) for column in zip(*rounds, strict=True))
    print(f"\nA sweep of {4 * trials:,} trials: {one:.1f} s on one core, {two:.1f} s on two")
    print(f"  two cores are {one / two:.2f} times as fast as one")
    print(f"  all but the kernel adds {one / kernel - 1:.0%} to its {kernel:.1f} s")


def measure_command(label: str, *arguments: str) -> None:
    """Time a fresh process and sample its memory. Solving ends at its last line of progress."""
    started = time.perf_counter()
    process = psutil.Popen(
        [sys.executable, "-m", "tabuaco", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    samples = [0]

    def sample() -> None:
        with suppress(psutil.Error):
            while True:
                samples.append(process.memory_info().rss)
                time.sleep(0.02)

    threading.Thread(target=sample, daemon=True).start()
    solving, line = "", ""
    for line in process.stderr:
        if re.fullmatch(r"(\S+) of \1 trials run\n", line):
            solving = f" ({max(samples) / 1e6:.0f} MB while solving)"
    if process.wait():
        sys.exit(f"{label} failed: {line}")
    print(f"{label:38}{time.perf_counter() - started:7.1f} s {max(samples) / 1e6:5.0f} MB{solving}")


def whole_commands(paper_trials: list[int]) -> None:
    print()
    with tempfile.TemporaryDirectory() as scratch:
        measure_command("solver=tabu puzzle=K196c100.2", "run", f"out={scratch}/one")
        for trials in paper_trials:
            settings = ("experiment=paper", f"trials={trials}")
            measure_command(" ".join(settings), "run", *settings, f"out={scratch}/{trials}")
        for nodes in (28_572, 285_715):
            mesh = tabuaco.generate_puzzle(nodes=nodes, tree_fraction=0)
            stp, edges, prizes = (Path(scratch, name) for name in ("stp", "edges", "prizes"))
            tabuaco.write_stp(mesh, stp)
            np.savetxt(edges, np.column_stack([mesh.edges, mesh.costs]), "n%d,n%d,%.2f")
            np.savetxt(prizes, np.column_stack([mesh.prize_nodes, mesh.prize_values]), "n%d,%d")
            size = f"of {mesh.edge_count:,} edges"
            measure_command(f"inspect STP {size}", "inspect", str(stp))
            measure_command(f"inspect CSV {size}", "inspect", str(edges), "--prizes", str(prizes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=31, help="of the time per step")
    parser.add_argument("--trials", type=int, default=1000, help="of each condition of the sweep")
    parser.add_argument(
        "--commands",
        type=int,
        nargs="*",
        metavar="TRIALS",
        help="also time whole commands, with experiment=paper at each number of trials",
    )
    options = parser.parse_args()
    if min(options.rounds, options.trials) < 1:
        parser.error("--rounds and --trials must be at least 1")
    puzzle = tabuaco.load_puzzle("K196c100.2")
    print(f"{puzzle}; {psutil.cpu_count()} cores, Python {platform.python_version()}")
    try:
        time_per_step(puzzle, options.rounds)
    except ImportError as error:
        sys.exit(f"{error}; the benchmark needs: pip install '.[benchmark]'")
    sweep_costs(puzzle, options.trials)
    if options.commands is not None:
        whole_commands(options.commands)


if __name__ == "__main__":
    main()
