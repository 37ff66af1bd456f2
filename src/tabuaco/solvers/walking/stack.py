"""The ant's way home, and the walk: which edges are open to it.

In the paper's walk, "stack", an ant may go home at any time, at half the edge's weight, and may
enter again a node that it has backed out of. In the textbooks' walk, "tour", it enters no node
twice, and steps back only when it is stuck.
"""

import numpy as np

from tabuaco.kernels.compiling import unsigned
from tabuaco.solvers.walking.ledger import record_find
from tabuaco.solvers.walking.state import NO_ARC, Stack, WalkState

WALKS = ("stack", "tour")
HOMEWARD_SHARE = 0.5


def new_stack(walk: str, node_count: int, max_steps: int, watched_lanes: int) -> Stack:
    """Make the stack of an ant that is at its nest."""
    levels = min(max_steps, node_count) + 2
    return Stack(
        homeward=np.full(levels, NO_ARC, np.uint32),
        cost=np.zeros(levels),
        is_open=np.ones(node_count),
        route=np.empty(max_steps, np.uint32),
        visits=np.zeros((watched_lanes, node_count), np.int64),
        reopens=walk == "stack",
        homeward_shares=np.array([0.0, HOMEWARD_SHARE if walk == "stack" else 0.0]),
    )


def openness(state: WalkState, arc: int) -> float:
    """Return the share of its weight that the walk leaves to an exit of the ant's node."""
    # The homeward arc leads to a closed node. A table spares the processor a branch to mispredict.
    is_open = state.stack.is_open[state.arcs.head[arc]]
    return float(is_open + state.stack.homeward_shares[unsigned(arc == state.home)])


def cross(state: WalkState, arc: int) -> None:
    """Move the ant along an arc. The homeward one pops the stack, and any other pushes."""
    stack = state.stack
    level = state.level
    goes_back = arc == state.home
    # There is no branch here, since none could be predicted. On the way back, the writes to the
    # next level land above the stack and do no harm.
    stack.is_open[state.node] = goes_back & stack.reopens
    stack.homeward[level + 1] = state.arcs.twin[arc]
    stack.cost[level + 1] = stack.cost[level] + state.arcs.cost[arc]
    stack.route[unsigned(state.age)] = arc
    state.level = unsigned(level + 1 - 2 * goes_back)
    state.home = stack.homeward[state.level]
    state.node = state.arcs.head[arc]
    state.age += 1
    state.is_weighed = False


def go_home(state: WalkState) -> None:
    """End the sortie: count its moves, and open all nodes for the next ant."""
    stack = state.stack
    tally = state.ledger.tally[0]
    tally.steps += state.age
    tally.last_moves = state.age
    state.is_weighed = False
    if stack.reopens:
        stack.is_open[state.node] = 1
        for level in range(1, state.level + 1):
            stack.is_open[state.arcs.head[stack.homeward[level]]] = 1
    else:
        for move in range(state.age):
            stack.is_open[state.arcs.tail[stack.route[move]]] = 1
    if len(stack.visits):
        for move in range(state.age):
            stack.visits[state.lane, state.arcs.tail[stack.route[move]]] += 1


def record_path(state: WalkState) -> None:
    """Enter the stack in the ledger, if it is the best path so far to the ant's node."""
    ledger = state.ledger
    cost = state.stack.cost[state.level]
    if cost < ledger.best[state.node]:
        start = ledger.tally[0].path_arcs
        for level in range(state.level):
            ledger.path_arcs[start + level] = state.arcs.twin[state.stack.homeward[level + 1]]
        record_find(state, state.nest, cost, state.level)
