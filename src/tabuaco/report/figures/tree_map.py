"""One tree on its graph, saved as a picture."""

import io
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase

from tabuaco.arrays import Ints
from tabuaco.errors import one_of
from tabuaco.files import write_file
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.figures.maps import SCHEMATIC, map_figure
from tabuaco.report.figures.scenes import MAX_EDGES, tree_scene
from tabuaco.report.figures.style import DPI, house_style


def picture_format(path: str | os.PathLike[str]) -> str:
    """The kind of picture that a file's name asks for."""
    kind = Path(path).suffix.removeprefix(".").lower() or "png"
    return one_of("kind of picture", kind, FigureCanvasBase.get_supported_filetypes())


def save_tree_map(
    puzzle: Puzzle,
    nodes: Ints,
    edges: Ints,
    path: str | os.PathLike[str],
    rooted: bool | None = None,
) -> None:
    """`nodes` and `edges` are the puzzle's numbers. Of a large graph, only the tree is drawn."""
    kind, note, content = picture_format(path), SCHEMATIC, io.BytesIO()
    if rooted is None:
        rooted = puzzle.rooted and bool(np.isin(puzzle.nests, nodes).all())
    if puzzle.edge_count > MAX_EDGES:
        puzzle = replace(puzzle, edges=puzzle.edges[edges], costs=puzzle.costs[edges])
        edges = np.arange(len(edges))
        note = "The layout is schematic. The graph is large, so only the tree is drawn."
    with house_style():
        figure = map_figure(tree_scene(puzzle, nodes, edges, rooted), puzzle.name, note)
        figure.savefig(content, format=kind, dpi=DPI)
    write_file(Path(path), content.getvalue())
