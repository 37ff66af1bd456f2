"""The one loop that runs every walking colony. `solver` has the rules: see `WalkingColony`."""

from typing import Any

from tabuaco.solvers.walking import ledger, path_log, stack
from tabuaco.solvers.walking.marking import rarely
from tabuaco.solvers.walking.state import NO_ARC, WalkState
from tabuaco.solvers.walking.views import Ant, Colony, Edge


def send_ants(solver: Any, state: WalkState, pause: int) -> bool:
    """Send ants until the trial is over (True), or until sortie `pause` or a full buffer."""
    tally = state.ledger.tally[0]
    while not ledger.is_over(state):
        if tally.sorties == pause or not (ledger.has_room(state) and path_log.has_room(state)):
            return False
        sortie(solver, state)
        ends_iteration = tally.sorties % state.budget.ants == 0
        if ends_iteration or (solver._updates_at_end and ledger.is_over(state)):
            solver._end_iteration(Colony(state))
    return True


def sortie(solver: Any, state: WalkState) -> None:
    """Walk one ant until it claims a prize, runs out of moves, or cannot leave its nest."""
    ant = Ant(state)
    moves = ledger.begin_sortie(state)
    while state.age < moves:
        arc = solver._next_arc(state)
        if rarely(arc == NO_ARC):
            break
        stack.cross(state, arc)
        solver.step(ant, Edge(state, state.lane, arc))
        path_log.note_arrival(state, arc)
        if rarely(solver._cost_of_claim(state) < state.ledger.bar[state.node]):
            path_log.note_claim(state)
            solver._record_claim(state)
            break
        if solver._repels and solver.is_dead_end(ant):
            solver.mark(ant)
    stack.go_home(state)
