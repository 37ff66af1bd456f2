"""The Python side of the tree search: it owns the arrays and resumes the kernel."""

import numpy as np

from tabuaco.arrays import Floats
from tabuaco.objectives.rules import UNLIMITED
from tabuaco.objectives.tree.problem import NO_ROOT, TreeProblem, tree_of
from tabuaco.solvers.building.ant import new_ant
from tabuaco.solvers.building.change import new_change
from tabuaco.solvers.building.living_tree import new_tree
from tabuaco.solvers.building.local_search import HORIZON
from tabuaco.solvers.building.scent import Scent
from tabuaco.solvers.building.sorties import COLONY, Colony, send_ants
from tabuaco.solvers.building.terrain import terrain_of
from tabuaco.solvers.chance import new_stream
from tabuaco.solvers.pheromone import ATTRACTION, REPULSION, Pheromone

# Compiled code is deaf to Ctrl-C and to the clock, so it hands back control after this much work.
SLICE = 500_000


class TreeSearch:
    """A colony at work on one problem. The same calls give the same trees on any machine.

    Until an ant has done better, `best` is the root or the richest node alone.
    """

    def __init__(
        self,
        problem: TreeProblem,
        seed: int,
        *,
        attraction: Pheromone | None = ATTRACTION,
        repulsion: Pheromone | None = REPULSION,
        local_search: bool = True,
        ants: int = 1,
    ) -> None:
        terrain, self._arc_order = terrain_of(problem)
        self._problem, self._terrain, self._change = problem, terrain, new_change(terrain)
        self._pheromones = {"attraction": attraction, "repulsion": repulsion}
        self.scent = Scent(np.zeros(len(problem.costs)), np.zeros(len(problem.prizes)))
        self.slice = max(SLICE, len(terrain.arcs))  # each pause looks at the whole tree

        rooted, stream = problem.root != NO_ROOT, new_stream(seed)
        lone = np.array([problem.root if rooted else problem.prizes.argmax()])
        starts = lone if rooted else np.union1d(lone, np.flatnonzero(problem.prizes))
        self._colony = Colony(
            state=np.zeros(1, COLONY),
            trees=(new_tree(terrain, lone[0]), new_tree(terrain, lone[0])),
            scent=self.scent,
            builder=new_ant(terrain, stream),
            mender=new_ant(terrain, stream, HORIZON),
            starts=np.tile(starts, 2).astype(np.uint32),
        )
        self.best = tree_of(problem, lone, lone[:0])
        self._state = state = self._colony.state[0]
        state["ants"], state["local_search"] = ants, local_search
        state["value"] = state["best"] = self.best.value
        self.pace(0.0)

    @property
    def work(self) -> int:
        """About how many arcs it has looked at."""
        return int(self._change.state[0]["work"])

    @property
    def sorties(self) -> int:
        """How many have begun."""
        return int(self._state["sorties"])

    @property
    def sorties_done(self) -> int:
        return self.sorties - int(self._state["under_way"])

    def follow(self, guide: Floats) -> None:
        """From now on, blend these costs with the true ones: by arc, directed away from the root.

        The local search grows paths in either direction, so it takes the lower of an edge's two.
        Without a root, half of the ants set out from where the guide is low.
        """
        colony, arcs = self._colony, self._terrain.arcs
        colony.builder.guide[:] = outward = guide[self._arc_order]
        colony.mender.guide[:] = np.minimum(outward, outward[arcs["twin"]])
        favoured = arcs["tail"][outward < arcs["cost"] / 2]
        if self._problem.root == NO_ROOT and len(favoured):
            half = len(colony.starts) // 2
            colony.starts[half:] = favoured[np.arange(half) * len(favoured) // half]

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
        if send_ants(self._terrain, self._colony, self._change, last_sortie, self.work + work):
            leader = self._colony.trees[state["leader"]]
            nodes, edges = np.flatnonzero(leader.holds), np.flatnonzero(leader.uses)
            self.best, state["best"] = tree_of(self._problem, nodes, edges), state["value"]


def _rho_at(pheromone: Pheromone, progress: float) -> float:
    if pheromone.schedule == "geometric":
        return float(pheromone.start * (pheromone.end / pheromone.start) ** progress)
    return pheromone.start + (pheromone.end - pheromone.start) * progress
