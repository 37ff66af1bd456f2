"""A camera holds a trial that can pause, and makes frames of it. Each kind of ants has one."""

import math

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.paths.relocations import final_places, with_prizes_at
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.tree_colonies import TreeAnts
from tabuaco.solvers.trials.paths import best_paths, nodes_of_paths
from tabuaco.solvers.walking import tau, trail
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.compiler.recipe import recipe_of
from tabuaco.solvers.walking.driver import WalkingTrial
from tabuaco.solvers.watching.frame import Frame
from tabuaco.solvers.watching.stagnation import Forks


class WalkCamera:
    """Makes frames of a walking colony."""

    def __init__(self, solver: WalkingColony, puzzle: Puzzle, rules: Rules, seed: int) -> None:
        self.trial = WalkingTrial(solver, puzzle, rules, seed, is_watched=True)
        self._puzzle = puzzle
        self._moves_shown = 0
        needs = solver._needs()
        self._is_textbook = needs.least_tau is not None
        # A user's choice is sampled, so its odds already hold any greed.
        has_own_choice = recipe_of(type(solver)).changes("choose")
        self._greedy_share = 0.0 if has_own_choice else needs.greedy_share

    def frame(self) -> Frame:
        """Make a frame of the trial as it is now."""
        arrays = self.trial.arrays
        arcs = arrays.arcs
        finds, path_arcs = self.trial.finds_and_their_arcs()
        # When a prize moves, the ledger forgets the cost of its best path.
        is_standing = finds["cost"] == arrays.ledger.best[finds["prize"]]
        last_finds, on_best_paths = best_paths(finds, is_standing)
        best = finds[last_finds]
        best_arcs = path_arcs[on_best_paths]
        route = self.trial.last_route()
        forks = Forks(arcs, arrays.stack.visits)
        pheromone = self._pheromone()
        both_ways = np.column_stack([arcs.forward, arcs.twin[arcs.forward]])
        return Frame(
            sortie=self.trial.sorties,
            puzzle=self._puzzle_now(),
            attraction=self.trial.solver._attraction_shown(arrays),
            repulsion=trail.edge_values(arrays.repulsion, arcs),
            tau=pheromone[:, both_ways] if self._is_textbook else None,
            walk=self._puzzle.own_ids[self.trial.last_walk()].tolist(),
            walk_edges=arcs.edge[route].astype(np.int64),
            best_edges=arcs.edge[best_arcs].astype(np.int64),
            located=best["prize"].astype(np.int64),
            entropy=forks.entropy(self.trial.odds(), self._greedy_share),
            branching_factor=forks.branching_factor(pheromone),
            _best_records=best,
            _best_nodes=nodes_of_paths(best, arcs.head[best_arcs].astype(np.int64)),
        )

    def _pheromone(self) -> Floats:
        """Return by lane and arc a textbook colony's tau, or else attraction plus repulsion."""
        arrays = self.trial.arrays
        if self._is_textbook:
            return tau.arc_values(arrays.tau)
        return trail.arc_values(arrays.attraction) + trail.arc_values(arrays.repulsion)

    def _puzzle_now(self) -> Puzzle:
        """Return the puzzle with its prizes where they lie now."""
        new_moves = self.trial.prize_moves[self._moves_shown :]
        if new_moves:
            left, reached = np.transpose(new_moves)
            self._puzzle = with_prizes_at(self._puzzle, final_places(self._puzzle, left, reached))
            self._moves_shown += len(new_moves)
        return self._puzzle


class TreeCamera:
    """Makes frames of the tree ants."""

    def __init__(self, solver: TreeAnts, puzzle: Puzzle, rules: Rules, seed: int) -> None:
        self.trial = solver._begin_trial(puzzle, rules, seed)
        self._puzzle = puzzle

    def frame(self) -> Frame:
        """Make a frame of the trial as it is now."""
        solution = self.trial.solution()
        assert solution.attraction is not None
        assert solution.repulsion is not None
        values = solution.improvements["tree_value"]
        return Frame(
            sortie=self.trial.sorties,
            puzzle=self._puzzle,
            attraction=solution.attraction,
            repulsion=solution.repulsion,
            best_edges=solution.edges,
            located=np.intersect1d(self._puzzle.prize_nodes, solution.nodes),
            tree_value=float(values[-1]) if len(values) else math.nan,
        )
