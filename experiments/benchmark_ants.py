"""python -m experiments.benchmark_ants: the tree ants' gap against time, beside pcst_fast."""

import argparse
import logging
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tabuaco
from experiments.tree_instances import TABLE_HELP, Instance, instances
from tabuaco.solvers.gw import Gw
from tabuaco.solvers.tree_colonies import TreeTabuAco

SHARES_OF_THE_BUDGET = (0.01, 0.05, 0.25, 1)
SAME_VALUE = 1e-6  # percent; published values are rounded


def measure(instance: Instance, seconds: float, seed: int) -> dict[str, Any]:
    """Run the ants and pcst_fast once, and return their gaps in percent.

    The gaps are to the best known value, or else to the best of these two and `solve_tree`.
    """
    rules = tabuaco.Rules(
        objective="tree", rooted=instance.rooted, sorties=None, time_budget=seconds
    )
    ants = tabuaco.solve(instance.puzzle, TreeTabuAco(), rules, seed=seed)
    baseline = tabuaco.solve(instance.puzzle, Gw(), rules, seed=seed)
    records = ants.improvement_records
    values = {"pcst_fast": baseline.measures.tree_value}
    for share in SHARES_OF_THE_BUDGET:
        so_far = records["tree_value"][records["seconds"] <= share * seconds]
        values[f"at {share * seconds:g} s"] = so_far.min(initial=np.inf)
    reference = instance.best_known or min(
        tabuaco.solve_tree(instance.puzzle, seconds, rooted=instance.rooted).value, *values.values()
    )
    gaps = {name: 100 * (value / reference - 1) for name, value in values.items()}
    final = gaps[f"at {seconds:g} s"]
    return {
        "set": instance.group,
        "puzzle": instance.puzzle.name,
        **gaps,
        "runs": 1,
        "at best known": final < SAME_VALUE,
        "behind pcst_fast": final > gaps["pcst_fast"] + SAME_VALUE,
        "seconds": ants.measures.seconds,
    }


def summary_of(runs: pd.DataFrame) -> pd.DataFrame:
    """Add up the counts and average the other figures, for each set and for all runs."""
    counts = ("runs", "at best known", "behind pcst_fast")
    how = {name: "sum" if name in counts else "mean" for name in runs.columns[2:]}
    return pd.concat([runs, runs.assign(set="all")]).groupby("set", sort=False).agg(how)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, help=TABLE_HELP)
    parser.add_argument("--sets", nargs="+", help="only these sets")
    parser.add_argument("--seconds", type=float, default=2, help="the time budget of a run")
    parser.add_argument("--seeds", type=int, default=1, help="runs on each instance")
    parser.add_argument("--each", action="store_true", help="also print every run")
    options = parser.parse_args(arguments)
    try:
        runs = pd.DataFrame(
            measure(instance, options.seconds, seed)
            for instance in instances(options.table, options.sets)
            for seed in range(options.seeds)
        )
    except (tabuaco.TabuacoError, OSError) as error:
        sys.exit(f"error: {error}")
    if runs.empty:
        parser.error("no instance is in those sets")
    print("tree_tabu on one core: mean gap in percent, and mean processor seconds until it stopped")
    tables = [runs, summary_of(runs)] if options.each else [summary_of(runs)]
    for table in tables:
        print(table.to_string(float_format="{:z.3f}".format))


if __name__ == "__main__":
    logging.getLogger("tabuaco").setLevel(logging.ERROR)
    main()
