"""python -m experiments.benchmark: measure speed and memory.

docs/reference/performance.md has the method.
"""

import argparse
import platform
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np
import psutil

import tabuaco
from experiments.benchmark_steps import time_per_step

NODES_OF_LARGE_FILES = (28_572, 285_715)  # These meshes have about 100,000 and 1,000,000 edges.


def sweep_costs(puzzle: tabuaco.Puzzle, trials: int) -> None:
    """Time whole calls of run_sweep: solving, checking, shards, tidy tables and statistics."""
    rules = [tabuaco.Rules(sorties=1000), tabuaco.Rules(sorties=5000)]

    def sweep(jobs: int, trials: int) -> tuple[float, float]:
        """Return the seconds of a sweep, and those that its solvers took."""
        with tempfile.TemporaryDirectory() as out:
            started = time.perf_counter()
            results = tabuaco.run_sweep(puzzle, rules=rules, trials=trials, jobs=jobs, out=out)
            return time.perf_counter() - started, results.trials["seconds"].sum()

    sweep(1, 2)  # This one pays for the imports.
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
    solving = ""
    line = ""
    for line in process.stderr:
        if re.fullmatch(r"(\S+) of \1 trials run\n", line):
            solving = f" ({max(samples) / 1e6:.0f} MB while solving)"
    if process.wait():
        sys.exit(f"{label} failed: {line}")
    print(f"{label:38}{time.perf_counter() - started:7.1f} s {max(samples) / 1e6:5.0f} MB{solving}")


def whole_commands(paper_trials: list[int]) -> None:
    """Measure one small run, the paper's experiment, and the reading of large files."""
    print()
    with tempfile.TemporaryDirectory() as scratch:
        measure_command("solver=tabu puzzle=K196c100.2", "run", f"out={scratch}/one")
        for trials in paper_trials:
            settings = ("experiment=paper", f"trials={trials}")
            measure_command(" ".join(settings), "run", *settings, f"out={scratch}/{trials}")
        for nodes in NODES_OF_LARGE_FILES:
            mesh = tabuaco.generate_puzzle(nodes=nodes, tree_fraction=0)
            stp = Path(scratch, "stp")
            edges = Path(scratch, "edges")
            prizes = Path(scratch, "prizes")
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
