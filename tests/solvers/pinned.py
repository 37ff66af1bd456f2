"""The trials whose results are pinned in pinned_rows.tsv, and the digest of a trial.

A release promises that a seed keeps its rows, so a line of that table is never changed. To pin a
new solver or a new set of rules, add it here and append what `python -m tests.solvers.pinned`
prints, which is the lines that the table lacks.
"""

import hashlib
from functools import cache
from pathlib import Path

import numpy as np

import tabuaco
from tabuaco import Pheromone, Rules
from tabuaco.runner.conditions import make_condition

TABLE = Path(__file__).with_name("pinned_rows.tsv")

# This evaporates so fast that the shared factor of a trail is rescaled several times in a trial.
FLEETING = Pheromone(schedule="geometric", start=0.8, end=0.2, keep=0.3)
STEADY = Pheromone(schedule="constant", start=0.4, keep=0.995)

WALKING_SOLVERS = {
    "random": tabuaco.RandomAnts(),
    "aco": tabuaco.Aco(),
    "repulsive": tabuaco.RepulsiveAco(),
    "tabu": tabuaco.TabuAco(),
    "tabu, varied": tabuaco.TabuAco(attraction=FLEETING, repulsion=STEADY),
    "signpost": tabuaco.Signpost(),
    "mmas": tabuaco.Mmas(),
    "acs": tabuaco.Acs(),
    "mmas_tabu": tabuaco.MmasTabu(),
    "acs_tabu": tabuaco.AcsTabu(),
    "mmas_tabu, varied": tabuaco.MmasTabu(beta=2, update_every=1, keep=0.3, repulsion=FLEETING),
    "acs_tabu, varied": tabuaco.AcsTabu(beta=1, update_every=3, q0=0.9, repulsion=STEADY),
    "ant_system": tabuaco.AntSystem(),
    "elitist": tabuaco.Elitist(),
    "rank_based": tabuaco.RankBased(),
    "best_worst": tabuaco.BestWorst(),
    "best_worst, varied": tabuaco.BestWorst(walk="stack", restart_after=60, repulsion=True),
    "mmas, varied": tabuaco.Mmas(alpha=2, iteration_best=True, restart_after=60),
    "tabu, on tours": tabuaco.TabuAco(walk="tour"),
}
TREE_SOLVERS = {
    "tree_random": tabuaco.TreeRandomAnts(),
    "tree_aco": tabuaco.TreeAco(),
    "tree_repulsive": tabuaco.TreeRepulsiveAco(),
    "tree_tabu": tabuaco.TreeTabuAco(),
    "tree_tabu, no local search": tabuaco.TreeTabuAco(local_search=False, repulsion=STEADY),
    "tree_tabu, no guide": tabuaco.TreeTabuAco(guide=False, attraction=FLEETING),
    "gw": tabuaco.Gw(),
    "gw, spanned": tabuaco.Gw(span_and_prune=True),
}

# Each setting is the name of a puzzle and the rules of a trial on it.
PATH_SETTINGS = {
    "defaults": ("mesh", Rules(sorties=800)),
    "until solved": ("mesh", Rules(sorties=800, claim="until_solved", ants=7)),
    "three nests": ("nests", Rules(sorties=802, ants=4, stop_at_optimum=False)),
    "step budget": ("nests", Rules(sorties=None, step_budget=9001, max_steps=12)),
    "moving prizes": ("mesh", Rules(sorties=800, move_every=45)),
    "hub": ("hub", Rules(sorties=400, max_steps=10, stop_at_optimum=False)),
    "tree of paths": ("nests", Rules(sorties=200, objective="tree")),
}
# The tree ants restart after some 40 sorties without a gain, which these budgets go well beyond.
TREE_SETTINGS = {
    "restarts": ("cover", Rules(sorties=250, objective="tree", stop_at_optimum=False)),
    "proven": ("sparse", Rules(sorties=250, objective="tree", rooted=False)),
    "unrooted": ("cover", Rules(sorties=150, objective="tree", rooted=False, ants=5)),
    "tree steps": ("cover", Rules(sorties=None, step_budget=2_000_000, objective="tree")),
    "tree nests": ("nests", Rules(sorties=150, objective="tree", stop_at_optimum=False)),
}

CASES = [
    *((solver, setting) for solver in WALKING_SOLVERS for setting in PATH_SETTINGS),
    *((solver, setting) for solver in TREE_SOLVERS for setting in TREE_SETTINGS),
]


@cache
def puzzle_named(name):
    if name in ("cover", "sparse"):
        return tabuaco.generate_hard_puzzle(family=name, nodes=128)
    mesh = tabuaco.generate_puzzle(nodes=400, tree_fraction=0.8, prize_count=12)
    if name == "mesh":
        return mesh
    prizes = np.zeros(mesh.node_count)
    prizes[mesh.prize_nodes] = 20 * mesh.prize_values
    if name == "nests":
        nests = [0, 30, int(mesh.prize_nodes[0])]
        return tabuaco.Puzzle.from_arrays(mesh.edges, mesh.costs / 7, prizes, nests=nests)
    spokes = [(0, node) for node in range(60, 400)]
    edges = np.vstack([mesh.edges, spokes])
    costs = np.append(mesh.costs, 1000.0 * (np.arange(len(spokes)) % 90))
    return tabuaco.Puzzle.from_arrays(edges, costs, prizes, nests=0)


def pinned_line(solver_name, setting_name):
    """Run the first trial that a sweep would, and return its line of the table."""
    solver = (WALKING_SOLVERS | TREE_SOLVERS)[solver_name]
    puzzle_name, rules = (PATH_SETTINGS | TREE_SETTINGS)[setting_name]
    puzzle = puzzle_named(puzzle_name)
    condition = make_condition(puzzle, solver, rules, trials=1, seed=0)
    trial = tabuaco.solve(puzzle, solver, rules, seed=condition.seed_of(0))
    cells = [solver_name, setting_name, condition.entry.id, trial.measures.steps, digest(trial)]
    return "\t".join(map(str, cells))


def digest(trial):
    """Hash all that a trial found, and its last pheromone.

    Floats count in single precision, because libraries differ in the last digit of a power.
    """
    if isinstance(trial, tabuaco.Trial):
        found = [trial.finds, trial.relocations, np.concatenate([[], *trial.paths["nodes"]])]
    else:
        found = [trial.improvements.drop(columns="seconds"), trial.nodes, trial.edges]
    measures = trial.measures._replace(seconds=0)
    pheromones = [values for values in (trial.attraction, trial.repulsion) if values is not None]
    hashed = hashlib.sha256()
    for part in [*found, measures, *pheromones]:
        # Adding 0 turns -0.0 into 0.0.
        numbers = np.nan_to_num(np.asarray(part, float), nan=-1).astype("<f4") + 0
        hashed.update(numbers.tobytes())
    return hashed.hexdigest()[:16]


def stored_lines():
    """Return the table's lines by solver and setting."""
    lines = TABLE.read_text().splitlines()[1:]
    return {tuple(line.split("\t")[:2]): line for line in lines}


if __name__ == "__main__":
    for case in CASES:
        if case not in stored_lines():
            print(pinned_line(*case))
