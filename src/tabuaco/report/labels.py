"""How numbers, settings and sources are put into words."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

UNDEFINED = "n/a"
METRIC_LABELS = {
    "prizes_found": "Prizes located",
    "prizes_optimal": "Prizes with an optimal path",
    "gap_pct": "Gap to the optimum (%)",
    "sorties_used": "Sorties used",
    "steps": "Steps",
}
_SOURCES = {
    "published": "published K100 files",
    "stand-in": "generated stand-ins, not the paper's graphs",
    "file": "the user's own graphs",
    "generated": "generated graphs",
}


def number(value: float, decimals: int = 2) -> str:
    return f"{value:z,.{decimals}f}" if math.isfinite(value) else UNDEFINED


def amount(value: float) -> str:
    """A cost or a count, with decimals only if it has any."""
    return number(value, 0) if abs(value) >= 1e5 or not math.isfinite(value) else f"{value:z,.6g}"


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else number(value, 3)


def interval(low: float, high: float) -> str:
    return f"[{number(low)}, {number(high)}]" if math.isfinite(low) else UNDEFINED


def setting_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return (
        "" if value is None else str(value).removesuffix(".0" if isinstance(value, float) else "")
    )


def source_note(sources: Iterable[str]) -> str:
    return f"Source: {'; '.join(_SOURCES.get(source, source) for source in sorted(set(sources)))}."


def describe(settings: Mapping[str, Any], varied: Iterable[str]) -> list[str]:
    """The words that identify a condition, apart from its solver."""
    return [
        str(settings["puzzle"]),
        f"{settings['sorties']:,} sorties",
        *(
            f"{name}={setting_text(settings[name])}"
            for name in varied
            if settings.get(name) is not None
        ),
    ]
