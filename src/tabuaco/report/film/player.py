"""A film as HTML: a player that needs no network, alone on a page or inside a report."""

import base64
import hashlib
import zlib
from importlib.resources import files
from typing import Any

import numpy as np

from tabuaco.kernels.arrays import AnyArray
from tabuaco.report.figures.style import short_number
from tabuaco.report.film.charts import Chart, Trace, charts_of, sortie_ticks
from tabuaco.report.film.footage import FEWEST_MOMENTS, Footage, Reel, Stage
from tabuaco.report.film.layers import BARE_EDGE, Layer, layers_of, scale_keys
from tabuaco.report.templates import load_template

MAX_BYTES = 2_700_000  # A player with more data than this loses every second still.
_DASHES = {"-": "none", "--": "7 4", "-.": "8 3 2 3", ":": "2 3"}


def film_page(footage: Footage) -> str:
    """Write a whole page that holds the player alone."""
    return _render("page.html.jinja", title=footage.title, player=player(footage))


def player(footage: Footage) -> str:
    """Write the player as one element, with its style, its data and its script."""
    layers = layers_of(footage)
    packed = _packed_layers(footage, layers)
    while _size_of(packed) > MAX_BYTES and len(footage.sorties) > FEWEST_MOMENTS:
        footage = footage.thinned(len(footage.sorties) - 1)
        packed = _packed_layers(footage, layers)
    charts = charts_of(footage)
    data = {
        "sorties": footage.sorties,
        "captions": [[still.caption for still in reel.stills] for reel in footage.reels],
        "readings": [_readings(chart, trace) for chart in charts for trace in chart.traces],
        "bareEdge": BARE_EDGE._asdict(),
        "layers": [
            {"name": layer.name, "pens": [pen._asdict() for pen in layer.pens]} for layer in layers
        ],
        **packed,
    }
    return _render(
        "player.html.jinja",
        footage=footage,
        layers=layers,
        scale=scale_keys(layers),
        charts=charts,
        last_sortie=max(footage.sorties[-1], 1),
        sortie_ticks=sortie_ticks(footage),
        data=data,
        style=_asset("player.css"),
        script=_asset("player.js"),
    )


def content_policy() -> str:
    """Write the Content-Security-Policy that allows the player's script, and no network."""
    digest = base64.b64encode(hashlib.sha256(_asset("player.js").encode()).digest()).decode()
    without_script = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return f"{without_script}; script-src 'sha256-{digest}'"


def _packed_layers(footage: Footage, layers: list[Layer]) -> dict[str, Any]:
    """Pack the graph, and the levels of each colony's layers."""
    if footage.stage is None:
        return {"graph": {}, "levels": []}
    return {
        "graph": _packed_graph(footage.stage),
        "levels": [[_changes(reel, layer) for layer in layers] for reel in footage.reels],
    }


def _packed_graph(stage: Stage) -> dict[str, str]:
    """Pack the edges, and the places as shares of the map's width from its top left corner."""
    (left, _), (right, top) = stage.corners
    places = (stage.places - [left, top]) * [1, -1] / (right - left)
    return {"places": _packed(places.astype("<f4")), "edges": _packed(stage.edges.astype("<u4"))}


def _changes(reel: Reel, layer: Layer) -> str:
    """Pack a layer as its changes from still to still. Most are 0, and so take no room."""
    levels = np.stack([still.layers[layer.name] for still in reel.stills])
    return _packed(np.diff(levels, axis=0, prepend=np.uint8(0)))  # Bytes wrap around.


def _packed(array: AnyArray) -> str:
    return base64.b64encode(zlib.compress(array.tobytes())).decode()


def _size_of(packed: dict[str, Any]) -> int:
    of_layers = sum(len(text) for colony in packed["levels"] for text in colony)
    return of_layers + sum(map(len, packed["graph"].values()))


def _readings(chart: Chart, trace: Trace) -> list[str]:
    """Write out a curve's value in each still."""
    return [chart.sign.text(value) for value in trace.values]


def _points(trace: Trace, chart: Chart, last_sortie: int) -> list[str]:
    """List a curve's points for an SVG polyline, in a box of 100 by 100."""
    across = 100 * np.array(trace.sorties) / last_sortie
    down = 100 * (chart.ticks[-1] - trace.values) / (chart.ticks[-1] - chart.ticks[0])
    return [f"{x:.2f},{y:.2f}" for x, y in zip(across, down, strict=True) if np.isfinite(y)]


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _render(template: str, **values: Any) -> str:
    filters: dict[str, Any] = {
        "points": _points,
        "short": short_number,
        "dashes": _DASHES.get,
        "longest": lambda texts: max(texts, key=len),
    }
    return load_template(f"film/{template}", filters).render(policy=content_policy(), **values)
