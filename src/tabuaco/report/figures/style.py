"""How figures look: each solver's colour, dashes and marker, and the style of the axes."""

import math
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

INK = "#1c1c1c"
FAINT = "#555555"
# The palette is Tol's, and _FAMILIAR adds Okabe and Ito's. Both suit the colour-blind.
PALETTE = (
    *("#332288", "#CC6677", "#999933", "#117733", "#AA4499"),
    *("#44AA99", "#882255", "#663300", "#6699CC"),
)
LOG_FROM_RATIO = 4  # An axis turns logarithmic where distances from the ideal differ more.
MANY_KEYS = 12  # A longer legend is set in small type.
_LINES = ("-", "--", "-.", ":")
_FILLS = ("full", "none", "left", "bottom")
_SHAPES = "osD^vPX*<>pd"  # These differ at a glance, whatever their fill.
_FAMILIAR = {
    "aco": ("#0072B2", "--", "o"),
    "tabu": ("#D55E00", "-", "s"),
    "signpost": ("#009E73", "-.", "D"),
    "repulsive": ("#CC79A7", ":", "^"),
    "random": ("#777777", ":", "v"),
    "tree_aco": ("#56B4E9", "--", "o"),
    "tree_tabu": ("#E69F00", "-", "s"),
    "tree_repulsive": ("#AA3377", "-.", "^"),
    "tree_random": ("#228833", ":", "v"),
    "gw": ("#000000", "-.", "X"),
    "mmas": ("#CC6677", "--", "P"),
    "mmas_tabu": ("#332288", "-", "*"),
    "acs": ("#44AA99", "--", "<"),
    "acs_tabu": ("#999933", "-", ">"),
    "ant_system": ("#663300", "--", "p"),
    "elitist": ("#6699CC", "-.", "d"),
    "rank_based": ("#117733", "--", "D"),
    "best_worst": ("#882255", ":", "X"),
}


Item = TypeVar("Item")


class Look(NamedTuple):
    """How one variant is drawn."""

    label: str
    colour: str
    dashes: str
    marker: str
    fill: str = "full"

    @property
    def line(self) -> dict[str, Any]:
        """Return the arguments of `Axes.plot` for a line."""
        return {"label": literal(self.label), "color": self.colour, "linestyle": self.dashes}

    @property
    def points(self) -> dict[str, Any]:
        """Return the arguments of `Axes.plot` for points without a line."""
        return self.line | {"linestyle": "none", "marker": self.marker, "fillstyle": self.fill}


def looks_of(
    solvers: Mapping[str, str], labels: Mapping[str, str] | None = None
) -> dict[str, Look]:
    """Give a look to each variant, from a mapping of variants to their solvers.

    The variants of one solver differ in dashes and fill. More than two differ in colour as well,
    unless a crowded figure needs its colours to tell the solvers apart.
    """
    solvers = {name: family_of(solver) for name, solver in solvers.items()}
    most_in_one_colour = len(_LINES) if len(solvers) > len(PALETTE) else 2
    styles = _styles_of(set(solvers.values()))
    taken = {colour for colour, _, _ in styles.values()}
    spare = [colour for colour in PALETTE if colour not in taken] or list(PALETTE)
    looks: dict[str, Look] = {}
    for name, solver in solvers.items():
        colour, dashes, marker = styles[solver]
        variants = [other for other in solvers if solvers[other] == solver]
        from_last = len(variants) - 1 - variants.index(name)
        if from_last > 0 and len(variants) > most_in_one_colour:
            colour = spare[len(looks) % len(spare)]
        if len(variants) > 1:
            dashes = _LINES[from_last % len(_LINES)]
        label = labels[name] if labels else name
        looks[name] = Look(label, colour, dashes, marker, _FILLS[from_last % len(_FILLS)])
    return _told_apart(looks)


def family_of(solver: str) -> str:
    """Name the solver whose look this one shares: a tuned solver's is the untuned one."""
    return solver.removesuffix("_tuned")


def _told_apart(looks: dict[str, Look]) -> dict[str, Look]:
    """Change each marker or line that an earlier look has, for as long as unused ones remain."""
    markers = _without_repeats(
        [(look.marker, look.fill) for look in looks.values()],
        [(shape, fill) for fill in _FILLS for shape in _SHAPES],
    )
    lines = _without_repeats(
        [(look.colour, look.dashes) for look in looks.values()],
        [(colour, dashes) for dashes in _LINES for colour in PALETTE],
    )
    return {
        name: Look(look.label, *line, *marker)
        for (name, look), line, marker in zip(looks.items(), lines, markers, strict=True)
    }


def _without_repeats(wanted: list[Item], supply: list[Item]) -> list[Item]:
    """Replace each repeated item by one from `supply` that nobody wants, while there is any."""
    unused = (item for item in supply if item not in wanted)
    given: list[Item] = []
    for item in wanted:
        given.append(next(unused, item) if item in given else item)
    return given


def _styles_of(solvers: set[str]) -> dict[str, tuple[str, str, str]]:
    """Give each solver its familiar colour, dashes and marker, or derive them from its name.

    A derived colour or marker gives way to the next only if another solver has it.
    """
    styles = {solver: style for solver, style in _FAMILIAR.items() if solver in solvers}
    for solver in sorted(solvers - styles.keys()):
        code = zlib.crc32(solver.encode())
        colour = _least_taken(PALETTE, [colour for colour, _, _ in styles.values()], code)
        shape = _least_taken(_SHAPES, [shape for _, _, shape in styles.values()], code)
        styles[solver] = (colour, _LINES[code % 3], shape)
    return styles


def _least_taken(supply: Sequence[str], taken: list[str], code: int) -> str:
    """Choose the item that is taken least often, searching from the place that `code` gives."""
    start = code % len(supply)
    return min([*supply[start:], *supply[:start]], key=taken.count)


def literal(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics, or hiding it from a legend."""
    escaped = text.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def new_axes(size: tuple[float, float] = (6.4, 4.2)) -> Axes:
    """Open a pyplot figure of so many inches, which a notebook shows by itself."""
    from matplotlib import pyplot  # Only callers without an Axes pay for this import.

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def label_axes(ax: Axes, x: str, y: str) -> None:
    """Name both axes, and give them the report's frame, ticks and grid."""
    ax.set(xlabel=literal(x), ylabel=literal(y), axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    ax.grid(axis="y", color="#e6e6e6", linewidth=0.7)


def log_x(ax: Axes) -> None:
    """Make the x axis logarithmic, with a few plain numbers.

    Minor ticks are left out, because they would take most of the time of a report.
    """
    ax.set_xscale("log")
    decades = np.ptp(np.log10(ax.get_xlim()))
    if ax.get_xlim()[0] < 0.01:
        decades *= 2  # Such numbers are twice as wide.
    if decades > 2.3:
        multiples = [1]
    elif decades > 1:
        multiples = [1, 2, 5]
    else:
        multiples = [1, 2, 3, 5, 7]
    ax.xaxis.set_major_locator(LogLocator(subs=multiples, numticks=8))
    ax.xaxis.set_major_formatter(short_number)
    ax.xaxis.set_minor_locator(NullLocator())


def y_range(ax: Axes, low: float, high: float, ideal: float, finest: float) -> str:
    """Show the values from `low` to `high`, and return a sentence if the axis is not linear.

    The axis is logarithmic where a distance of `finest` from the ideal would otherwise be lost.
    """
    furthest = max(abs(low - ideal), abs(high - ideal))
    if not furthest > LOG_FROM_RATIO * finest:
        ax.set_ylim(low - 0.06 * (high - low), high + 0.06 * (high - low))
        return ""
    unit = 10.0 ** math.floor(math.log10(max(finest, furthest / 1e4)))

    def place_of(value: Any) -> Any:
        return np.arcsinh((value - ideal) / unit)

    def value_at(place: Any) -> Any:
        return ideal + unit * np.sinh(place)

    ax.set_yscale("function", functions=(place_of, value_at))
    ends = place_of(np.array([low, high]))
    if np.ptp(ends) > 7:
        multiples = [1]
    elif np.ptp(ends) > 3:
        multiples = [1, 3]
    else:
        multiples = [1, 2, 3, 5]
    away = unit * np.outer(10.0 ** np.arange(6), multiples).ravel()
    low, high = value_at(ends + 0.06 * np.ptp(ends) * np.array([-1, 1]))
    ticks = ideal + np.concatenate([-away[::-1], [0], away])
    ax.yaxis.set_major_locator(FixedLocator(ticks[(low <= ticks) & (ticks <= high)].tolist()))
    ax.yaxis.set_major_formatter(short_number)
    ax.set_ylim(low, high)
    return f" An axis with uneven ticks is logarithmic in the distance from {ideal:g}."


def short_number(value: float, _place: object = None) -> str:
    """Format a tick, as in `0.5`, `20k` or `3M`."""
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if size <= abs(value) < 1000 * size:
            return f"{value / size:.6g}{suffix}"
    return f"{value:z.8g}"


def remark(ax: Axes, text: str) -> None:
    """Write a small note into the panel, on what could not be drawn."""
    ax.text(0.02, 0.05, literal(text), transform=ax.transAxes, fontsize=7, color=FAINT)


def credit(ax: Axes, source_note: str) -> None:
    """Write above the panel where its graphs came from."""
    ax.set_title(source_note, loc="right", fontsize=7, color=FAINT)
