"""The Python side of the tree-building colony: it owns the arrays and resumes the kernel."""

import sys

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.kernels.random_stream import new_stream
from tabuaco.steiner.heuristics.ant import new_ant
from tabuaco.steiner.heuristics.change import new_change
from tabuaco.steiner.heuristics.dynamic_tree import new_tree
from tabuaco.steiner.heuristics.graph import sorted_graph
from tabuaco.steiner.heuristics.local_search import HORIZON
from tabuaco.steiner.heuristics.pheromone import (
    ATTRACTION_WEIGHT,
    REPULSION_WEIGHT,
    PheromoneTrails,
)
from tabuaco.steiner.heuristics.sorties import COLONY, ColonyArrays, adopt, send_ants
from tabuaco.steiner.problem import NO_ROOT, Tree, TreeProblem, tree_of

# Compiled code is deaf to Ctrl-C and to the clock, so it hands back control after this much work.
SLICE = 500_000


class TreeColony:
    """A colony at work on one problem. The same calls give the same trees on any machine.

    Until an ant has done better, `best` is the root or the richest node alone.
    """

    def __init__(
        self,
        problem: TreeProblem,
        seed: int,
        *,
        local_search: bool = True,
        ants: int = 1,
        attraction_weight: float = ATTRACTION_WEIGHT,
        repulsion_weight: float = REPULSION_WEIGHT,
    ) -> None:
        graph, self._arc_order = sorted_graph(problem)
        self._problem, self._graph, self._change = problem, graph, new_change(graph)
        on_edges, on_nodes = np.zeros(len(problem.costs)), np.zeros(len(problem.prizes))
        self.trails = PheromoneTrails(on_edges, on_nodes, attraction_weight, repulsion_weight)
        self.slice = max(SLICE, len(graph.arcs))  # each pause looks at the whole tree

        rooted, stream = problem.root != NO_ROOT, new_stream(seed)
        lone = np.array([problem.lone_node])
        starts = lone if rooted else np.union1d(lone, np.flatnonzero(problem.prizes))
        self._colony = ColonyArrays(
            state=np.zeros(1, COLONY),
            trees=(new_tree(graph, lone[0]), new_tree(graph, lone[0])),
            trails=self.trails,
            builder=new_ant(graph, stream),
            repairer=new_ant(graph, stream, HORIZON),
            starts=np.tile(starts, 2).astype(np.uint32),
        )
        self.best = tree_of(problem, lone, lone[:0])
        self._state = state = self._colony.state[0]
        state["ants"], state["local_search"] = ants, local_search
        state["value"] = state["best"] = self.best.value
        self.set_pheromone("attraction", rho=0.9, keep=0.99)
        self.set_pheromone("repulsion", rho=0.9, keep=1.0)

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
        colony, arcs = self._colony, self._graph.arcs
        colony.builder.guide[:] = outward = guide[self._arc_order]
        colony.repairer.guide[:] = np.minimum(outward, outward[arcs["twin"]])
        favoured = arcs["tail"][outward < arcs["cost"] / 2]
        if self._problem.root == NO_ROOT and len(favoured):
            half = len(colony.starts) // 2
            colony.starts[half:] = favoured[np.arange(half) * len(favoured) // half]

    def set_pheromone(self, name: str, rho: float, keep: float) -> None:
        """A rho of 1 lays none."""
        self._state[f"{name}_rho"], self._state[f"{name}_keep"] = rho, keep

    def adopt(self, tree: Tree, work: int) -> None:
        """Make this pruned tree `best`. The local search will spend that much work on it."""
        adopt(self._graph, self._colony, np.array(tree.nodes), np.array(tree.edges))
        self.best, self._state["polish_until"] = tree, self.work + work

    def anneal(self, temperature: float, work: int) -> None:
        """Only search locally from now on, and accept losses of about this size. Needs a tree."""
        self._change.state["temperature"], self._state["polish_until"] = temperature, sys.maxsize
        self._state["under_way"] = True
        self.advance(work)

    def advance(self, work: int) -> None:
        """Do about this much more work. An ant that has set out always finishes its tree."""
        until = self.work + work
        while self.work < until:
            self.resume(sys.maxsize, min(self.slice, until - self.work))

    def resume(self, last_sortie: int, work: int) -> None:
        """One call of the kernel: it also ends with that sortie, or when `best` has improved."""
        state = self._state
        if send_ants(self._graph, self._colony, self._change, last_sortie, self.work + work):
            restart_best = self._colony.trees[state["restart_best"]]
            nodes, edges = np.flatnonzero(restart_best.holds), np.flatnonzero(restart_best.uses)
            self.best, state["best"] = tree_of(self._problem, nodes, edges), state["value"]
