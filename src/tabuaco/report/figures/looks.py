"""The colour, dashes and marker of each solver."""

import zlib
from collections.abc import Mapping
from typing import NamedTuple


class Look(NamedTuple):
    colour: str
    line: str  # as matplotlib spells it; empty for none
    marker: str


# Okabe and Ito's palette, with Tol's for the rest and for plug-ins; both are colour-blind safe.
_BUILT_IN = {
    "aco": Look("#0072B2", "--", "o"),
    "tabu": Look("#D55E00", "-", "s"),
    "signpost": Look("#009E73", "-.", "D"),
    "repulsive": Look("#CC79A7", ":", "^"),
    "random": Look("#777777", ":", "v"),
    "tree_aco": Look("#56B4E9", "--", "o"),
    "tree_tabu": Look("#E69F00", "-", "s"),
    "tree_repulsive": Look("#AA3377", "-.", "^"),
    "tree_random": Look("#228833", ":", "v"),
    "gw": Look("#000000", "-.", "X"),
}
PALETTE = ("#332288", "#882255", "#117733", "#999933", "#AA4499", "#44AA99", "#CC6677")
LINES = ("-", "--", "-.", ":")
DASHES = {"-": (), "--": (3.7, 1.6), "-.": (6.4, 1.6, 1, 1.6), ":": (1, 1.65)}  # in line widths


def look_of(solver: str) -> Look:
    """It depends on the name alone, so a solver looks the same in every figure."""
    code = zlib.crc32(solver.encode())
    hashed = Look(PALETTE[code % len(PALETTE)], LINES[code % 3], "PX*hp"[code % 5])
    return _BUILT_IN.get(solver, hashed)


def looks_of(solvers: Mapping[str, str]) -> dict[str, Look]:
    """For labels, each with its solver. Variants differ in dashes, and many also in colour."""
    looks = {}
    for solver in dict.fromkeys(solvers.values()):
        look, variants = look_of(solver), [name for name in solvers if solvers[name] == solver]
        colours = [look.colour] if len(variants) <= 2 else [*dict.fromkeys([look.colour, *PALETTE])]
        for place, name in enumerate(variants):
            line = LINES[(len(variants) - 1 - place) % len(LINES)] if variants[1:] else look.line
            marker = look.marker if name == variants[-1] else "*"
            looks[name] = Look(colours[place % len(colours)], line, marker)
    return looks
