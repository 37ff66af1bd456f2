"""The rules of a walking colony. A solver overrides those in which it differs."""

from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from tabuaco.errors import one_of
from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.protocol import LATER
from tabuaco.solvers.walking import path_log, stack, trail
from tabuaco.solvers.walking.choice import weigh_and_choose
from tabuaco.solvers.walking.compiler.inheritance import remember_super_calls
from tabuaco.solvers.walking.driver import WalkingTrial
from tabuaco.solvers.walking.name_clashes import built_in_of, keep_own_names, setting
from tabuaco.solvers.walking.needs import Needs
from tabuaco.solvers.walking.state import TrialArrays, WalkState
from tabuaco.solvers.walking.views import Ant, Colony, Edge

# This stands in for a pheromone that a colony lacks, so that colonies with and without it share
# one kernel.
ABSENT = Pheromone()


@dataclass(frozen=True, kw_only=True)
class WalkingColony:
    """Ants that walk from a nest to the prizes, by eight rules.

    A rule is a method in plain Python, which runs compiled. docs/colonies/rules.md describes what
    the `edge`, the `ant` and the `colony` that it gets can do.
    """

    # This is part of a trial's identity. Raise it with any change to the moves that a seed gives.
    version: ClassVar[str] = "1"
    walk: str = field(default="stack", metadata=LATER)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        keep_own_names(cls)
        remember_super_calls(cls)

    def __post_init__(self) -> None:
        one_of("walk", setting(self, "walk"), stack.WALKS)

    def solve(self, puzzle: Puzzle, rules: Rules, seed: int) -> Solution:
        """Run one trial, unchecked: see `Solver.solve`."""
        return WalkingTrial(self, puzzle, rules, seed).finish()

    # These rules apply at each step, in this order.

    def weight(self, edge: Edge) -> float:
        """Return how much an edge draws the ant: a finite number, 0 or more."""
        return 1.0

    def choose(self, ant: Ant) -> Edge:
        """Return the edge that the ant takes. At least one has a weight above 0."""
        return ant.draw_edge()

    def step(self, ant: Ant, edge: Edge) -> None:
        """Leave something behind, now that the ant has crossed the edge."""

    def is_dead_end(self, ant: Ant) -> bool:
        """Tell whether all ways onward deter. Neither the nest nor a prize is a dead end."""
        return ant.is_deterred and not ant.is_at_nest and not ant.is_at_prize

    def mark(self, ant: Ant) -> None:
        """Set r <- rho * r + (1 - rho) * target on all edges: +1 homeward, and -1 on the others."""
        for edge in ant.edges:
            edge.lay_repulsion(ant.repulsion_rho, 1.0 if edge.is_homeward else -1.0)

    # These rules apply at each update, between sorties.

    def deposit(self, colony: Colony) -> None:
        """Reward the paths that ants have found."""

    def evaporate(self, colony: Colony) -> None:
        """Weaken the pheromone."""

    def restart(self, colony: Colony) -> None:
        """Reset the pheromone, if the search has stalled."""

    # The loop also calls these methods. They differ between families of colonies, and are no rules:
    # a user's class cannot override them.

    def _next_arc(self, state: WalkState) -> int:
        """Return the arc that the ant takes, or NO_ARC if it cannot leave its nest."""
        return weigh_and_choose(self, state)

    def _look_around(self, state: WalkState) -> None:
        """Work out what the weights at the ant's node have in common."""

    def _cost_of_claim(self, state: WalkState) -> float:
        """Return the cost at which the ant could claim a prize on its node."""
        return float(state.stack.cost[state.level])

    def _record_claim(self, state: WalkState) -> None:
        """Enter the path of a claim in the ledger."""
        stack.record_path(state)

    def _end_iteration(self, colony: Colony) -> None:
        """Apply the rules of an update."""
        self.deposit(colony)
        self.evaporate(colony)
        self.restart(colony)
        path_log.clear(colony._state)

    # Python calls these methods before a trial.

    def _needs(self) -> Needs:
        """Say what the built-in rules need of a trial."""
        return Needs()

    def _settings(self, puzzle: Puzzle) -> dict[str, Any]:
        """Return what the built-in rules read from `self`."""
        declared = fields(built_in_of(type(self)))
        settings = {each.name: setting(self, each.name) for each in declared}
        for name in ("attraction", "repulsion"):
            settings[name] = getattr(self, name, None) if self._lays(name) else ABSENT
        return settings | {"_attracts": self._lays("attraction")}

    def _attraction_shown(self, arrays: TrialArrays) -> Floats:
        """Return what a trial reports as attraction, by lane and edge."""
        return trail.edge_values(arrays.attraction, arrays.arcs)

    def _lays(self, pheromone: str) -> bool:
        """Tell whether the colony has settings for "attraction", or for "repulsion"."""
        return isinstance(getattr(self, pheromone, None), Pheromone)
