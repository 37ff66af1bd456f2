"""The map of one trial: nests, prizes, its paths or its tree, and both pheromones."""

import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase

from tabuaco.analysis.cells import Cell, natural_order
from tabuaco.analysis.labels import solver_label, without_endings
from tabuaco.analysis.study import Part
from tabuaco.errors import TabuacoError, counted, log, one_of
from tabuaco.formats.files import write_file
from tabuaco.kernels.arrays import Floats
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.figures.layout import place_nodes, place_tree, roots_of
from tabuaco.report.figures.pheromone import (
    FAINTEST,
    PHEROMONE_COLOURS,
    STRENGTHS,
    pheromone_levels,
    pheromone_stroke,
)
from tabuaco.report.figures.rendering import house_style, rendered
from tabuaco.report.figures.scenes import MAX_EDGES, Scene, stored_scene, tree_scene, trial_scene
from tabuaco.report.figures.sheets import Panel, Picture, figure_of
from tabuaco.report.figures.style import INK, PALETTE, credit, literal, new_axes
from tabuaco.report.wording import amount, joined, place_words, source_note

LAYERS = ("paths", "attraction", "repulsion")
MAX_MAPS = 3
MAX_LABELLED_NODES = 120
MAX_INCHES = 20  # A figure may grow to this size for its labels.
MAX_NESTS_IN_LEGEND = 8
SCHEMATIC = "The layout is schematic: lengths are not costs, and unreached parts are left out."
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.3}
_STRENGTHS_IN_LEGEND = (1, 0.5, 0.1)


def plot_map(trial: Any, ax: Axes | None = None, *, layers: Collection[str] = LAYERS) -> Axes:
    """Draw one trial on its graph, in a schematic layout.

    Both pheromones are drawn on one fixed scale, from 0.01 to 1, so that maps can be compared.

    Parameters
    ----------
    trial : Trial or TreeTrial
        From `solve` or `replay`.
    ax : matplotlib.axes.Axes, optional
        The default is a new figure.
    layers : collection of {"paths", "attraction", "repulsion"}
        Under the tree objective, "paths" is the tree.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.generate_puzzle(nodes=40)
    >>> trial = tabuaco.solve(puzzle, tabuaco.TabuAco(), tabuaco.Rules(sorties=20))
    >>> tabuaco.plot_map(trial, layers=["paths"]).figure.savefig("map.png")
    """
    for layer in layers:
        one_of("layer", layer, LAYERS)
    if trial.puzzle.edge_count > MAX_EDGES:
        raise TabuacoError(f"a map can show at most {MAX_EDGES:,} edges")
    ax = ax or new_axes((8, 8))
    scene = trial_scene(trial)
    draw_map(ax, scene, _positions(scene), layers)
    name = without_endings(trial.puzzle.name, trial.puzzle.settings)
    ax.set_title(
        literal(f"{solver_label(trial.solver_name, {})} on {name}"), loc="left", fontsize=10
    )
    credit(ax, source_note([trial.puzzle.source]))
    return ax


def mapped_cells(part: Part) -> list[Cell]:
    """Choose a condition on each puzzle that the plan names for a map, or else on the first few.

    It is the puzzle's last condition: that of most sorties, and of tabu if it ran.
    """
    by_puzzle: dict[str, Cell] = {}
    for cell in sorted((cell for cell in part.conditions if cell.trials), key=natural_order):
        name = cell.shared["puzzle"]
        is_first_placement = by_puzzle.get(name, cell).puzzle_name == cell.puzzle_name
        if is_first_placement:
            by_puzzle[name] = cell
    chosen = [cell for name, cell in by_puzzle.items() if name in part.plan.maps]
    return chosen or list(by_puzzle.values())[:MAX_MAPS]


def map_pictures(part: Part, first: int) -> Iterator[Picture]:
    """Yield the report's maps, numbered from `first`."""
    for place, cell in enumerate(mapped_cells(part), first):
        if cell.fact("edges") > MAX_EDGES:
            log.warning("%s has no map: it has over %d edges", cell.puzzle_name, MAX_EDGES)
            continue
        try:
            scene, trial = stored_scene(cell.results, cell.entries[0])
        except TabuacoError as error:
            log.warning("a map is left out: %s", error)
            continue
        words = [*place_words(part, cell), cell.label, f"trial {trial}"]
        yield _picture(f"map_{place}", ", ".join(words), scene, part.objective.answer == "trees")


def picture_format(path: str | os.PathLike[str]) -> str:
    """Return the kind of picture that a file's name asks for, or refuse the name."""
    kind = Path(path).suffix.removeprefix(".").lower() or "png"
    return one_of("kind of picture", kind, FigureCanvasBase.get_supported_filetypes())


def save_tree(tree: Any, path: str | os.PathLike[str]) -> None:
    """Draw a `SteinerTree`, with its value and whether that is proven."""
    scene = tree_scene(tree.puzzle, tree.node_numbers, tree.edge_numbers, tree.rooted)
    proof = "proven optimal"
    if not tree.proven:
        proof = f"not proven optimal (lower bound {tree.lower_bound:,.15g})"
    name = without_endings(tree.puzzle.name, tree.puzzle.settings)
    panel, size = _tree_panel(f"{name}: value {tree.value:,.15g}, {proof}", scene)
    note = joined(source_note([tree.puzzle.source]), _tree_note(scene))
    with house_style():
        figure, _ = figure_of(Picture("", name, [panel], note, size))
        write_file(Path(path), rendered(figure, picture_format(path)))


def _picture(name: str, subject: str, scene: Scene, is_tree: bool) -> Picture:
    """Make a panel of the answer, and beside it one of the pheromone if the solver has any."""
    title = f"{subject}\n{scene.title}"
    draw = partial(draw_map, scene=scene, positions=_positions(scene))
    if is_tree and len(scene.reached):
        answer, (width, height) = _tree_panel(title, scene)
        size = (max(width, 6.5), max(height, 6))
        note = _tree_note(scene)
    else:
        answer = Panel(title, partial(draw, layers=["paths"]))
        size = (6.5, 7.0)
        note = SCHEMATIC
    panels = [answer]
    if any(values is not None and values.any() for values in (scene.attraction, scene.repulsion)):
        panels.append(
            Panel("Pheromone at the end", partial(draw, layers=["attraction", "repulsion"]))
        )
    note = joined(source_note([scene.puzzle.source]), note)
    return Picture(name, f"Map of {subject}", panels, note, size)


def _tree_panel(title: str, scene: Scene) -> tuple[Panel, tuple[float, float]]:
    """Make a panel of the tree alone, from its root on the left, and return its inches too."""
    whole = scene.puzzle
    [route] = scene.routes
    forest = replace(whole, edges=whole.edges[route.edges], costs=whole.costs[route.edges])
    roots = route.nests if len(route.nests) else roots_of(forest, scene.reached)
    positions = place_tree(forest, roots)
    names = {node: str(whole.node_ids[node]) for node in scene.reached.tolist()}
    depth, rows = np.nanmax(abs(positions), axis=0) + 1
    width = depth * (0.2 + 0.065 * max(map(len, names.values())))
    height = 1.3 + 0.27 * rows
    if len(names) > MAX_LABELLED_NODES or max(width, height) > MAX_INCHES:
        names = {}
        width = 8
        height = min(height, 9)
    all_edges = route._replace(edges=np.arange(len(route.edges)))
    alone = scene._replace(puzzle=forest, routes=[all_edges])
    draw = partial(draw_tree, scene=alone, positions=positions, names=names)
    return Panel(title, draw), (max(width, 6), max(height, 3))


def _tree_note(scene: Scene) -> str:
    """Write the note under a tree, which counts the prizes that it leaves out."""
    note = "Lengths are not costs."
    is_left_out = ~np.isin(scene.puzzle.prize_nodes, scene.reached)
    if is_left_out.any():
        worth = amount(scene.puzzle.prize_values[is_left_out].sum())
        note += f" Not in the tree: {counted(int(is_left_out.sum()), 'prize')}, worth {worth}."
    return note


def draw_tree(ax: Axes, scene: Scene, positions: Floats, names: Mapping[int, str]) -> str:
    """Draw a tree at the given positions, with a dot and any name on each node."""
    draw_map(ax, scene, positions, ["paths"])
    ax.set_aspect("auto")
    ax.update_datalim([np.nanmin(positions, 0) - 0.4, np.nanmax(positions, 0) + 0.4])
    ax.plot(*positions[scene.reached].T, "o", color=PALETTE[0], markersize=3 if names else 1.5)
    if scene.puzzle.directed:
        _draw_arrowheads(ax, positions[scene.puzzle.edges], points=8 if names else 4)
    for node, name in names.items():
        place: Any = {"xytext": (0, 5), "textcoords": "offset points", "ha": "center"}
        ax.annotate(literal(name), positions[node], fontsize=7.5, zorder=6, bbox=_BACKING, **place)
    return ""


def _draw_arrowheads(ax: Axes, ends: Floats, points: float) -> None:
    """Put an arrowhead halfway along each edge, where no node or name hides it."""
    steps = ends[:, 1] - ends[:, 0]
    middles = ends.mean(axis=1)
    inches = points / 72
    # Each arrow is as long as its head, which is five times as long as the arrow is wide.
    shape: Any = {"scale": 1 / inches, "width": inches / 5, "headwidth": 4, "headlength": 5}
    units: Any = {"angles": "xy", "pivot": "mid", "units": "inches", "scale_units": "inches"}
    ax.quiver(*middles.T, *(steps.T / np.hypot(*steps.T)), color=PALETTE[0], **shape, **units)


def _positions(scene: Scene) -> Floats:
    """Lay out the part of the graph that the nests or the answer touch."""
    anchors = np.concatenate([*(route.nests for route in scene.routes), scene.reached])
    return place_nodes(scene.puzzle, anchors if len(anchors) else scene.puzzle.nests)


def draw_map(ax: Axes, scene: Scene, positions: Floats, layers: Collection[str]) -> str:
    """Draw the graph with its nests and prizes, and the given layers on it."""
    puzzle = scene.puzzle
    held = [name for name in ("repulsion", "attraction") if getattr(scene, name) is not None]
    pheromones = [name for name in held if name in layers]
    # Bare edges are thinner than the faintest pheromone.
    width = 0.25 if pheromones or puzzle.edge_count >= 1000 else 0.7
    ax.plot(*_segments(puzzle, positions, slice(None)), color="#c0c0c0", linewidth=width)
    for name in pheromones:
        _draw_pheromone(ax, scene, positions, name)
    _draw_routes(ax, scene, positions, layers)
    _draw_prizes(ax, scene, positions)
    if pheromones:
        for strength in _STRENGTHS_IN_LEGEND:
            ax.plot([], [], color=INK, label=f"pheromone of {strength:g}", **_line_of(strength))
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=8)
    return ""


def _draw_routes(ax: Axes, scene: Scene, positions: Floats, layers: Collection[str]) -> None:
    """Draw each nest in a colour of its own, with its paths if that layer is on."""
    for place, route in enumerate(scene.routes):
        colour = PALETTE[place % len(PALETTE)]
        marker = "s" if len(route.nests) else ""
        label = route.nest_label
        key = marker
        if "paths" in layers:
            width = 1.6 if len(layers) == 1 else 0.9
            ax.plot(*_segments(scene.puzzle, positions, route.edges), color=colour, linewidth=width)
            label = route.label
            key += "-"
        marks: dict[str, Any] = {"color": colour, "markersize": 9, "markeredgecolor": "white"}
        ax.plot(*positions[route.nests].T, marker=marker, linestyle="none", zorder=4, **marks)
        if key and place < MAX_NESTS_IN_LEGEND:
            ax.plot([], [], key, label=literal(label), **marks)


def _segments(puzzle: Puzzle, positions: Floats, edges: Any) -> Floats:
    return broken_line(positions[puzzle.edges[edges]])


def broken_line(ends: Floats) -> Floats:
    """Join pairs of places into the x and y of one line, broken by NaN, which is quick to draw."""
    return np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2).T


def _draw_pheromone(ax: Axes, scene: Scene, positions: Floats, name: str) -> None:
    """Draw one pheromone on the fixed scale. Of several nests, the strongest counts."""
    values = getattr(scene, name)
    colour = PHEROMONE_COLOURS[name]
    levels = pheromone_levels(values)
    for level in np.unique(levels[levels > 0]):
        line = _segments(scene.puzzle, positions, levels == level)
        ax.plot(*line, color=colour, solid_capstyle="round", **_line_of(STRENGTHS[level - 1]))
    strongest = np.abs(values).max(initial=0)
    if levels.any():
        extent = f"up to {strongest:.2g}"
    elif strongest > 0:
        extent = f"under {FAINTEST:g}, not drawn"
    else:
        extent = "none"
    ax.plot([], [], color=colour, label=f"{name} ({extent})", **_line_of(1))


def _line_of(strength: float) -> dict[str, Any]:
    """Return the arguments of `Axes.plot` for pheromone of this strength."""
    width, opacity = pheromone_stroke(strength)
    return {"linewidth": float(width), "alpha": float(opacity)}


def _draw_prizes(ax: Axes, scene: Scene, positions: Floats) -> None:
    """Draw the prizes: filled if the answer has them, and hollow if not."""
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
