"""Prizes that move: which one goes where, under the rule `move_every`."""

import random
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.kernels.arrays import Ints
from tabuaco.puzzles.puzzle import Puzzle

RELOCATION = np.dtype(
    [
        ("sortie", np.int64),  # the sorties and steps that came before it
        ("step", np.int64),
        ("prize", np.int64),  # the node that the prize left
        ("to", np.int64),
        ("seconds", np.float64),  # NaN without a time budget
    ]
)


def relocations(puzzle: Puzzle, seed: int) -> Iterator[tuple[int, int]]:
    """Yield without end the node of a random reachable prize, and the free node that it moves to.

    The draws are apart from any solver's, and Python keeps `random()` the same in every version.
    """
    draw = random.Random(f"relocations {seed}").random
    is_reachable = np.isfinite(puzzle.optimum.distance[puzzle.prize_nodes])
    prize_nodes = puzzle.prize_nodes[is_reachable].tolist()
    free_nodes = _free_nodes(puzzle)
    nests = set(puzzle.nests.tolist())
    while True:
        prize = int(draw() * len(prize_nodes))
        place = int(draw() * len(free_nodes))
        old_node = prize_nodes[prize]
        new_node = int(free_nodes[place])
        prize_nodes[prize] = new_node
        if old_node in nests:  # No prize ever moves onto a nest.
            free_nodes = np.delete(free_nodes, place)
        else:
            free_nodes[place] = old_node
        yield old_node, new_node


def require_room_to_move(puzzle: Puzzle) -> None:
    """Refuse a puzzle whose free nodes could run out.

    A prize that leaves a nest takes a free node for good.
    """
    if len(_free_nodes(puzzle)) <= np.isin(puzzle.nests, puzzle.prize_nodes).sum():
        raise TabuacoError(
            f"{puzzle.name}: move_every needs more reachable nodes that are no nest and have no "
            "prize, for the prizes to move to"
        )


def final_places(puzzle: Puzzle, left: Ints, reached: Ints) -> Ints:
    """Return the node of each prize, after the moves from the nodes `left` to those `reached`."""
    prize_at = {node: prize for prize, node in enumerate(puzzle.prize_nodes.tolist())}
    places = puzzle.prize_nodes.copy()
    for old, new in zip(left.tolist(), reached.tolist(), strict=True):
        prize_at[new] = prize_at.pop(old)
        places[prize_at[new]] = new
    return places


def with_prizes_at(puzzle: Puzzle, places: Ints) -> Puzzle:
    """Return the puzzle with each of its prizes at the node that `places` gives it."""
    order = np.argsort(places)
    return replace(puzzle, prize_nodes=places[order], prize_values=puzzle.prize_values[order])


def _free_nodes(puzzle: Puzzle) -> Ints:
    """List the reachable nodes that are no nest and have no prize."""
    is_free = np.isfinite(puzzle.optimum.distance)
    is_free[puzzle.nests] = False
    is_free[puzzle.prize_nodes] = False
    return np.flatnonzero(is_free)
