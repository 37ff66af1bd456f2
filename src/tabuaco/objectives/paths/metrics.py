"""How paths are measured, at the end of a trial and along it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Ints
from tabuaco.objectives.metric import Events, Facts, Metric, Objective
from tabuaco.puzzles.optimum import COST_TOLERANCE


def is_optimal(cost: Floats, optimal_cost: Floats) -> Flags:
    return cost <= optimal_cost * (1 + COST_TOLERANCE)


def path_worth(cost: Floats, optimal_cost: Floats) -> Floats:
    """optimal cost / cost for each path, and exactly 1 for an optimal one, also of cost 0."""
    longer = ~is_optimal(cost, optimal_cost) & (cost > 0)
    worth: Floats = np.divide(optimal_cost, cost, out=np.ones(len(cost)), where=longer)
    return worth


def path_quality(cost: Floats, optimal_cost: Floats, reachable_prizes: int) -> float:
    """The mean worth of the best paths, over all reachable prizes: a missed one counts as 0."""
    if not reachable_prizes:
        return 1.0
    return math.fsum(path_worth(cost, optimal_cost).tolist()) / reachable_prizes


def gap_pct(found: Any, optimal: Any, path_cost: Any, facts: Facts) -> Floats:
    """100 * (path_cost / optimal_cost - 1). A missed prize would make a bad trial look cheap."""
    prizes = facts["reachable_prizes"]
    least = np.where(facts["optimal_cost"], facts["optimal_cost"], math.nan)
    gap = np.maximum(100 * (path_cost / least - 1), 0)
    return np.where(optimal == prizes, 0.0, np.where(found == prizes, gap, math.nan))


def with_voids(finds: Events, relocations: Events) -> Events:
    """Each move of a prize joins the finds as a path of infinite cost, from the next sortie on."""
    if not (count := len(relocations["sortie"])):
        return finds
    voids = {**relocations, "sortie": relocations["sortie"] + 1}
    voids |= {"cost": np.full(count, np.inf), "optimal_cost": np.zeros(count)}
    events = {name: np.append(voids[name], finds[name]) for name in finds if name in voids}
    order = np.lexsort((events["sortie"], events["trial"]))
    return {name: values[order] for name, values in events.items()}


def offline_quality(finds: Events, sorties: Ints, reachable_prizes: int) -> Floats:
    """By trial: the mean path quality after each of its `sorties`, as in Branke (2002)."""
    since, until = np.maximum(finds["sortie"], 1), sorties[finds["trial"]] + 1
    earlier, later = _successions(finds)
    until[earlier] = since[later]
    worth = path_worth(finds["cost"], finds["optimal_cost"]) * (until - since)
    return np.bincount(finds["trial"], worth, len(sorties)) / (sorties * reachable_prizes)


def _successions(finds: Events) -> tuple[Ints, Ints]:
    """The finds that are followed by another at the same node in their trial, and those others."""
    order = np.lexsort((finds["prize"], finds["trial"]))  # stable, so time orders the rest
    trial, prize = finds["trial"][order], finds["prize"][order]
    again = (trial[1:] == trial[:-1]) & (prize[1:] == prize[:-1])
    return order[:-1][again], order[1:][again]


def _running_total(finds: Events, worth: AnyArray) -> Floats:
    """After each find: the sum, over its trial's prizes, of the worth of their latest finds."""
    (earlier, later), change = _successions(finds), worth.astype(np.float64)
    change[later] -= worth[earlier]
    total = np.cumulative_sum(change, include_initial=True)
    running: Floats = total[1:] - total[np.searchsorted(finds["trial"], finds["trial"])]
    return running


def _found_along(finds: Events, facts: Facts) -> Floats:
    return _running_total(finds, np.isfinite(finds["cost"]))


def _optimal_along(finds: Events, facts: Facts) -> Floats:
    counts = _running_total(finds, is_optimal(finds["cost"], finds["optimal_cost"]))
    return np.where(np.isnan(finds["optimal_cost"]), math.nan, counts)


def _gap_along(finds: Events, facts: Facts) -> Floats:
    is_void = np.isinf(finds["cost"])
    path_cost = _running_total(finds, np.where(is_void, 0, finds["cost"]))
    if is_void.any():  # the optimum moves with the prizes
        facts = {**facts, "optimal_cost": _running_total(finds, finds["optimal_cost"])}
    return gap_pct(_found_along(finds, facts), _optimal_along(finds, facts), path_cost, facts)


def _quality_along(finds: Events, facts: Facts) -> Floats:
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
