"""What a map shows: a trial's paths or its tree, fresh from a solver or from the store."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from tabuaco.errors import counted
from tabuaco.kernels.arrays import Floats, Ints
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.wording import amount
from tabuaco.store.entry import Entry
from tabuaco.store.results import Results

MAX_EDGES = 50_000


class Route(NamedTuple):
    """The edges that are drawn in one colour: a nest's paths, or the whole tree."""

    nest_label: str
    label: str
    nests: Ints
    edges: Ints


class Scene(NamedTuple):
    """All that a map shows of one trial, apart from where the nodes stand."""

    puzzle: Puzzle
    title: str
    routes: list[Route]
    reached: Ints  # the nodes whose prizes the answer has
    prize_words: tuple[str, str]  # for the prizes that it has, and for the others
    attraction: Floats | None = None
    repulsion: Floats | None = None


class _Contract(NamedTuple):
    """The best path to a prize, and the nest that holds it."""

    nest: int
    prize: int
    cost: float
    edges: Ints


def tree_scene(puzzle: Puzzle, nodes: Iterable[int], edges: Iterable[int], rooted: bool) -> Scene:
    """Make the scene of a tree, from the numbers of its nodes and edges."""
    held = np.fromiter(nodes, np.int64)
    used = np.fromiter(edges, np.int64)
    label = f"tree: {counted(len(used), 'edge')} of cost {amount(puzzle.costs[used].sum())}"
    route = Route("nest", label, puzzle.nests if rooted else puzzle.nests[:0], used)
    return Scene(puzzle, "Best tree found", [route], held, ("taken", "left out"))


def trial_scene(trial: Any) -> Scene:
    """Make the scene of a `Trial` or a `TreeTrial`."""
    if hasattr(trial, "best_records"):
        paths = np.split(trial.best_edges, np.cumsum(trial.best_records["length"]))
        contracts = [
            _Contract(int(best["nest"]), int(best["prize"]), float(best["cost"]), edges)
            for best, edges in zip(trial.best_records, paths, strict=False)
        ]
        scene = _paths_scene(trial.puzzle, contracts)
    elif trial.best:
        scene = tree_scene(trial.puzzle, trial.best.nodes, trial.best.edges, trial.rooted)
    else:
        scene = tree_scene(trial.puzzle, (), (), trial.rooted)
    return scene._replace(attraction=trial.attraction, repulsion=trial.repulsion)


def stored_scene(results: Results, entry: Entry) -> tuple[Scene, int]:
    """Make the scene of a condition's first stored trial, and return the trial's number too."""
    first = results.measures_of(entry).head(1)
    puzzle = results.final_puzzle_of(entry, first)
    node = {str(node_id): place for place, node_id in enumerate(puzzle.node_ids.tolist())}
    rooted = entry.rules.get("rooted")  # Only the tree objective has this rule.
    if rooted is None:
        contracts = [
            _Contract(
                node[path["nest"]], node[path["prize"]], path["cost"], np.array(path["edges"], int)
            )
            for path in results.nested(first, "paths")[0].as_py()
        ]
        scene = _paths_scene(puzzle, contracts)
    else:
        [tree] = results.nested(first, "trees")[0].as_py() or [{"nodes": [], "edges": []}]
        scene = tree_scene(puzzle, (node[name] for name in tree["nodes"]), tree["edges"], rooted)

    def pheromone(name: str) -> Floats | None:
        values = results.nested(first, name)[0].values
        return values.to_numpy().reshape(-1, puzzle.edge_count) if values else None

    scene = scene._replace(attraction=pheromone("attraction"), repulsion=pheromone("repulsion"))
    return scene, int(first["trial"].iloc[0])


def _paths_scene(puzzle: Puzzle, contracts: list[_Contract]) -> Scene:
    """Make a scene with one route for each nest, of the paths whose contracts it holds."""
    routes = []
    for nest in puzzle.nests.tolist():
        held = [contract for contract in contracts if contract.nest == nest]
        spent = sum(contract.cost for contract in held)
        account = f"{counted(len(held), 'contract')}, spent {amount(spent)}"
        edges = np.unique(
            np.concatenate([np.zeros(0, int), *(contract.edges for contract in held)])
        )
        name = f"nest {puzzle.node_ids[nest]}"
        routes.append(Route(name, f"{name}: {account}", np.array([nest]), edges))
    located = np.array([contract.prize for contract in contracts], int)
    return Scene(puzzle, "Best paths", routes, located, ("located", "missed"))
