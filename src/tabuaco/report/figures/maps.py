"""The map of one trial: nests, prizes, its paths or its tree, and both pheromones."""

from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tabuaco.arrays import Floats
from tabuaco.errors import TabuacoError, counted, one_of
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.figures.looks import PALETTE
from tabuaco.report.figures.placement import place_nodes
from tabuaco.report.figures.scenes import MAX_EDGES, Scene, trial_scene
from tabuaco.report.figures.style import credit, literal, new_axes
from tabuaco.report.labels import source_note

LAYERS = ("paths", "attraction", "repulsion")
MAX_NESTS_IN_LEGEND = 8
SCHEMATIC = "The layout is schematic: lengths are not costs, and unreached parts are left out."
_PHEROMONE_COLOURS = {"attraction": "#009E73", "repulsion": "#CC79A7"}
_STRENGTHS = (0.01, 0.1, 0.3, 0.6)  # where each line width begins, as a share of the strongest


def plot_map(trial: Any, ax: Axes | None = None, *, layers: Collection[str] = LAYERS) -> Axes:
    """Draw a trial from `solve` or `replay`. `layers` are paths, attraction and repulsion.

    Under the tree objective, the layer "paths" is the tree.
    """
    for layer in layers:
        one_of("layer", layer, LAYERS)
    if trial.puzzle.edge_count > MAX_EDGES:
        raise TabuacoError(f"a map can show at most {MAX_EDGES:,} edges")
    ax, scene = ax or new_axes((8, 8)), trial_scene(trial)
    _draw_map(ax, scene, _positions(scene), layers)
    ax.set_title(literal(f"{trial.solver_name} on {trial.puzzle.name}"), loc="left", fontsize=10)
    credit(ax, [trial.puzzle.source])
    return ax


def map_figure(scene: Scene, title: str, note: str = SCHEMATIC) -> Figure:
    """The answer, and beside it the pheromone if the solver has any."""
    views: dict[str, Collection[str]] = {scene.title: LAYERS[:1]}
    if scene.attraction is not None or scene.repulsion is not None:
        views["Pheromone at the end"] = LAYERS[1:]
    figure = Figure(figsize=(13 if len(views) > 1 else 8, 7.4))
    margins = {"left": 0.01, "right": 0.99, "top": 0.9, "bottom": 0.14, "wspace": 0.03}
    panels = figure.subplots(1, len(views), squeeze=False, gridspec_kw=margins)[0]
    positions = _positions(scene)
    for ax, (heading, layers) in zip(panels, views.items(), strict=True):
        _draw_map(ax, scene, positions, layers)
        ax.set_title(heading, fontsize=10, y=1)
    figure.suptitle(literal(title), x=0.01, ha="left", fontsize=11)
    note = f"{source_note([scene.puzzle.source])} {note}"
    figure.text(0.01, 0.01, literal(note), fontsize=7, color="#555555", va="bottom")
    return figure


def _positions(scene: Scene) -> Floats:
    anchors = np.concatenate([*(route.nests for route in scene.routes), scene.reached])
    return place_nodes(scene.puzzle, anchors if len(anchors) else scene.puzzle.nests)


def _draw_map(ax: Axes, scene: Scene, positions: Floats, layers: Collection[str]) -> None:
    puzzle = scene.puzzle
    thin = 1.0 if puzzle.edge_count < 1000 else 0.35
    ax.plot(*_segments(puzzle, positions, slice(None)), color="#c0c0c0", linewidth=0.7 * thin)
    for name, gain in (("repulsion", thin), ("attraction", 1.0)):
        if name in layers and getattr(scene, name) is not None:
            _draw_pheromone(ax, scene, positions, name, gain)
    for place, route in enumerate(scene.routes):
        colour, label = PALETTE[place % len(PALETTE)], route.nest_label
        if "paths" in layers:
            width = 1.6 if len(layers) == 1 else 0.9
            ax.plot(*_segments(puzzle, positions, route.edges), color=colour, linewidth=width)
            label = route.label
        marks: dict[str, Any] = {"color": colour, "markersize": 9, "markeredgecolor": "white"}
        marker = "s" if len(route.nests) else ""
        ax.plot(*positions[route.nests].T, marker=marker, linestyle="none", zorder=4, **marks)
        if place < MAX_NESTS_IN_LEGEND and (style := marker + "-" * ("paths" in layers)):
            ax.plot([], [], style, label=literal(label), **marks)
    _draw_prizes(ax, scene, positions)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=8)


def _segments(puzzle: Puzzle, positions: Floats, edges: Any) -> Floats:
    """x and y of one line, broken by NaN: it draws far faster than a segment for each edge."""
    ends = positions[puzzle.edges[edges]]
    return np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2).T


def _draw_pheromone(ax: Axes, scene: Scene, positions: Floats, name: str, gain: float) -> None:
    strength, colour = np.abs(getattr(scene, name)).max(axis=0), _PHEROMONE_COLOURS[name]
    strongest = float(strength.max(initial=0))
    step = np.digitize(strength / (strongest or 1), _STRENGTHS)
    for level in range(1, len(_STRENGTHS) + 1):
        line = _segments(scene.puzzle, positions, step == level)
        ax.plot(*line, color=colour, linewidth=gain * 0.6 * level, solid_capstyle="round")
    scale = f"widest is {strongest:.2g}" if strongest else "none"
    ax.plot([], [], color=colour, label=f"{name} ({scale})")


def _draw_prizes(ax: Axes, scene: Scene, positions: Floats) -> None:
    prizes = scene.puzzle.prize_nodes
    prizes = prizes[np.isfinite(positions[prizes, 0])]
    reached = np.isin(prizes, scene.reached)
    groups = (prizes[reached], prizes[~reached])
    for nodes, fill, word in zip(groups, ("#F0E442", "white"), scene.prize_words, strict=True):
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
