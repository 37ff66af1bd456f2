"""The Python side of the tree search: it owns the arrays and resumes the kernel."""

import numpy as np

from tabuaco.arrays import Floats
from tabuaco.objectives.rules import UNLIMITED
from tabuaco.objectives.tree.problem import NO_ROOT, Tree, TreeProblem
from tabuaco.solvers.building.ant import new_ant
from tabuaco.solvers.building.draft import new_draft
from tabuaco.solvers.building.living_tree import link_used_edges, new_tree
from tabuaco.solvers.building.scent import Scent
from tabuaco.solvers.building.sorties import COLONY, Colony, send_ants
from tabuaco.solvers.building.terrain import terrain_of
from tabuaco.solvers.chance import new_stream
from tabuaco.solvers.pheromone import ATTRACTION, REPULSION, Pheromone
from tabuaco.solvers.spanning import tree_of

K = np.array(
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
            K=K,
        )
        self._state = state = self._colony.state[0]
        state["ants"], state["local_search"] = ants, local_search
        for name, pheromone in (("attraction", attraction), ("repulsion", repulsion)):
            state[f"{name}_rho"] = pheromone.start if pheromone else 1
            state[f"{name}_keep"] = pheromone.keep if pheromone else 1
        if guide is not None:
            self._colony.scent.guide[:] = guide[self._arc_order]
        self.best = start or tree_of(problem, richest, richest[:0])
        leader = self._colony.trees[0]
        leader.holds[self.best.nodes] = leader.uses[self.best.edges] = True
        leader.handle[0] = self.best.nodes[0]
        link_used_edges(terrain, leader)
        state["value"] = state["best"] = self.best.value

    @property
    def work(self) -> int:
        return int(self._draft.state[0]["work"])

    @property
    def sorties(self) -> int:
        return int(self._state["sorties"])

    def advance(self, work: int) -> None:
        """Look at about `work` more arcs. A tree that an ant has begun is always finished."""
        until = self.work + work
        while self.work < until:
            self.step(UNLIMITED, until)

    def step(self, sorties: int, work: int) -> None:
        state = self._state
        send_ants(self._terrain, self._colony, self._draft, sorties, work)
        if state["value"] < state["best"]:
            leader = self._colony.trees[state["leader"]]
            self.best = tree_of(
                self._problem, np.flatnonzero(leader.holds), np.flatnonzero(leader.uses)
            )
            state["best"] = state["value"]
