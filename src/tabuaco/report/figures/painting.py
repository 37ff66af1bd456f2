"""A drawing as a matplotlib Figure, to be saved as PNG or PDF.

Axes, ticks and Text objects would take far longer than the renderer's own work, so one
artist hands the marks straight to the renderer.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from tabuaco.report.figures.chart import Area, Drawing, Line, Words
from tabuaco.report.figures.fonts import font_for
from tabuaco.report.figures.looks import DASHES

_MIDDLE = 0.35  # of a line of text, above its baseline, as a share of its size
_BEARING = 0.06  # the blank after its last letter, likewise
_BACK = {"left": 0, "center": 0.5, "right": 1}


def figure_of(drawing: Drawing) -> Figure:
    figure = Figure(figsize=(drawing.width, drawing.height))
    figure.add_artist(_Painter(drawing))
    return figure


class _Painter(Artist):
    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self._marks = drawing.marks

    def draw(self, renderer: Any) -> None:
        inches = Affine2D().scale(renderer.points_to_pixels(72))
        for mark in self._marks:
            pen = renderer.new_gc()
            if isinstance(mark, Words):
                _write(renderer, pen, mark)
            elif isinstance(mark, Area):
                pen.set_linewidth(0)
                renderer.draw_path(pen, _path(mark), inches, to_rgba(mark.colour, mark.alpha))
            else:
                _stroke(renderer, pen, mark, inches)
            pen.restore()


def _path(mark: Line | Area) -> Path:
    return Path(np.column_stack([mark.x, mark.y]))


def _stroke(renderer: Any, pen: Any, line: Line, inches: Affine2D) -> None:
    path, colour = _path(line), to_rgba(line.look.colour, line.alpha)
    if not len(path):
        return
    pen.set_foreground(colour)
    if line.look.line:
        pen.set_linewidth(line.width)
        pen.set_dashes(0, [line.width * dash for dash in DASHES[line.look.line]] or None)
        renderer.draw_path(pen, path, inches)
    if line.look.marker:
        marker = _marker(line.look.marker)
        sized = marker.get_transform() + Affine2D().scale(renderer.points_to_pixels(line.size))
        pen.set_linewidth(0)
        renderer.draw_markers(pen, marker.get_path(), sized.frozen(), path, inches, colour)


def _write(renderer: Any, pen: Any, words: Words) -> None:
    if not words.text.strip():
        return
    outline, width = _outline(words.text)
    size = renderer.points_to_pixels(words.size)
    place = Affine2D().translate(-_BACK[words.align] * width, -_MIDDLE).scale(size)
    place.rotate_deg(90 * words.upright).translate(
        *renderer.points_to_pixels(72) * np.array(words[:2])
    )
    if renderer.flipy():  # PNG, where an outline is as good as text, and quicker
        pen.set_linewidth(0)
        pen.set_snap(False)
        renderer.draw_path(pen, outline, place, to_rgba(words.colour))
    else:
        pen.set_foreground(words.colour)
        font = font_for(words.text, words.size)
        renderer.draw_text(pen, *place.get_matrix()[:2, 2], words.text, font, 90 * words.upright)


@cache
def _marker(name: str) -> MarkerStyle:
    return MarkerStyle(name)


@lru_cache(maxsize=4096)
def _outline(text: str) -> tuple[Path, float]:
    """At a size of 1, with its width."""
    corners, codes = text_to_path.get_text_path(font_for(text, 1), text)
    outline = Path(np.reshape(corners, (-1, 2)) / text_to_path.FONT_SCALE, np.array(codes))
    return outline, float(np.asarray(outline.vertices)[:, 0].max(initial=0)) + _BEARING
