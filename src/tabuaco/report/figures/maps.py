"""The map of one trial: nests, prizes, best paths and both pheromones."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from tabuaco.arrays import Floats, Ints
from tabuaco.errors import TabuacoError, counted, one_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.figures.placement import place_nodes
from tabuaco.report.figures.style import PALETTE, credit, literal, new_axes
from tabuaco.report.labels import amount
from tabuaco.store.manifest import Entry
from tabuaco.store.results import Results

LAYERS = ("paths", "attraction", "repulsion")
MAX_EDGES = 50_000
MAX_NESTS_IN_LEGEND = 8
_PHEROMONE_COLOURS = {"attraction": "#009E73", "repulsion": "#CC79A7"}
_STRENGTHS = (0.01, 0.1, 0.3, 0.6)  # where each line width begins, as a share of the strongest


class Contract(NamedTuple):
    nest: int
    prize: int
    cost: float
    edges: Ints


class Scene(NamedTuple):
    puzzle: Puzzle
    contracts: list[Contract]
    attraction: Floats | None
    repulsion: Floats | None


def plot_map(trial: Any, ax: Axes | None = None, *, layers: Collection[str] = LAYERS) -> Axes:
    """Draw a trial from `solve` or `replay`. `layers` are paths, attraction and repulsion."""
    for layer in layers:
        one_of("layer", layer, LAYERS)
    if trial.puzzle.edge_count > MAX_EDGES:
        raise TabuacoError(f"a map can show at most {MAX_EDGES:,} edges")
    paths = np.split(trial.best_edges, np.cumsum(trial.best_records["length"]))
    contracts = [
        Contract(int(best["nest"]), int(best["prize"]), float(best["cost"]), edges)
        for best, edges in zip(trial.best_records, paths, strict=False)
    ]
    ax = ax or new_axes((8, 8))
    scene = Scene(trial.puzzle, contracts, trial.attraction, trial.repulsion)
    draw_map(ax, scene, place_nodes(trial.puzzle), layers)
    ax.set_title(literal(f"{trial.solver_name} on {trial.puzzle.name}"), loc="left", fontsize=10)
    credit(ax, [trial.puzzle.source])
    return ax


def stored_scene(results: Results, entry: Entry) -> tuple[Scene, int]:
    """The first stored trial of a condition, and its number."""
    puzzle, first = results.puzzle_of(entry), results.measures_of(entry).head(1)
    node = {str(node_id): place for place, node_id in enumerate(puzzle.node_ids)}
    contracts = [
        Contract(
            node[path["nest"]], node[path["prize"]], path["cost"], np.array(path["edges"], int)
        )
        for path in results.nested(first, "paths")[0].as_py()
    ]

    def pheromone(name: str) -> Floats | None:
        values = results.nested(first, name)[0].values
        return None if values is None else values.to_numpy().reshape(-1, puzzle.edge_count)

    scene = Scene(puzzle, contracts, pheromone("attraction"), pheromone("repulsion"))
    return scene, int(first["trial"].iloc[0])


def draw_map(ax: Axes, scene: Scene, positions: Floats, layers: Collection[str]) -> None:
    puzzle = scene.puzzle
    thin = 1.0 if puzzle.edge_count < 1000 else 0.35

    def draw_edges(edges: Any, **style: Any) -> None:
        # One line, broken by NaN, draws and saves far faster than a segment for each edge.
        ends = positions[puzzle.edges[edges]]
        broken = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2)
        ax.plot(*broken.T, solid_capstyle="round", **style)

    draw_edges(slice(None), color="#c0c0c0", linewidth=0.7 * thin)
    for name, gain in (("repulsion", thin), ("attraction", 1.0)):
        values = getattr(scene, name)
        if name in layers and values is not None:
            strength = np.abs(values).max(axis=0)
            strongest = float(strength.max())
            step = np.digitize(strength / (strongest or 1), _STRENGTHS)
            colour = _PHEROMONE_COLOURS[name]
            for level in range(1, len(_STRENGTHS) + 1):
                draw_edges(step == level, color=colour, linewidth=gain * 0.6 * level)
            scale = f"widest is {strongest:.2g}" if strongest else "none"
            ax.plot([], [], color=colour, label=f"{name} ({scale})")
    for place, nest in enumerate(puzzle.nests.tolist()):
        held = [contract for contract in scene.contracts if contract.nest == nest]
        colour = PALETTE[place % len(PALETTE)]
        label = f"nest {puzzle.node_ids[nest]}"
        if "paths" in layers:
            edges = np.unique(np.concatenate([np.zeros(0, int), *(c.edges for c in held)]))
            draw_edges(edges, color=colour, linewidth=1.6 if len(layers) == 1 else 0.9)
            label += (
                f": {counted(len(held), 'contract')}, spent {amount(sum(c.cost for c in held))}"
            )
        ax.plot(
            *positions[nest],
            marker="s",
            linestyle="-" if "paths" in layers else "none",
            color=colour,
            markersize=9,
            markeredgecolor="white",
            zorder=4,
            label=literal(label) if place < MAX_NESTS_IN_LEGEND else None,
        )
    _draw_prizes(ax, scene, positions)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=8)


def _draw_prizes(ax: Axes, scene: Scene, positions: Floats) -> None:
    prizes = scene.puzzle.prize_nodes
    prizes = prizes[np.isfinite(positions[prizes, 0])]
    located = np.isin(prizes, [contract.prize for contract in scene.contracts])
    for nodes, fill, word in (
        (prizes[located], "#F0E442", "located"),
        (prizes[~located], "white", "missed"),
    ):
        if len(nodes):
            ax.plot(
                *positions[nodes].T,
                "o",
                markersize=6.5 if len(prizes) <= 100 else 3,
                markerfacecolor=fill,
                markeredgecolor="black",
                markeredgewidth=0.8,
                zorder=5,
                label=f"{counted(len(nodes), 'prize')} {word}",
            )
