"""python -m experiments.benchmark_trees: solve_tree beside pcst_fast and SteinerPy."""

import argparse
import logging
import math
import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import tabuaco
from experiments.tree_instances import (
    NETWORK_HELP,
    TABLE_HELP,
    Instance,
    directed_instances,
    hub_instances,
    instances,
)
from tabuaco.objectives.tree.checker import check_tree
from tabuaco.objectives.tree.problem import problem_of
from tabuaco.puzzles.hard import generate_hard_puzzle
from tabuaco.solvers.gw import Gw
from tabuaco.steiner.problem import TERMINAL, VALUE_TOLERANCE, prizes_with_root
from tabuaco.steiner.warm_up import compile_engine

PUBLISHED_ROUNDING = 1e-6  # a published value may be this much below the true one


class Outcome(NamedTuple):
    """What one solver made of one instance."""

    value: float
    bound: float = math.nan
    proven: bool = False
    seconds: float = math.nan
    closed_by: str | None = None


def ours(instance: Instance, seconds: float, jobs: int = 1) -> Outcome:
    tree = tabuaco.solve_tree(instance.puzzle, seconds, rooted=instance.rooted, jobs=jobs)
    return Outcome(
        tree.value, tree.lower_bound, tree.proven, closed_by=tree.statistics["closed_by"]
    )


def pcst_fast(instance: Instance, _seconds: float) -> Outcome:
    """Run pcst_fast with strong pruning, and value its tree by the checker."""
    rules = tabuaco.Rules(objective="tree", rooted=instance.rooted)
    tree = Gw().solve(instance.puzzle, rules, 0)
    return Outcome(check_tree(instance.puzzle, instance.rooted, tree.nodes, tree.edges))


def steinerpy(instance: Instance, seconds: float) -> Outcome:
    """Run SteinerPy's exact mode, with dual ascent and reductions.

    Beside finite prizes, a root or a terminal gets a prize that is worth any path.
    """
    import networkx
    from steinerpy import PrizeCollectingProblem, SteinerProblem

    logging.disable()
    os.environ.update(STEINERPY_REDUCE_JOBS="1", STEINERPY_ASCENT_JOBS="1")
    problem = problem_of(instance.puzzle, instance.rooted)
    graph = networkx.Graph()
    for edge in np.argsort(-problem.costs):  # The cheapest of parallel edges comes last, and stays.
        graph.add_edge(*problem.edges[edge].tolist(), weight=problem.costs[edge])
    prizes = prizes_with_root(problem)
    prized = np.flatnonzero(prizes).tolist()
    graph.add_nodes_from(prized)
    if (prizes[prized] == TERMINAL).all():
        model = SteinerProblem(graph, [prized], dual_ascent=True)
    else:
        finite = np.minimum(prizes, problem.costs.sum() + prizes[prizes < TERMINAL].sum())
        by_node = {node: float(finite[node]) for node in prized}
        options = {"penalty_cost": 0, "pc_transform": True, "pc_reduce": True}
        model = PrizeCollectingProblem(graph, [prized], by_node, **options)
    try:
        found = model.get_solution(time_limit=seconds, threads=1)
    except RuntimeError:  # SteinerPy has found no tree in time.
        return Outcome(math.nan)
    return Outcome(found.objective, proven=found.gap <= 1e-9)


def timed(
    solver: Callable[[Instance, float], Outcome], instance: Instance, seconds: float
) -> Outcome:
    started = time.perf_counter()
    return solver(instance, seconds)._replace(seconds=time.perf_counter() - started)


def in_fresh_process(job: Callable[..., Any], *arguments: Any, timeout: float | None = None) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(job, arguments).get(timeout)


def measure(
    instance: Instance, seconds: float, sampled: bool, jobs: int = 1
) -> Iterator[dict[str, Any]]:
    """Run the solvers on one instance, SteinerPy only if it is `sampled`. Yield a row for each."""
    outcomes = {"tabuaco": timed(ours, instance, seconds)}
    if jobs > 1:
        outcomes[f"tabuaco, {jobs} jobs"] = timed(partial(ours, jobs=jobs), instance, seconds)
    suits_peers = not (instance.puzzle.directed or instance.puzzle.node_costs.any())
    baseline = math.inf
    if suits_peers:
        outcomes["pcst_fast"] = timed(pcst_fast, instance, seconds)
        baseline = outcomes["pcst_fast"].value
    if sampled and suits_peers:
        timeout = 10 + 2 * seconds  # SteinerPy's own limit does not cover its preparations.
        try:
            peer = in_fresh_process(timed, steinerpy, instance, seconds, timeout=timeout)
        except multiprocessing.TimeoutError:
            peer = Outcome(math.nan, seconds=timeout)
        outcomes |= {"SteinerPy": peer, "tabuaco, on those": outcomes["tabuaco"]}
    best = instance.best_known or min(outcome.value for outcome in outcomes.values())
    if outcomes["tabuaco"].bound > best + PUBLISHED_ROUNDING:
        sys.exit(f"{instance.puzzle.name}: the bound exceeds the best known value")
    for name, (value, bound, proven, taken, closed_by) in outcomes.items():
        yield {
            "set": instance.group,
            "family": instance.family,
            "instance": instance.puzzle.name,
            "closed_by": closed_by,
            "solver": name,
            "proven": proven,
            "gap": 100 * (value / best - 1),
            "bound_gap": 100 * (1 - bound / best),
            "worse": value > baseline * (1 + VALUE_TOLERANCE),
            "seconds": taken,
        }


def measure_all(chosen: list[Instance], seconds: float, sample: int, jobs: int = 1) -> Any:
    """Make a table with a row for each instance and solver."""
    rows: list[dict[str, Any]] = []
    for group in dict.fromkeys(instance.group for instance in chosen):
        members = [instance for instance in chosen if instance.group == group]
        # SteinerPy gets the middle instance of each of `sample` equal stretches of the set.
        middles = [len(members) * (2 * stretch + 1) // (2 * sample) for stretch in range(sample)]
        sampled = [members[middle] for middle in middles]
        for instance in members:
            rows += measure(instance, seconds, instance in sampled, jobs)
    return pd.DataFrame(rows)


def by_set(rows: Any) -> Any:
    """Summarise the proofs, gaps and times of each solver on each set."""
    columns = {
        "instances": ("proven", "size"),
        "proven": ("proven", "sum"),
        "with a tree": ("gap", "count"),
        "gap %": ("gap", "mean"),
        "bound's gap %": ("bound_gap", "mean"),
        "behind pcst_fast": ("worse", "sum"),
        "mean s": ("seconds", "mean"),
        "most s": ("seconds", "max"),
    }
    return rows.groupby(["set", "solver"], sort=False).agg(**columns)


def by_family(rows: Any) -> Any:
    """Count solve_tree's proofs in each family, and name the methods that closed the gaps."""
    columns = {
        "instances": ("proven", "size"),
        "proven": ("proven", "sum"),
        "most s": ("seconds", "max"),
        "closed by": ("closed_by", lambda names: ", ".join(names.value_counts().index)),
    }
    return rows[rows["solver"] == "tabuaco"].groupby(["set", "family"]).agg(**columns)


def huge_graph(edges: int, seconds: float) -> str:
    """Solve one generated graph of about this many edges, and describe the time and memory."""
    puzzle = generate_hard_puzzle(family="sparse", nodes=edges // 5)
    tree = tabuaco.solve_tree(puzzle, seconds, rooted=False)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    megabytes = peak * bytes_per_unit / 1e6
    baseline = pcst_fast(Instance("huge", puzzle, False, None), seconds).value
    return (
        f"{puzzle.edge_count:,} edges, limit {seconds:g} s: value {tree.value:,.0f} and bound "
        f"{tree.lower_bound:,.0f} after {tree.seconds:.1f} s, in {megabytes:,.0f} MB; "
        f"pcst_fast's value is {baseline:,.0f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, help=TABLE_HELP)
    parser.add_argument("--sets", nargs="+", help="only these sets")
    parser.add_argument("--hubs", type=Path, metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("--directed", action="store_true", help="add the set of directed graphs")
    parser.add_argument("--seconds", type=float, default=10, help="for each instance")
    parser.add_argument("--jobs", type=int, default=1, help="also run tabuaco on so many cores")
    parser.add_argument("--steinerpy", type=int, default=2, help="run it on so many of each set")
    parser.add_argument("--huge", type=int, default=10**6, help="edges of the last graph; 0 skips")
    parser.add_argument("--huge-seconds", type=float, default=50)
    parser.add_argument("--out", type=Path, help="a CSV file for the figures of each instance")
    options = parser.parse_args()
    if options.steinerpy and not find_spec("steinerpy"):
        print("SteinerPy is left out; to include it: pip install steinerpy")
        options.steinerpy = 0
    compile_engine()
    try:
        if options.huge:  # It comes first, since a child's peak memory starts at its parent's.
            print(in_fresh_process(huge_graph, options.huge, options.huge_seconds), flush=True)
        chosen = list(instances(options.table, options.sets))
        if options.hubs:
            chosen += hub_instances(options.hubs)
        if options.directed:
            chosen += directed_instances()
        if not chosen:
            parser.error("no instance is in those sets")
        rows = measure_all(chosen, options.seconds, options.steinerpy, options.jobs)
        if options.out:
            rows.to_csv(options.out, index=False)
    except (tabuaco.TabuacoError, OSError) as error:
        sys.exit(f"error: {error}")
    print("Gaps are means, to the best known value or else to the best found here.")
    tables = [by_set(rows)]
    if (rows["family"] != "").any():
        tables.append(by_family(rows))
    for table in tables:
        print(table.to_string(float_format="{:z.3f}".format, na_rep="-"), end="\n\n")
    proven = rows.loc[rows["solver"] == "tabuaco", "proven"]
    print(f"tabuaco proves {proven.sum()} of {len(proven)}.")


if __name__ == "__main__":
    logging.getLogger("tabuaco").setLevel(logging.ERROR)
    main()
