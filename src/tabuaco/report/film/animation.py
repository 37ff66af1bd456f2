"""A film as a GIF, for slides."""

import io
import math
import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from PIL import Image

from tabuaco.report.figures.maps import broken_line
from tabuaco.report.figures.rendering import house_style
from tabuaco.report.figures.style import FAINT, INK, label_axes, literal, short_number
from tabuaco.report.film.charts import Chart, charts_of, sortie_ticks
from tabuaco.report.film.footage import Footage, Reel, Stage
from tabuaco.report.film.layers import BARE_EDGE, Layer, Pen, layers_of, scale_keys
from tabuaco.report.wording import joined

MAX_MOMENTS = 101
WIDTH = 12  # in inches
DPI = 100
TINTS = 5
FILM_MILLISECONDS = 12_000
LONGEST_STILL_MILLISECONDS = 400
LAST_STILL_MILLISECONDS = 3000
_MAX_MAP_HEIGHT = 4.2  # in inches
_CHART_HEIGHT = 1.6  # in inches
_LABEL_SIZE = 12  # in points, as are the next two
_CAPTION_SIZE = 10
_NOTE_SIZE = 7.5
_MARKERS = {"circle": "o", "square": "s"}

# An actor is a part of the picture that changes. It takes a moment, and returns what to draw.
Actor = Callable[[int], list[Artist]]


def film_gif(footage: Footage) -> bytes:
    """Draw the film as a GIF that repeats, and rests on its last still."""
    footage = footage.thinned(MAX_MOMENTS)
    moments = len(footage.sorties)
    # The last ant's walk is another in each still. It would flicker, with no switch to stop it.
    layers = [layer for layer in layers_of(footage) if layer.name != "walk"]
    palette = _palette(footage, layers)
    with house_style():
        shoot = _camera(*_set_up(footage, layers))
        first, *others = (
            shoot(moment).quantize(palette=palette, dither=Image.Dither.NONE)
            for moment in range(moments)
        )
    usual = min(FILM_MILLISECONDS // moments, LONGEST_STILL_MILLISECONDS)
    durations = [usual] * (moments - 1) + [LAST_STILL_MILLISECONDS]
    content = io.BytesIO()
    first.save(content, "GIF", save_all=True, append_images=others, duration=durations, loop=0)
    return content.getvalue()


def _camera(figure: Figure, actors: list[Actor]) -> Callable[[int], Image.Image]:
    """Return a function that takes the picture of a moment. What stays is drawn only once."""
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)

    def shoot(moment: int) -> Image.Image:
        canvas.restore_region(background)
        for actor in actors:
            for artist in actor(moment):
                figure.draw_artist(artist)
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    return shoot


def _palette(footage: Footage, layers: list[Layer]) -> Image.Image:
    """Make one palette for the whole film, so that what does not change takes no room.

    It has some tints of each colour in use, since lines are pale or have soft edges.
    """
    colours = [INK, BARE_EDGE.colour, *(reel.look.colour for reel in footage.reels)]
    colours += [pen.colour for layer in layers for pen in layer.pens]
    solid = to_rgba_array(list(dict.fromkeys(colours)))[:, :3]
    tints = np.linspace(1, solid, TINTS + 1).reshape(-1, 3)
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.unique(np.round(255 * tints), axis=0).astype(np.uint8).tobytes())
    return palette


def _set_up(footage: Footage, layers: list[Layer]) -> tuple[Figure, list[Actor]]:
    """Lay out the title, the maps, the legend, the curves and the note, from top to bottom."""
    rows = footage.rows
    panel_width = WIDTH / footage.columns
    map_height = 0.0
    if footage.stage:
        map_height = min(panel_width / footage.stage.aspect, _MAX_MAP_HEIGHT / math.sqrt(rows))
    caption_height = max(_caption_height(reel, panel_width) for reel in footage.reels)
    note = _wrapped(joined(footage.notice, footage.note), WIDTH, _NOTE_SIZE)
    heights = [
        0.4,
        rows * (caption_height + map_height),
        0.45,
        _CHART_HEIGHT,
        0.1 + 0.14 * len(note.splitlines()),
    ]
    figure = Figure((WIDTH, sum(heights)), DPI)
    strips = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)
    head, colonies, legend, charts, foot = strips.flat
    actors = [_add_head(head, footage)]
    panels = colonies.subfigures(rows, footage.columns, squeeze=False).flat
    for panel, reel in zip(panels, footage.reels, strict=False):
        panel.set(edgecolor="#e2e2e2", linewidth=0.4)
        map_share = map_height / (caption_height + map_height)
        actors.append(_add_caption(panel, reel, map_share, panel_width))
        if footage.stage:
            ax = panel.add_axes((0.01, 0, 0.98, map_share))
            actors += _add_map(ax, footage.stage, reel, layers)
    _add_legend(legend, layers)
    actors += _add_charts(charts, footage)
    foot.text(0.01, 0.5, note, va="center", fontsize=_NOTE_SIZE, color=FAINT)
    return figure, actors


def _add_head(head: SubFigure, footage: Footage) -> Actor:
    """Write the title, and return the actor that writes the sortie."""
    title = literal(textwrap.shorten(footage.title, 95, placeholder=" ..."))
    head.text(0.01, 0.4, title, va="center", fontsize=12)
    clock = head.text(0.99, 0.4, "", ha="right", va="center", fontsize=12, animated=True)
    sorties = footage.sorties

    def show_sortie(moment: int) -> list[Artist]:
        clock.set_text(f"sortie {sorties[moment]:,} of {sorties[-1]:,}")
        return [clock]

    return show_sortie


def _add_caption(panel: SubFigure, reel: Reel, bottom: float, inches: float) -> Actor:
    """Name a colony beside the line of its curves, and return the actor for its caption."""
    key = Line2D([], [], linewidth=2, **reel.look.line)
    label = _wrapped(reel.look.label, inches - 0.6, _LABEL_SIZE)
    panel.legend(
        [key], [label], loc="upper left", frameon=False, borderaxespad=0.3, fontsize=_LABEL_SIZE
    )
    caption = panel.text(0.12 / inches, bottom, "", fontsize=_CAPTION_SIZE, animated=True)
    caption.set(va="bottom", color=FAINT)

    def show_caption(moment: int) -> list[Artist]:
        caption.set_text(_wrapped(reel.still_at(moment).caption, inches, _CAPTION_SIZE))
        return [caption]

    return show_caption


def _caption_height(reel: Reel, inches: float) -> float:
    """Return the inches that a colony's name and its longest caption take above its map."""
    longest = max((still.caption for still in reel.stills), key=len)
    label = _wrapped(reel.look.label, inches - 0.6, _LABEL_SIZE)
    caption = _wrapped(longest, inches, _CAPTION_SIZE)
    return 0.15 + 0.2 * len(label.splitlines()) + 0.17 * len(caption.splitlines())


def _wrapped(text: str, inches: float, points: float) -> str:
    """Break a text to fit a width at a size of font, and escape it for matplotlib."""
    return literal(textwrap.fill(text, int(125 * inches / points)))


def _add_map(ax: Axes, stage: Stage, reel: Reel, layers: list[Layer]) -> list[Actor]:
    """Draw the bare graph, and return an actor for each layer."""
    (left, bottom), (right, top) = stage.corners
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
    bare = _line_of(BARE_EDGE)
    bare.set_data(*broken_line(stage.places[stage.edges]))
    ax.add_line(bare)
    return [_layer_actor(ax, stage, reel, layer) for layer in layers]


def _layer_actor(ax: Axes, stage: Stage, reel: Reel, layer: Layer) -> Actor:
    """Give a layer one line for each of its pens, and return the actor that fills them."""
    lines = [ax.add_line(_line_of(pen)) for pen in layer.pens]

    def show_layer(moment: int) -> list[Artist]:
        levels = reel.still_at(moment).layers[layer.name]
        shown: list[Artist] = []
        for level in np.unique(levels[levels > 0]):
            line = lines[level - 1]
            if layer.is_of_edges:
                line.set_data(*broken_line(stage.places[stage.edges[levels == level]]))
            else:
                line.set_data(*stage.places[levels == level].T)
            shown.append(line)
        return shown

    return show_layer


def _line_of(pen: Pen) -> Line2D:
    """Make an empty line that is drawn with this pen."""
    line = Line2D([], [], color=pen.colour, alpha=pen.opacity, snap=False)
    if pen.shape == "line":
        line.set(linewidth=pen.size, solid_capstyle="round")
    else:
        line.set(linestyle="none", marker=_MARKERS[pen.shape], markersize=pen.size)
        line.set(markeredgecolor=pen.outline, markeredgewidth=0.8)
    return line


def _add_legend(strip: SubFigure, layers: list[Layer]) -> None:
    keys = [key for layer in layers for key in layer.keys]
    keys += [key._replace(label=f"strength {key.label}") for key in scale_keys(layers)]
    if keys:
        strip.legend(
            [_line_of(key.pen) for key in keys],
            [literal(key.label) for key in keys],
            loc="center",
            ncols=len(keys) if len(keys) <= 10 else math.ceil(len(keys) / 2),
            frameon=False,
            handlelength=1.4,
            handletextpad=0.5,
            columnspacing=1.2,
        )


def _add_charts(strip: SubFigure, footage: Footage) -> list[Actor]:
    """Draw the curves side by side, and return the actors that move their cursors."""
    charts = charts_of(footage)
    margins = {"left": 0.055, "right": 0.98, "bottom": 0.27, "top": 0.85, "wspace": 0.22}
    [axes] = strip.subplots(1, len(charts), squeeze=False, gridspec_kw=margins)
    return [_add_chart(ax, chart, footage) for ax, chart in zip(axes, charts, strict=True)]


def _add_chart(ax: Axes, chart: Chart, footage: Footage) -> Actor:
    sorties = footage.sorties
    for reel, x, y in chart.traces:
        layer = 2 if reel.look.dashes == "-" else 3  # A dashed line stays visible on a solid one.
        ax.plot(x, y, clip_on=False, zorder=layer, **reel.look.line)
        ax.plot(x[-1], y[-1], ".", clip_on=False, color=reel.look.colour)
    label_axes(ax, "Sorties", "")
    ax.set_title(chart.sign.title, loc="left")
    ax.set(xticks=sortie_ticks(footage), yticks=chart.ticks)
    ax.set(xlim=(0, max(sorties[-1], 1)), ylim=(chart.ticks[0], chart.ticks[-1]))
    ax.xaxis.set_major_formatter(short_number)
    ax.yaxis.set_major_formatter(short_number)
    cursor = ax.axvline(0, color=INK, linewidth=1, clip_on=False, animated=True)

    def move_cursor(moment: int) -> list[Artist]:
        cursor.set_xdata([sorties[moment]] * 2)
        return [cursor]

    return move_cursor
