"""A drawing as SVG for the page, which is quick enough to give each of 500 instances its own."""

from html import escape

import numpy as np

from tabuaco.report.figures.chart import Area, Drawing, Line, Mark, Words
from tabuaco.report.figures.looks import DASHES

_PIXELS = 96  # in an inch
_PER_POINT = _PIXELS / 72
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def svg_of(drawing: Drawing) -> str:
    """Markers are left out: the page's drawings are curves."""
    width, height = round(drawing.width * _PIXELS), round(drawing.height * _PIXELS)
    body = "".join(_element(mark, height) for mark in drawing.marks)
    return f'<svg viewBox="0 0 {width} {height}" width="{width}" fill="none">{body}</svg>'


def _element(mark: Mark, height: int) -> str:
    if isinstance(mark, Words):
        x, y = round(mark.x * _PIXELS), round(height - mark.y * _PIXELS)
        turn = f' transform="rotate(-90 {x} {y})"' * mark.upright
        return (
            f'<text x="{x}" y="{y}" dy=".35em" font-size="{mark.size * _PER_POINT:.0f}" '
            f'fill="{mark.colour}" text-anchor="{_ANCHORS[mark.align]}"{turn}>'
            f"{escape(mark.text)}</text>"
        )
    if isinstance(mark, Area):
        return f'<path d="{_course(mark, height)}" fill="{mark.colour}" opacity="{mark.alpha}"/>'
    if not mark.look.line:
        return ""
    width = mark.width * _PER_POINT
    dashes = " ".join(f"{dash * width:.0f}" for dash in DASHES[mark.look.line]) or "none"
    return (
        f'<path d="{_course(mark, height)}" stroke="{mark.look.colour}" '
        f'stroke-width="{width:.1f}" stroke-dasharray="{dashes}"/>'
    )


def _course(mark: Line | Area, height: int) -> str:
    """In whole pixels, without the inner points of level stretches."""
    x, y = np.round(np.multiply(mark.x, _PIXELS)), np.round(height - np.multiply(mark.y, _PIXELS))
    drawn = np.isfinite(x + y)
    starts = drawn & ~np.append(False, drawn[:-1])
    level = np.append(y[1:] == y[:-1], False) & np.append(drawn[1:], False)
    kept = drawn & (starts | ~(level & np.append(False, level[:-1])))
    points = zip(starts[kept].tolist(), x[kept].tolist(), y[kept].tolist(), strict=True)
    return "".join(f"{'M' if start else ' '}{a:.0f} {b:.0f}" for start, a, b in points)
