"""The trial's random draws, and the drawing of one exit of the ant's node."""

from tabuaco.kernels import random_stream
from tabuaco.kernels.compiling import unsigned
from tabuaco.solvers.walking.state import WalkState


def uniform(state: WalkState) -> float:
    """Return the trial's next draw from [0, 1).

    Each draw is worked out one call ahead. The processor then does that while it waits for other
    results, and not at the moment when the ant's choice waits for the draw.
    """
    draw = state.next_draw[0]
    state.next_draw[0] = random_stream.uniform(state.stream)
    return float(draw)


def degree(state: WalkState) -> int:
    """Count the exits of the ant's node."""
    return unsigned(state.arcs.first[state.node + 1] - state.arcs.first[state.node])


def draw_in_proportion(state: WalkState) -> int:
    """Return the arc on which one uniform draw falls. One of weight 0 has no width to fall on."""
    point = uniform(state) * state.total_weight
    running = 0.0
    passed = 0
    # Counting beats a search, because there is no branch to mispredict.
    for place in range(degree(state) - 1):
        running += state.weights[place]
        passed += running <= point
    return unsigned(state.arcs.first[state.node] + passed)


def draw_among_heavy(state: WalkState, least: float) -> int:
    """Draw in proportion among the arcs that weigh at least so much, or among the heaviest."""
    threshold = least if least < state.heaviest_weight else state.heaviest_weight
    total = 0.0
    for place in range(degree(state)):
        total += state.weights[place] * (state.weights[place] >= threshold)
    point = uniform(state) * total
    running = 0.0
    passed = 0
    for place in range(degree(state) - 1):
        running += state.weights[place] * (state.weights[place] >= threshold)
        passed += running <= point
    return unsigned(state.arcs.first[state.node] + passed)
