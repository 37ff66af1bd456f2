"""Turn the frames of a watched trial into the stills of a film."""

import math

import numpy as np

from tabuaco.errors import counted
from tabuaco.kernels.arrays import Ints
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.figures.pheromone import Levels, pheromone_levels
from tabuaco.report.film.charts import SIGNS
from tabuaco.report.film.footage import Still
from tabuaco.report.film.layers import NEST_COLOURS, PrizeState
from tabuaco.report.wording import amount
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.tree_colonies import TreeAnts
from tabuaco.solvers.trials.tree import TreeTrial
from tabuaco.solvers.watching.frame import Frame

_NO_EDGES = np.zeros(0, np.int64)


class StillMaker:
    """Makes the stills of one trial."""

    def __init__(self, puzzle: Puzzle, solver: Solver, rules: Rules, has_map: bool) -> None:
        self._puzzle = puzzle
        self._has_map = has_map
        self._builds_trees = isinstance(solver, TreeAnts)
        self._nests = np.zeros(puzzle.node_count, np.uint8)
        if rules.rooted or not self._builds_trees:
            self._nests[puzzle.nests] = 1 + np.arange(len(puzzle.nests)) % len(NEST_COLOURS)

    def opening(self) -> Still:
        """Make the still of the bare graph, before any ant has left."""
        puzzle = self._puzzle
        bare = np.zeros((1, puzzle.edge_count))
        on_nests = np.intersect1d(puzzle.prize_nodes, np.flatnonzero(self._nests))
        frame = Frame(
            sortie=0,
            puzzle=puzzle,
            attraction=bare,
            repulsion=bare,
            best_edges=_NO_EDGES,
            located=on_nests,
        )
        return self.still_of(frame)

    def still_of(self, frame: Frame) -> Still:
        """Keep of a frame what the film shows."""
        repulsion = pheromone_levels(frame.repulsion)
        signs = {sign.name: float(getattr(frame, sign.name)) for sign in SIGNS}
        if isinstance(frame.trial, TreeTrial):  # Walking ants have a tree only at the end.
            signs["tree_value"] = frame.trial.measures.tree_value
        layers = {}
        if self._has_map:
            layers = {
                "paths": self._paths(frame),
                "tree": self._marked(self._tree(frame)),
                "repulsion": repulsion,
                "attraction": pheromone_levels(frame.attraction),
                "walk": self._marked(frame.walk_edges),
                "nests": self._nests,
                "prizes": self._prizes(frame),
            }
        return Still(frame.sortie, _caption(frame, signs["tree_value"], repulsion), signs, layers)

    def _marked(self, edges: Ints) -> Levels:
        levels = np.zeros(self._puzzle.edge_count, np.uint8)
        levels[edges] = 1
        return levels

    def _paths(self, frame: Frame) -> Levels:
        """Give each edge of the best paths the level of the nest that holds its path."""
        if self._builds_trees or isinstance(frame.trial, TreeTrial):
            return self._marked(_NO_EDGES)
        levels = self._marked(frame.best_edges)
        nests = self._puzzle.nests
        if len(nests) > 1 and levels.any():
            level_of = dict(zip(self._puzzle.own_ids[nests], self._nests[nests], strict=True))
            paths = frame.paths["nodes"]
            levels[frame.best_edges] = [level_of[path[0]] for path in paths for _ in path[1:]]
        return levels

    def _tree(self, frame: Frame) -> Ints:
        """Return the edges of the best tree, if there is one."""
        if self._builds_trees:
            return frame.best_edges
        if isinstance(frame.trial, TreeTrial) and frame.trial.best:
            return frame.trial.best.edges
        return _NO_EDGES

    def _prizes(self, frame: Frame) -> Levels:
        levels = np.zeros(self._puzzle.node_count, np.uint8)
        now = frame.puzzle.prize_nodes
        has_moved = ~np.isin(now, self._puzzle.prize_nodes)
        levels[now] = np.where(has_moved, PrizeState.MOVED, PrizeState.MISSING)
        levels[frame.located] = PrizeState.LOCATED
        return levels


def _caption(frame: Frame, tree_value: float, repulsion: Levels) -> str:
    """Sum up a frame in a line."""
    facts = [f"{frame.prizes_found:,} of {counted(len(frame.puzzle.prize_nodes), 'prize')}"]
    if math.isfinite(tree_value):
        facts.append(f"tree of value {amount(tree_value)}")
    if repulsion.any():
        facts.append(f"repulsion on {counted(int(np.count_nonzero(repulsion)), 'edge')}")
    if frame.trial is not None:
        facts.append(f"ended at sortie {frame.sortie:,}")
    return " \N{MIDDLE DOT} ".join(facts)
