"""What an ant would do at each node that ants have visited, if it set out from there now."""

from typing import Any

from tabuaco.kernels.arrays import Floats
from tabuaco.kernels.compiling import unsigned
from tabuaco.solvers.walking.choice import weigh_exits
from tabuaco.solvers.walking.ledger import share_spent
from tabuaco.solvers.walking.roulette import degree
from tabuaco.solvers.walking.state import WalkState
from tabuaco.solvers.walking.trail import rho_at
from tabuaco.solvers.walking.views import Ant

SAMPLED_CHOICES = 256


def survey(solver: Any, state: WalkState, odds: Floats) -> None:
    """Fill in, by lane and arc, the odds of each exit of the visited nodes that offer a choice.

    The odds are the weights. A user's `choose` may do anything with those, so it is sampled.
    """
    state.progress = min(share_spent(state), 1.0)
    state.repulsion_rho = rho_at(state.repulsion, state.progress)
    visits = state.stack.visits
    for lane in range(visits.shape[0]):
        state.lane = unsigned(lane)
        for node in range(visits.shape[1]):
            state.node = unsigned(node)
            if visits[lane, node] > 0 and degree(state) > 1:
                _survey_node(solver, state, odds)


def _survey_node(solver: Any, state: WalkState, odds: Floats) -> None:
    weigh_exits(solver, state)
    if solver._has_own_choice and state.total_weight > 0:
        for _ in range(SAMPLED_CHOICES):
            odds[state.lane, solver.choose(Ant(state))._arc] += 1
    else:
        first = state.arcs.first[state.node]
        for place in range(degree(state)):
            odds[state.lane, unsigned(first + place)] = state.weights[place]
