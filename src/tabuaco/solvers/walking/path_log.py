"""The paths that ants took to prizes since the last update, which deposits go by."""

import numpy as np

from tabuaco.solvers.walking.ledger import NO_PRIZE, PATH
from tabuaco.solvers.walking.marking import rarely
from tabuaco.solvers.walking.state import Budget, PathLog, WalkState, record_type, with_room
from tabuaco.solvers.walking.trail import rho_at

NO_LINK = -1
LINK = record_type(arc=np.int64, previous=np.int64)
LOG_COUNTS = record_type(links=np.int64, claims=np.int64, arrivals=np.int64)


def new_log(levels: int, *, notes_arrivals: bool) -> PathLog:
    """Make an empty log for a stack of so many levels."""
    return PathLog(
        counts=np.zeros(1, LOG_COUNTS),
        links=np.empty(256, LINK),
        link_at_level=np.zeros(levels, np.int64),
        claims=np.empty(64, PATH),
        arrivals=np.empty(0, PATH),
        order=np.empty(0, np.int64),
        notes_arrivals=notes_arrivals,
    )


def make_room(log: PathLog, budget: Budget) -> PathLog:
    """Return a log with room for all that one more sortie can add."""
    counts = log.counts[0]
    most_arrivals = budget.max_steps * log.notes_arrivals
    most_links = max(len(log.link_at_level), most_arrivals)
    return log._replace(
        links=with_room(log.links, counts["links"], most_links),
        claims=with_room(log.claims, counts["claims"], 1),
        arrivals=with_room(log.arrivals, counts["arrivals"], most_arrivals),
        order=with_room(log.order, counts["arrivals"], most_arrivals),
    )


def has_room(state: WalkState) -> bool:
    """Tell whether all that one more sortie can add is sure to fit."""
    log = state.log
    counts = log.counts[0]
    most_arrivals = state.budget.max_steps * log.notes_arrivals
    most_links = max(len(log.link_at_level), most_arrivals)
    return bool(
        counts.links + most_links <= len(log.links)
        and counts.claims < len(log.claims)
        and counts.arrivals + most_arrivals <= len(log.arrivals)
    )


def void_arrivals(log: PathLog, prize: int) -> None:
    """Forget the arrivals at a prize that has moved."""
    arrivals = log.arrivals[: log.counts["arrivals"][0]]
    standing = arrivals[arrivals["prize"] != prize]
    log.arrivals[: len(standing)] = standing
    log.counts["arrivals"] = len(standing)


def clear(state: WalkState) -> None:
    """Forget all paths."""
    counts = state.log.counts[0]
    counts.links = 0
    counts.claims = 0
    counts.arrivals = 0


def note_arrival(state: WalkState, arc: int) -> None:
    """Log the ant's path if `arc` has led it forward onto a prize, and a rule reads such paths."""
    if rarely(state.log.notes_arrivals and state.ledger.bar[state.node] != NO_PRIZE):
        came_forward = state.home == state.arcs.twin[arc]
        if came_forward:
            counts = state.log.counts[0]
            _describe_stack(state, state.log.arrivals[counts.arrivals])
            counts.arrivals += 1


def note_claim(state: WalkState) -> None:
    """Log the ant's path as a claim."""
    counts = state.log.counts[0]
    _describe_stack(state, state.log.claims[counts.claims])
    counts.claims += 1


def rank_arrivals(state: WalkState) -> None:
    """Put the arrivals in order, and give each its rank among those at the same prize."""
    log = state.log
    count = log.counts[0].arrivals
    _sort_arrivals(log, count)
    rank = 0
    for place in range(count):
        path = log.arrivals[log.order[place]]
        path.rank = rank
        path.is_worst = place == count - 1 or log.arrivals[log.order[place + 1]].prize != path.prize
        rank = 0 if path.is_worst else rank + 1


def _describe_stack(state: WalkState, path: np.record) -> None:
    """Fill a PATH record with the ant's path."""
    cost = state.stack.cost[state.level]
    best = state.ledger.best[state.node]
    rho = rho_at(state.attraction, state.progress)
    if cost > best:
        # A path that is not the best deposits less, in proportion to its quality.
        rho = 1 - (1 - rho) * best / cost
    path["prize"] = state.node
    path["lane"] = state.lane
    path["cost"] = cost
    path["length"] = state.level
    path["last"] = _link_stack(state)
    path["rho"] = rho
    path["rank"] = 0
    path["is_worst"] = False


def _link_stack(state: WalkState) -> int:
    """Make the links that the stack still lacks, and return its last one."""
    log = state.log
    counts = log.counts[0]
    previous = NO_LINK
    for level in range(state.level):
        arc = state.arcs.twin[state.stack.homeward[level + 1]]
        link = log.link_at_level[level]
        is_current = (
            link < counts.links
            and log.links[link].arc == arc
            and log.links[link].previous == previous
        )
        if not is_current:
            link = counts.links
            counts.links += 1
            log.links[link].arc = arc
            log.links[link].previous = previous
            log.link_at_level[level] = link
        previous = link
    return previous


def _sort_arrivals(log: PathLog, count: int) -> None:
    """Fill `order` by Shell's sort, since numpy's sorts allocate."""
    for place in range(count):
        log.order[place] = place
    gap = count
    while gap > 1:
        gap = (gap + 1) // 3
        for start in range(gap, count):
            moving = log.order[start]
            place = start
            while place >= gap and _precedes(log, moving, log.order[place - gap]):
                log.order[place] = log.order[place - gap]
                place -= gap
            log.order[place] = moving


def _precedes(log: PathLog, one: int, other: int) -> bool:
    """Compare two arrivals by prize, then by cost, and then by time."""
    first = log.arrivals[one]
    second = log.arrivals[other]
    if first.prize != second.prize:
        return bool(first.prize < second.prize)
    if first.cost != second.cost:
        return bool(first.cost < second.cost)
    return one < other
