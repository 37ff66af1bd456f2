"""All that a trial of walking ants holds. The modules beside this one make and change its parts.

Each nest has a *lane*: a row of its own in the arrays of pheromone.
"""

from typing import NamedTuple

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.kernels.arcs import Arcs
from tabuaco.kernels.arrays import AnyArray, Flags, Floats, Indices, Ints
from tabuaco.kernels.compiling import unsigned
from tabuaco.kernels.random_stream import Stream
from tabuaco.solvers.walking.marking import shared

NO_ARC = 2**32 - 1


class RuleError(TabuacoError):
    """A rule cannot be compiled, or has done what no rule may do."""


def record_type(**fields: type) -> np.dtype[np.void]:
    """Make a type of record whose fields are attributes, both in Python and in compiled code."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def with_room(array: AnyArray, used: int, needed: int) -> AnyArray:
    """Return the array, or a larger copy of it if `needed` more entries would not fit."""
    if used + needed <= len(array):
        return array
    larger = np.empty(2 * (used + needed), array.dtype)
    larger[:used] = array[:used]
    return larger


class Budget(NamedTuple):
    """The rules of the trial, as plain numbers."""

    sorties: int
    max_steps: int
    total_steps: int
    paced_by_steps: bool
    ants: int
    until_solved: bool
    stop_at_optimum: bool
    longest_find: int  # the most edges that a claimed path can have


class Ledger(NamedTuple):
    """What the trial has spent and found."""

    tally: AnyArray  # one TALLY record
    nests: Ints
    bar: Floats  # by node: an ant whose path is cheaper than this claims the prize
    best: Floats  # by node: the cost of its best path
    optimal: Floats  # by node
    finds: AnyArray  # FIND records
    path_arcs: Indices  # the finds' paths, one after another, each from its nest
    best_paths: AnyArray  # a PATH record for each located prize that lies away from the nests
    best_place: Ints  # by node: the place of its record in `best_paths`, or -1


class Stack(NamedTuple):
    """The ant's loop-free path home. Level 0 is the nest."""

    homeward: Indices  # by level: the arc that leads one level back
    cost: Floats  # by level: the cost of the path from the nest
    is_open: Floats  # by node: 1 if the ant may step forward onto it, else 0
    route: Indices  # the arcs crossed in this sortie
    visits: Ints  # by lane and node: how often ants chose an edge there; empty unless watched
    reopens: bool  # whether a node that leaves the stack may be entered again
    homeward_shares: Floats  # of its weight that an edge regains, by whether it is homeward


class Trail(NamedTuple):
    """Attraction or repulsion. An arc has `stored[lane, arc] * scale`, and its twin minus that."""

    stored: Floats
    header: AnyArray  # one TRAIL_HEADER record
    deterring: Ints  # by lane and node: how many of its arcs have a negative value
    laid: Flags  # by edge: whether any lane ever got a deposit
    is_listed: Flags  # by lane and edge
    listing: Ints  # (lane, edge) of the values that are not yet zero again


class Tau(NamedTuple):
    """The pheromone of the textbooks. An arc has max(`stored[lane, arc] * scale[0]`, `least`)."""

    stored: Floats
    scale: Floats
    least: float


class Visibility(NamedTuple):
    """How much an arc's cost speaks for it."""

    by_arc: Floats  # in proportion to (1 / cost) ** beta among the arcs of one node
    costs: Floats  # by arc, with none at 0
    is_wide: Flags  # by node: whether its values would underflow; empty if no node's would
    beta: float


class PathLog(NamedTuple):
    """The paths that ants took to prizes since the last update.

    A path is a chain of links from its prize back to the nest. Paths share the links that they
    have in common, so a sortie never needs more links than it makes moves.
    """

    counts: AnyArray  # one LOG_COUNTS record
    links: AnyArray  # LINK records
    link_at_level: Ints  # by level of the stack: the link that was last made for it
    claims: AnyArray  # PATH records
    arrivals: AnyArray  # PATH records; empty unless a rule reads them
    order: Ints  # the places of the arrivals, by prize and then by cost
    notes_arrivals: bool


class TrialArrays(NamedTuple):
    """What lasts from one call of the loop to the next. These are the first fields of WalkState."""

    arcs: Arcs
    budget: Budget
    ledger: Ledger
    stack: Stack
    attraction: Trail
    repulsion: Trail
    tau: Tau
    visibility: Visibility
    log: PathLog
    stream: Stream
    next_draw: Floats  # one number, which the stream has given and no ant has used yet
    weights: Floats  # by exit of the ant's node


@shared
class WalkState:
    """The trial's arrays, and the sortie that is under way."""

    arcs: Arcs
    budget: Budget
    ledger: Ledger
    stack: Stack
    attraction: Trail
    repulsion: Trail
    tau: Tau
    visibility: Visibility
    log: PathLog
    stream: Stream
    next_draw: Floats
    weights: Floats

    nest: int = unsigned(0)
    lane: int = unsigned(0)
    node: int = unsigned(0)
    level: int = unsigned(0)
    home: int = unsigned(NO_ARC)  # the arc that leads one level back
    age: int = 0  # the moves that the ant has made
    progress: float = 0.0  # the share of the budget that was spent when the ant set out
    repulsion_rho: float = 0.0
    total_weight: float = 0.0  # of the exits of the ant's node
    heaviest_weight: float = 0.0
    is_weighed: bool = False  # whether `weights` are those of the ant's node
