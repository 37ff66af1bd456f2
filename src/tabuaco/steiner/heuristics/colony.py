"""The Python side of the tree-building colony: it owns the arrays and resumes the kernel."""

import sys

import numpy as np

from tabuaco.kernels.arrays import Floats, Indices
from tabuaco.kernels.random_stream import new_stream
from tabuaco.steiner.heuristics.ant import new_ant
from tabuaco.steiner.heuristics.change import new_change
from tabuaco.steiner.heuristics.construction import work_of_pass
from tabuaco.steiner.heuristics.dynamic_tree import new_tree
from tabuaco.steiner.heuristics.graph import sorted_graph
from tabuaco.steiner.heuristics.local_search import MOVE_HORIZON
from tabuaco.steiner.heuristics.pheromone import (
    ATTRACTION_WEIGHT,
    REPULSION_WEIGHT,
    PheromoneTrails,
)
from tabuaco.steiner.heuristics.sorties import COLONY_STATE, ColonyArrays, adopt, send_ants
from tabuaco.steiner.problem import NO_ROOT, Tree, TreeProblem, tree_of

# Compiled code notices neither Ctrl-C nor the clock, so it hands back control after this much work.
_LEAST_SLICE = 500_000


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
        exact_wave_work: int = 50_000_000,
        exact_wave_passes: int = 40,
    ) -> None:
        graph, self._arc_order = sorted_graph(problem)
        self._problem = problem
        self._graph = graph
        self._change = new_change(graph)
        # Each pause looks at the whole tree, so a slice is longer on a large graph.
        self.slice = max(_LEAST_SLICE, len(graph.arcs))
        self.trails = PheromoneTrails(
            attraction=np.zeros(len(problem.costs)),
            repulsion=np.zeros(len(problem.prizes)),
            attraction_weight=attraction_weight,
            repulsion_weight=repulsion_weight,
        )
        lone_node = problem.lone_node
        self.best = tree_of(problem, np.array([lone_node]), np.zeros(0, np.int64))

        stream = new_stream(seed)
        exact_work = exact_wave_work + exact_wave_passes * work_of_pass(graph)
        self._colony = ColonyArrays(
            state=np.zeros(1, COLONY_STATE),
            trees=(new_tree(graph, lone_node), new_tree(graph, lone_node)),
            trails=self.trails,
            builder=new_ant(graph, stream, exact_work=exact_work),
            repairer=new_ant(graph, stream, MOVE_HORIZON, exact_work),
            starts=_starting_nodes(problem),
        )
        self._state = self._colony.state[0]
        self._state["ants"] = ants
        self._state["local_search"] = local_search
        self._state["value"] = self._state["reported_value"] = self.best.value
        self.set_pheromone("attraction", rho=0.9, keep=0.99)
        self.set_pheromone("repulsion", rho=0.9, keep=1.0)

    @property
    def work(self) -> int:
        """Count about how many arcs the colony has looked at."""
        return int(self._change.state[0]["work"])

    @property
    def sorties(self) -> int:
        """Count the sorties that have begun."""
        return int(self._state["sorties"])

    @property
    def sorties_done(self) -> int:
        return self.sorties - int(self._state["under_way"])

    def follow(self, guide: Floats) -> None:
        """Blend these costs with the true ones from now on. They are by arc, away from the root.

        The local search grows paths in either direction, so it takes the lower of an edge's two.
        Without a root, half of the ants set out from where the guide is low.
        """
        colony = self._colony
        arcs = self._graph.arcs
        outward = guide[self._arc_order]
        if self._graph.has_node_costs:
            outward = self._without_node_costs(outward)
        colony.builder.guide[:] = outward
        colony.repairer.guide[:] = np.minimum(outward, outward[arcs["twin"]])
        if self._problem.root != NO_ROOT:
            return
        favoured = arcs["tail"][(guide < self._problem.arcs.cost / 2)[self._arc_order]]
        if len(favoured):
            half = len(colony.starts) // 2
            evenly_spaced = np.arange(half) * len(favoured) // half
            colony.starts[half:] = favoured[evenly_spaced]

    def _without_node_costs(self, guide: Floats) -> Floats:
        """Split a guide by arc between edges and nodes. Pass on the latter, and return the former.

        Each keeps the share of its cost that the arc has kept, and a node the least of its arcs'.
        """
        graph = self._graph
        arc_costs = self._problem.arcs.cost[self._arc_order]
        shares = np.divide(guide, arc_costs, out=np.ones(len(guide)), where=arc_costs > 0)
        node_shares = np.ones(len(graph.node_costs))
        np.minimum.at(node_shares, graph.arcs["head"], shares)
        for ant in (self._colony.builder, self._colony.repairer):
            ant.node_guide[:] = node_shares * graph.node_costs
        of_edges: Floats = shares * graph.arcs["cost"]
        return of_edges

    def set_pheromone(self, name: str, rho: float, keep: float) -> None:
        """Set the rates of "attraction" or "repulsion". A rho of 1 lays none."""
        self._state[f"{name}_rho"] = rho
        self._state[f"{name}_keep"] = keep

    def adopt(self, tree: Tree, work: int) -> None:
        """Make this pruned tree `best`. The local search will spend that much work on it."""
        adopt(self._graph, self._colony, np.array(tree.nodes), np.array(tree.edges))
        self.best = tree
        self._state["polish_until"] = self.work + work

    def anneal(self, temperature: float, work: int) -> None:
        """Only search locally from now on, and accept losses of about `temperature`.

        The colony must have built a tree already.
        """
        self._change.state["temperature"] = temperature
        self._state["polish_until"] = sys.maxsize
        self._state["under_way"] = True
        self.advance(work)

    def advance(self, work: int) -> None:
        """Do about this much more work. An ant that has set out always finishes its tree."""
        until = self.work + work
        while self.work < until:
            self.resume(sys.maxsize, min(self.slice, until - self.work))

    def resume(self, last_sortie: int, work: int) -> None:
        """Call the kernel once. It ends after that sortie or that work, or with a new `best`."""
        until = self.work + work
        has_improved = send_ants(self._graph, self._colony, self._change, last_sortie, until)
        if has_improved:
            restart_best = self._colony.trees[self._state["restart_best"]]
            nodes = np.flatnonzero(restart_best.holds)
            edges = np.flatnonzero(restart_best.uses)
            self.best = tree_of(self._problem, nodes, edges)
            self._state["reported_value"] = self._state["value"]


def _starting_nodes(problem: TreeProblem) -> Indices:
    """List the root, or else all prizes, twice over. `follow` may replace the second half."""
    starts = np.array([problem.lone_node])
    if problem.root == NO_ROOT:
        is_start = problem.prizes > 0
        is_start[starts] = True
        starts = np.flatnonzero(is_start)
    return np.tile(starts, 2).astype(np.uint32)
