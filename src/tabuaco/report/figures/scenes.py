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
    """Edges of one colour: a nest's paths, or the whole tree."""

    nest_label: str
    label: str
    nests: Ints
    edges: Ints


class Scene(NamedTuple):
    puzzle: Puzzle
    title: str
    routes: list[Route]
    reached: Ints  # the nodes whose prizes the answer has
    prize_words: tuple[str, str]  # for the prizes that it has, and for the others
    attraction: Floats | None = None
    repulsion: Floats | None = None


class _Contract(NamedTuple):
    nest: int
    prize: int
    cost: float
    edges: Ints


def tree_scene(puzzle: Puzzle, nodes: Iterable[int], edges: Iterable[int], rooted: bool) -> Scene:
    held, used = np.fromiter(nodes, np.int64), np.fromiter(edges, np.int64)
    label = f"tree: {counted(len(used), 'edge')} of cost {amount(puzzle.costs[used].sum())}"
    route = Route("nest", label, puzzle.nests if rooted else puzzle.nests[:0], used)
    return Scene(puzzle, "Best tree found", [route], held, ("taken", "left out"))


def trial_scene(trial: Any) -> Scene:
    """Of a `Trial` or a `TreeTrial`."""
    if hasattr(trial, "best_records"):
        paths = np.split(trial.best_edges, np.cumsum(trial.best_records["length"]))
        contracts = [
            _Contract(int(best["nest"]), int(best["prize"]), float(best["cost"]), edges)
            for best, edges in zip(trial.best_records, paths, strict=False)
        ]
        scene = _paths_scene(trial.puzzle, contracts)
    else:
        nodes, edges = (trial.best.nodes, trial.best.edges) if trial.best else ((), ())
        scene = tree_scene(trial.puzzle, nodes, edges, trial.rooted)
    return scene._replace(attraction=trial.attraction, repulsion=trial.repulsion)


def stored_scene(results: Results, entry: Entry) -> tuple[Scene, int]:
    """The first stored trial of a condition, and its number."""
    puzzle = results.final_puzzle_of(entry, first := results.measures_of(entry).head(1))
    node = {str(node_id): place for place, node_id in enumerate(puzzle.node_ids.tolist())}
    if (rooted := entry.rules.get("rooted")) is None:
        contracts = [
            _Contract(node[p["nest"]], node[p["prize"]], p["cost"], np.array(p["edges"], int))
            for p in results.nested(first, "paths")[0].as_py()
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
    routes = []
    for nest in puzzle.nests.tolist():
        held = [contract for contract in contracts if contract.nest == nest]
        account = f"{counted(len(held), 'contract')}, spent {amount(sum(c.cost for c in held))}"
        edges = np.unique(np.concatenate([np.zeros(0, int), *(c.edges for c in held)]))
        name = f"nest {puzzle.node_ids[nest]}"
        routes.append(Route(name, f"{name}: {account}", np.array([nest]), edges))
    located = np.array([contract.prize for contract in contracts], int)
    return Scene(puzzle, "Best paths", routes, located, ("located", "missed"))
