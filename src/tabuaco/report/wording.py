"""How numbers, settings and sources are put into words."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from tabuaco.analysis.across_puzzles import MultipleComparison
from tabuaco.analysis.cells import SEED_SETTINGS, Cell
from tabuaco.analysis.names import setting_text
from tabuaco.analysis.statistics import Estimate
from tabuaco.analysis.study import Part
from tabuaco.errors import counted
from tabuaco.objectives.metric import Metric

UNDEFINED = "n/a"
_EXPONENT_FROM = 1e13
_ALWAYS_TOLD = {
    "sorties": "{:,} sorties",
    "step_budget": "{:,} steps",
    "time_budget": "{:g} s a trial",
    "move_every": "a prize moves every {:,} sorties",
}
_SOURCES = {
    "published": "published K100 files",
    "stand-in": "generated stand-ins, not the paper's graphs",
    "file": "graphs from files",
    "generated": "generated graphs",
}


def number(value: float, decimals: int = 2) -> str:
    """Format a number. One that is not 0 never reads as 0, so no difference or sign is lost."""
    if not math.isfinite(value):
        return UNDEFINED
    if abs(value) >= _EXPONENT_FROM:
        return f"{value:.4g}"
    if 1e-10 < abs(value) < 0.5 * 10**-decimals:
        return f"{value:.1g}"
    return f"{value:z,.{decimals}f}"


def amount(value: float) -> str:
    """Format a cost or a count, with decimals only if it has any."""
    if abs(value) >= 1e5 or not math.isfinite(value):
        return number(value, 0)
    return f"{value:z,.6g}"


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else number(value, 3)


def percent(share: float) -> str:
    return f"{100 * share:g}%"


def interval(low: float, high: float, decimals: int = 2) -> str:
    """Format an interval as `[low, high]`."""
    if not math.isfinite(low):
        return UNDEFINED
    return f"[{number(low, decimals)}, {number(high, decimals)}]"


def with_interval(value: float, low: float, high: float, decimals: int) -> str:
    """Format a value, followed by its interval if it has one."""
    spread = f" {interval(low, high, decimals)}" if math.isfinite(low) else ""
    return number(value, decimals) + spread


def with_deviation(mean: Estimate, decimals: int) -> str:
    """Format a mean, followed by ± its standard deviation if it has one."""
    text = number(mean.mean, decimals)
    if mean.n > 1:
        text += f" ± {number(mean.sd, decimals)}"
    return text


def in_sentence(metric: Metric) -> str:
    """Return the metric's label as it stands in the middle of a sentence."""
    return metric.label[0].lower() + metric.label[1:]


def direction(metric: Metric) -> str:
    return f"{'higher' if metric.higher_is_better else 'lower'} is better"


def joined(*sentences: str) -> str:
    """Join the sentences that are not empty."""
    return " ".join(filter(None, sentences))


def source_note(sources: Iterable[str]) -> str:
    """Say where the graphs came from, unless all are files, which their names tell."""
    names = [_SOURCES.get(source, source) for source in sorted(set(sources))]
    if names == [_SOURCES["file"]]:
        return ""
    return f"Source: {'; '.join(names)}."


def sources_of(cells: Iterable[Cell]) -> list[str]:
    return [source for cell in cells for source in cell.sources]


def varied_rules(part: Part) -> list[str]:
    """List the rules that vary. The names of puzzle and variant tell the other settings."""
    rules = (*part.conditions[0].entries[0].rules, *SEED_SETTINGS)
    return [name for name in part.varied if name in rules]


def setting_label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def setting_words(settings: Mapping[str, Any], names: Iterable[str]) -> list[str]:
    """Put the named settings into words, such as `1,000 sorties`. Unset ones are skipped."""
    words = []
    for name in dict.fromkeys(names):
        value = settings.get(name)
        if value is None:
            continue
        if name in _ALWAYS_TOLD:
            words.append(_ALWAYS_TOLD[name].format(value))
        else:
            words.append(f"{name}={setting_text(value)}")
    return words


def rule_words(part: Part, settings: Mapping[str, Any]) -> list[str]:
    """Put into words the budgets, the moving of prizes, and the other rules that vary."""
    return setting_words(settings, [*_ALWAYS_TOLD, *varied_rules(part)])


def scope_of(part: Part, across: MultipleComparison) -> str:
    """Say what a ranking covers, as in `8 puzzles, 1,000 sorties`."""
    return ", ".join([_rows_in_words(across), *rule_words(part, across.rules)])


def _rows_in_words(across: MultipleComparison) -> str:
    """Count a ranking's rows, as in `8 placements on each of 2 graphs`."""
    sizes = across.rows_per_graph
    if across.noun == "puzzle":
        return counted(len(across.rows), "puzzle")
    if len(sizes) > 1 and len(set(sizes)) == 1:
        return f"{counted(sizes[0], 'placement')} on each of {len(sizes):,} graphs"
    return f"{counted(len(across.rows), 'placement')} on {counted(len(sizes), 'graph')}"


def place_words(part: Part, cell: Cell) -> list[str]:
    """List the words that identify a cell apart from its variant: its puzzle and rules."""
    return [cell.instance, *rule_words(part, cell.shared)]
