"""How paths are measured, at the end of a trial and along it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Ints
from tabuaco.objectives.metric import Events, Facts, Metric, Objective
from tabuaco.puzzles.optimum import COST_TOLERANCE


def is_optimal(cost: Floats, optimal_cost: Floats) -> Flags:
    """Tell of each path whether it costs its optimum, but for rounding."""
    return cost <= optimal_cost * (1 + COST_TOLERANCE)


def path_worth(cost: Floats, optimal_cost: Floats) -> Floats:
    """Return optimal cost / cost for each path, and exactly 1 for one that is optimal or free."""
    longer = ~is_optimal(cost, optimal_cost) & (cost > 0)
    worth: Floats = np.divide(optimal_cost, cost, out=np.ones(len(cost)), where=longer)
    return worth


def path_quality(cost: Floats, optimal_cost: Floats, reachable_prizes: int) -> float:
    """Average the worth of the best paths over all reachable prizes. A missed one counts as 0."""
    if not reachable_prizes:
        return 1.0
    return math.fsum(path_worth(cost, optimal_cost).tolist()) / reachable_prizes


def gap_pct(found: Any, optimal: Any, path_cost: Any, facts: Facts) -> Floats:
    """Return 100 * (path_cost / optimal_cost - 1), given the counts of found and optimal prizes.

    The gap is NaN where a prize is missed, since that would make a bad trial look cheap.
    """
    prizes = facts["reachable_prizes"]
    least = np.where(facts["optimal_cost"], facts["optimal_cost"], math.nan)
    gap = np.maximum(100 * (path_cost / least - 1), 0)
    gap = np.where(found == prizes, gap, math.nan)
    return np.where(optimal == prizes, 0.0, gap)


def with_voids(finds: Events, relocations: Events) -> Events:
    """Merge into the finds a void for each move of a prize.

    A void is a find of infinite cost at the node that the prize left. It cancels the path to that
    node from the next sortie on.
    """
    count = len(relocations["sortie"])
    if not count:
        return finds
    voids = {
        **relocations,
        "sortie": relocations["sortie"] + 1,
        "cost": np.full(count, np.inf),
        "optimal_cost": np.zeros(count),
    }
    events = {name: np.append(voids[name], finds[name]) for name in finds if name in voids}
    order = np.lexsort((events["sortie"], events["trial"]))
    return {name: values[order] for name, values in events.items()}


def offline_quality(finds: Events, sorties: Ints, reachable_prizes: int) -> Floats:
    """Average each trial's path quality over its `sorties`, as Branke (2002) does."""
    # A find counts from its own sortie until the next find at its node, or the end of the trial.
    since = np.maximum(finds["sortie"], 1)
    until = sorties[finds["trial"]] + 1
    earlier, later = _successions(finds)
    until[earlier] = since[later]
    worth = path_worth(finds["cost"], finds["optimal_cost"]) * (until - since)
    return np.bincount(finds["trial"], worth, len(sorties)) / (sorties * reachable_prizes)


def _successions(finds: Events) -> tuple[Ints, Ints]:
    """Pair each find with the next at the same node in its trial, as two arrays of places."""
    # The sort is stable, so the finds at one node stay in the order of time.
    order = np.lexsort((finds["prize"], finds["trial"]))
    trial = finds["trial"][order]
    prize = finds["prize"][order]
    has_successor = (trial[1:] == trial[:-1]) & (prize[1:] == prize[:-1])
    return order[:-1][has_successor], order[1:][has_successor]


def _running_total(finds: Events, worth: AnyArray) -> Floats:
    """Sum, after each find, the `worth` of the latest find of every prize in its trial."""
    earlier, later = _successions(finds)
    change = worth.astype(np.float64)
    change[later] -= worth[earlier]
    total = np.cumulative_sum(change, include_initial=True)
    first_of_trial = np.searchsorted(finds["trial"], finds["trial"])
    running: Floats = total[1:] - total[first_of_trial]
    return running


def _found_along(finds: Events, facts: Facts) -> Floats:
    """Count the prizes that have a path, after each find."""
    return _running_total(finds, np.isfinite(finds["cost"]))


def _optimal_along(finds: Events, facts: Facts) -> Floats:
    """Count the prizes with an optimal path after each find, or NaN if no optimum is known."""
    counts = _running_total(finds, is_optimal(finds["cost"], finds["optimal_cost"]))
    return np.where(np.isnan(finds["optimal_cost"]), math.nan, counts)


def _gap_along(finds: Events, facts: Facts) -> Floats:
    """Return the gap after each find."""
    is_void = np.isinf(finds["cost"])
    path_cost = _running_total(finds, np.where(is_void, 0, finds["cost"]))
    if is_void.any():  # The optimum changes as the prizes move.
        facts = {**facts, "optimal_cost": _running_total(finds, finds["optimal_cost"])}
    return gap_pct(_found_along(finds, facts), _optimal_along(finds, facts), path_cost, facts)


def _quality_along(finds: Events, facts: Facts) -> Floats:
    """Return the path quality after each find, which is exactly 1 once all paths are optimal."""
    prizes = facts["reachable_prizes"]
    total = _running_total(finds, path_worth(finds["cost"], finds["optimal_cost"]))
    return np.where(_optimal_along(finds, facts) == prizes, 1.0, total / prizes)


PRIZES_FOUND = Metric(
    name="prizes_found",
    label="Prizes located",
    short_label="Located",
    slug="prizes",
    higher_is_better=True,
    whole=True,
    ideal=lambda facts: facts["reachable_prizes"],
    start=0,
    along=_found_along,
)
GAP = Metric(
    name="gap_pct",
    label="Gap to the optimum (%)",
    short_label="Gap %",
    slug="gap",
    higher_is_better=False,
    ideal=lambda facts: 0,
    start=math.nan,
    along=_gap_along,
    why_undefined=lambda facts: (
        "some trials missed a prize" if facts["optimal_cost"] else "the optimum is 0"
    ),
)
PATH_QUALITY = Metric(
    name="path_quality",
    label="Path quality",
    short_label="Quality",
    slug="quality",
    higher_is_better=True,
    decimals=3,
    ideal=lambda facts: 1,
    start=0,
    along=_quality_along,
)
PRIZES_OPTIMAL = Metric(
    name="prizes_optimal",
    label="Prizes with an optimal path",
    short_label="Optimal",
    slug="optimal",
    higher_is_better=True,
    whole=True,
    ideal=lambda facts: facts["reachable_prizes"],
    start=0,
    along=_optimal_along,
)
OFFLINE_QUALITY = replace(
    PATH_QUALITY,
    name="offline_quality",
    label="Offline quality",
    short_label="Offline",
    slug="offline",
    mean_of=PATH_QUALITY,
)

PATHS = Objective(
    name="paths",
    metrics=(PRIZES_FOUND, GAP, PATH_QUALITY, PRIZES_OPTIMAL),
    leading=PATH_QUALITY,
    quality=PATH_QUALITY,
    measures={
        PRIZES_FOUND.name: PRIZES_FOUND.label,
        PRIZES_OPTIMAL.name: PRIZES_OPTIMAL.label,
        "path_cost": "Cost of the paths",
        GAP.name: GAP.label,
        "score": "Score",
        "tree_cost": "Cost of the paths' union",
        "sorties_used": "Sorties used",
        "steps": "Steps",
        "repelled_edges": "Repelled edges",
        "seconds": "Seconds",
        PATH_QUALITY.name: PATH_QUALITY.label,
    },
    events="finds",
    answer="paths",
    facts=("prizes", "reachable_prizes", "optimal_cost"),
    reference="optimal_cost",
)
# Where prizes move, the last paths say little of a trial.
MOVING_PATHS = replace(
    PATHS,
    metrics=(*PATHS.metrics, OFFLINE_QUALITY),
    leading=OFFLINE_QUALITY,
    measures={**PATHS.measures, OFFLINE_QUALITY.name: OFFLINE_QUALITY.label},
)
