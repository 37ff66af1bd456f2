"""From the rules `weight` and `choose` to the arc that an ant takes next."""

from typing import Any

import numpy as np

from tabuaco.kernels.compiling import unsigned
from tabuaco.solvers.walking.roulette import degree, uniform
from tabuaco.solvers.walking.stack import openness
from tabuaco.solvers.walking.state import NO_ARC, RuleError, WalkState
from tabuaco.solvers.walking.views import Ant, Edge

HUB_DEGREE = 256


def weigh_and_choose(solver: Any, state: WalkState) -> int:
    """Return the chosen arc. An ant without a choice steps back, which at the nest is NO_ARC."""
    weigh_exits(solver, state)
    if state.total_weight == 0:
        return state.home
    arc: int = solver.choose(Ant(state))._arc
    # A step onto the stack would make a loop, and could overrun the stack's arrays.
    if solver._has_own_rules and arc != state.home and openness(state, arc) == 0:
        raise RuleError("the rule choose took an edge that the walk has closed")
    return arc


def weigh_exits(solver: Any, state: WalkState) -> None:
    """Fill in the weights of the exits of the ant's node, and their sum."""
    solver._look_around(state)
    first = state.arcs.first[state.node]
    total = 0.0
    lightest = 0.0
    heaviest = 0.0
    arc = first
    # LLVM would unroll a counted loop, at a loss on so few arcs.
    while state.arcs.tail[arc] == state.node:
        weight = solver.weight(Edge(state, state.lane, arc))
        lightest = min(lightest, weight)
        weight *= openness(state, arc)
        total += weight
        heaviest = max(heaviest, weight)
        state.weights[unsigned(arc - first)] = weight
        arc = unsigned(arc + 1)
    if solver._has_own_rules and not (lightest >= 0 and total < np.inf):
        raise RuleError("the rule weight gave a weight that is negative or not finite")
    state.total_weight = total
    state.heaviest_weight = heaviest
    state.is_weighed = True


def sample_at_hub(solver: Any, state: WalkState) -> int:
    """Try to choose in proportion to the weights by rejection sampling, or return NO_ARC.

    Each exit has the same chance as in the roulette, provided that no weight is above 1. The
    paper's weight keeps to that, so few exits need weighing. A user's must be looked at first.
    """
    if solver._has_own_weight:
        weigh_exits(solver, state)
        if state.heaviest_weight > 1:
            return unsigned(NO_ARC)
    exits = degree(state)
    for _ in range(exits):
        place = unsigned(uniform(state) * exits)
        arc = unsigned(state.arcs.first[state.node] + place)
        draw = uniform(state)
        if solver._has_own_weight:
            weight = state.weights[place]
        else:
            weight = solver.weight(Edge(state, state.lane, arc)) * openness(state, arc)
        if draw < weight:
            return arc
    return unsigned(NO_ARC)
