"""The Python side of the tree search: it owns the arrays and resumes the kernel."""

import numpy as np

from tabuaco.arrays import Floats
from tabuaco.objectives.rules import UNLIMITED
from tabuaco.objectives.tree.problem import NO_ROOT, Tree, TreeProblem
from tabuaco.solvers.building.ant import new_ant
from tabuaco.solvers.building.draft import new_draft
from tabuaco.solvers.building.living_tree import new_tree, plant
from tabuaco.solvers.building.mending import ROUNDING
from tabuaco.solvers.building.scent import Scent
from tabuaco.solvers.building.sorties import COLONY, Colony, send_ants
from tabuaco.solvers.building.terrain import terrain_of
from tabuaco.solvers.chance import new_stream
from tabuaco.solvers.pheromone import ATTRACTION, REPULSION, Pheromone
from tabuaco.solvers.spanning import tree_of

# Compiled code is deaf to Ctrl-C and to the clock, so it hands back control after this much work.
SLICE = 500_000
k = np.array(
    [0.3, 1, 0.5, 0.3, 0.3, 12, 0.5, 0.5, 0.9, 30, 1, 3, 0.02, 0.3, 1, 8, 0, 1, 1, 0, 0, 0, 0, 0]
)


class TreeSearch:
    """A colony at work on one problem. The same calls give the same trees on any machine."""

    def __init__(
        self,
        problem: TreeProblem,
        seed: int,
        *,
        guide: Floats | None = None,
        start: Tree | None = None,
        attraction: Pheromone | None = ATTRACTION,
        repulsion: Pheromone | None = REPULSION,
        local_search: bool = True,
        ants: int = 1,
    ) -> None:
        self._problem = problem
        self._terrain, self._arc_order = terrain, _ = terrain_of(problem)
        self._draft = new_draft(terrain)
        stream = new_stream(seed)
        richest = np.array([terrain.prizes.argmax()])
        starts = np.flatnonzero(terrain.prizes)
        if problem.root != NO_ROOT:
            starts = richest = np.array([problem.root])
        self._colony = Colony(
            state=np.zeros(1, COLONY),
            trees=(new_tree(terrain), new_tree(terrain)),
            scent=Scent(
                np.zeros(len(problem.costs)),
                np.zeros(len(problem.prizes)),
                terrain.arcs["cost"].copy(),
            ),
            builder=new_ant(terrain, stream),
            mender=new_ant(terrain, stream),
            starts=(starts if len(starts) else richest).astype(np.uint32),
            k=k,
        )
        self._state = state = self._colony.state[0]
        state["ants"], state["local_search"] = ants, local_search
        self._pheromones = {"attraction": attraction, "repulsion": repulsion}
        self.scent = self._colony.scent
        self.slice = max(SLICE, len(terrain.arcs))
        self.pace(0.0)
        if guide is not None:
            self.follow(guide)
        self.best = start or tree_of(problem, richest, richest[:0])
        plant(terrain, self._colony.trees[0], self.best)
        state["value"] = state["best"] = self.best.value

    @property
    def work(self) -> int:
        """About how many arcs it has looked at."""
        return int(self._draft.state[0]["work"])

    @property
    def sorties(self) -> int:
        """How many have begun."""
        return int(self._state["sorties"])

    @property
    def sorties_done(self) -> int:
        return self.sorties - int(self._state["under_way"])

    def follow(self, guide: Floats) -> None:
        """From now on the ants blend these costs, by arc of the problem, with the true ones."""
        self.scent.guide[:] = guide[self._arc_order]

    def pace(self, progress: float) -> None:
        """Set each rho for the share `progress` of the budget."""
        for name, pheromone in self._pheromones.items():
            self._state[f"{name}_rho"] = _rho_at(pheromone, progress) if pheromone else 1
            self._state[f"{name}_keep"] = pheromone.keep if pheromone else 1

    def advance(self, work: int) -> None:
        """Do about this much more work. An ant that has set out always finishes its tree."""
        until = self.work + work
        while self.work < until:
            self.resume(UNLIMITED, min(self.slice, until - self.work))

    def resume(self, last_sortie: int, work: int) -> None:
        """One call of the kernel: it also ends with that sortie, or when `best` has improved."""
        state = self._state
        send_ants(self._terrain, self._colony, self._draft, last_sortie, self.work + work)
        if state["value"] < state["best"] * (1 - ROUNDING):
            leader = self._colony.trees[state["leader"]]
            nodes, edges = np.flatnonzero(leader.holds), np.flatnonzero(leader.uses)
            self.best, state["best"] = tree_of(self._problem, nodes, edges), state["value"]


def _rho_at(pheromone: Pheromone, progress: float) -> float:
    if pheromone.schedule == "geometric":
        return float(pheromone.start * (pheromone.end / pheromone.start) ** progress)
    return pheromone.start + (pheromone.end - pheromone.start) * progress
