"""The four solvers whose ants build trees: neither pheromone, either one, or both.

They are this project's extension, and not from the paper.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from tabuaco.errors import flag
from tabuaco.objectives.rules import Rules
from tabuaco.objectives.tree.answer import TreeSolution
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.pheromone import ATTRACTION, REPULSION, Pheromone, check_settings
from tabuaco.solvers.protocol import LATER

if TYPE_CHECKING:
    from tabuaco.solvers.tree_run import TreeRun

_WEIGHT_RANGES = {"attraction_weight": (0.0, 1.0), "repulsion_weight": (0.0, 1000.0)}


@dataclass(frozen=True, kw_only=True)
class TreeAnts:
    """What the four solvers share. Each adds the fields of the pheromones that it lays."""

    # The version is part of a trial's identity. Raise it with any change to a seed's trees.
    version: ClassVar[str] = "1"
    objective: ClassVar[str] = "tree"
    local_search: bool = True
    guide: bool = field(default=True, metadata=LATER)

    def __post_init__(self) -> None:
        flag("local_search", self.local_search)
        flag("guide", self.guide)
        check_settings(self, _WEIGHT_RANGES)

    def solve(self, puzzle: Puzzle, rules: Rules, seed: int) -> TreeSolution:
        """Run one trial, unchecked: see `Solver.solve`."""
        return self._begin_trial(puzzle, rules, seed).finish()

    def _begin_trial(self, puzzle: Puzzle, rules: Rules, seed: int) -> "TreeRun":
        # The import waits until here, so that the paths objective loads no tree kernel.
        from tabuaco.solvers.tree_run import TreeRun

        pheromones = {name: getattr(self, name, None) for name in ("attraction", "repulsion")}
        weights = {name: getattr(self, name) for name in _WEIGHT_RANGES if hasattr(self, name)}
        return TreeRun(
            puzzle, rules, seed, pheromones, self.guide, local_search=self.local_search, **weights
        )


@dataclass(frozen=True, kw_only=True)
class TreeRandomAnts(TreeAnts):
    """Ants that build trees and lay no pheromone.

    Parameters
    ----------
    local_search : bool, default True
        Whether each sortie also improves the restart-best tree.
    guide : bool, default True
        Whether the ants follow the reduced costs of dual ascents.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> tabuaco.solve(puzzle, tabuaco.TreeRandomAnts(), tabuaco.Rules(objective="tree")).edges
    [(0, 1)]
    """

    name: ClassVar[str] = "tree_random"


@dataclass(frozen=True, kw_only=True)
class TreeAco(TreeAnts):
    """Ants that build trees, with attraction only.

    Parameters
    ----------
    local_search : bool, default True
        Whether each sortie also improves the restart-best tree.
    guide : bool, default True
        Whether the ants follow the reduced costs of dual ascents.
    attraction : Pheromone, default Pheromone(keep=0.99)
        Laid on the edges of the restart-best tree.
    attraction_weight : float, default 0.2
        Full attraction makes an edge seem shorter by this share.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> tabuaco.solve(puzzle, tabuaco.TreeAco(), tabuaco.Rules(objective="tree")).edges
    [(0, 1)]
    """

    name: ClassVar[str] = "tree_aco"
    attraction: Pheromone = ATTRACTION
    attraction_weight: float = field(default=0.2, metadata=LATER)


@dataclass(frozen=True, kw_only=True)
class TreeRepulsiveAco(TreeAnts):
    """Ants that build trees, with repulsion only.

    Parameters
    ----------
    local_search : bool, default True
        Whether each sortie also improves the restart-best tree.
    guide : bool, default True
        Whether the ants follow the reduced costs of dual ascents.
    repulsion : Pheromone, default Pheromone(keep=1.0)
        Laid on the nodes that an ant visited and the restart-best tree lacks.
    repulsion_weight : float, default 0.7
        Full repulsion makes the edges into a node seem longer by this share.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> tabuaco.solve(puzzle, tabuaco.TreeRepulsiveAco(), tabuaco.Rules(objective="tree")).edges
    [(0, 1)]
    """

    name: ClassVar[str] = "tree_repulsive"
    repulsion: Pheromone = REPULSION
    repulsion_weight: float = field(default=0.7, metadata=LATER)


@dataclass(frozen=True, kw_only=True)
class TreeTabuAco(TreeAnts):
    """Ants that build trees, with both pheromones.

    Parameters
    ----------
    local_search : bool, default True
        Whether each sortie also improves the restart-best tree.
    guide : bool, default True
        Whether the ants follow the reduced costs of dual ascents.
    attraction : Pheromone, default Pheromone(keep=0.99)
        Laid on the edges of the restart-best tree.
    attraction_weight : float, default 0.2
        Full attraction makes an edge seem shorter by this share.
    repulsion : Pheromone, default Pheromone(keep=1.0)
        Laid on the nodes that an ant visited and the restart-best tree lacks.
    repulsion_weight : float, default 0.7
        Full repulsion makes the edges into a node seem longer by this share.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.Puzzle.from_arrays([(0, 1), (1, 2)], [1, 9], [0, 5, 5], nests=0)
    >>> tabuaco.solve(puzzle, tabuaco.TreeTabuAco(), tabuaco.Rules(objective="tree")).edges
    [(0, 1)]
    """

    name: ClassVar[str] = "tree_tabu"
    attraction: Pheromone = ATTRACTION
    attraction_weight: float = field(default=0.2, metadata=LATER)
    repulsion: Pheromone = REPULSION
    repulsion_weight: float = field(default=0.7, metadata=LATER)
