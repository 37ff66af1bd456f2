"""The layers of a film's maps, and how each is drawn on the page and in the GIF alike.

A layer gives each edge or each node a level. Level 0 is not drawn, and level k has the k-th pen.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tabuaco.report.figures.pheromone import PHEROMONE_COLOURS, STRENGTHS, Levels, pheromone_stroke
from tabuaco.report.figures.style import INK
from tabuaco.report.film.footage import Footage

# None of these looks like a pheromone, even when it is pale.
NEST_COLOURS = ("#332288", "#663300", "#3388CC", "#999933", "#000000")
MANY_PRIZES = 100  # More than these get small marks.


class PrizeState(IntEnum):
    """The levels of the layer of prizes."""

    MISSING = 1
    MOVED = 2
    LOCATED = 3


class Pen(NamedTuple):
    """How one level is drawn: as a line along an edge, or as a mark on a node."""

    colour: str
    size: float  # a line's width or a mark's diameter, in points
    opacity: float = 1
    shape: str = "line"  # or "circle" or "square"
    outline: str = INK  # of a mark


class Key(NamedTuple):
    """An entry of the legend."""

    label: str
    pen: Pen


class Layer(NamedTuple):
    name: str
    pens: list[Pen]
    keys: list[Key]

    @property
    def is_of_edges(self) -> bool:
        return self.pens[0].shape == "line"


BARE_EDGE = Pen("#aaaaaa", 0.35)


def layers_of(footage: Footage) -> list[Layer]:
    """List the layers that the film ever uses, from the bottom one to the top one."""
    if footage.stage is None:
        return []
    walk = Pen("#E69F00", 0.8, opacity=0.85)
    layers = [
        _answer_layer("paths", "best paths", footage),
        _answer_layer("tree", "best tree", footage),
        _pheromone_layer("repulsion"),
        _pheromone_layer("attraction"),
        Layer("walk", [walk], [Key("last ant's walk", walk)]),
        _nest_layer(footage),
        _prize_layer(footage),
    ]
    return [layer for layer in layers if any(map(np.any, _all_levels(footage, layer.name)))]


def scale_keys(layers: list[Layer]) -> list[Key]:
    """List some strengths of pheromone for the legend, if the film shows any pheromone."""
    if not any(layer.name in PHEROMONE_COLOURS for layer in layers):
        return []
    return [Key(f"{strength:g}", _pheromone_pen(INK, strength)) for strength in (0.1, 0.5, 1)]


def _pheromone_layer(name: str) -> Layer:
    pens = [_pheromone_pen(PHEROMONE_COLOURS[name], strength) for strength in STRENGTHS]
    return Layer(name, pens, [Key(name, pens[-1])])


def _pheromone_pen(colour: str, strength: float) -> Pen:
    width, opacity = pheromone_stroke(strength)
    return Pen(colour, float(width), float(opacity))


def _answer_layer(name: str, label: str, footage: Footage) -> Layer:
    """Make a layer of broad and pale lines, on which the pheromone stays visible."""
    pens = [Pen(colour, 4, opacity=0.2) for colour in _nest_colours(footage)]
    return Layer(name, pens, [Key(label, pens[0])])


def _nest_layer(footage: Footage) -> Layer:
    """Make the layer of nests, which are named if each has a colour of its own."""
    pens = [Pen(colour, 9, shape="square", outline="white") for colour in _nest_colours(footage)]
    if not 1 < len(footage.nest_names) <= len(NEST_COLOURS):
        return Layer("nests", pens, [Key("nest", pens[0])])
    keys = [Key(f"nest {name}", pen) for name, pen in zip(footage.nest_names, pens, strict=True)]
    return Layer("nests", pens, keys)


def _nest_colours(footage: Footage) -> tuple[str, ...]:
    return NEST_COLOURS[: len(footage.nest_names)]


def _prize_layer(footage: Footage) -> Layer:
    """Make the layer of prizes. Its legend has only the states that occur."""
    over_time = _all_levels(footage, "prizes")
    size = 7 if np.count_nonzero(over_time[0]) <= MANY_PRIZES else 3.5
    keys = {
        PrizeState.MISSING: Key("prize to find", Pen("white", size, shape="circle")),
        PrizeState.MOVED: Key("moved prize to find", Pen("#D55E00", size, shape="circle")),
        PrizeState.LOCATED: Key("prize found", Pen("#F0E442", size, shape="circle")),
    }
    occurring = [key for state, key in keys.items() if any(state in each for each in over_time)]
    return Layer("prizes", [key.pen for key in keys.values()], occurring)


def _all_levels(footage: Footage, name: str) -> list[Levels]:
    """List a layer's levels in every still of the film."""
    return [still.layers[name] for reel in footage.reels for still in reel.stills]
