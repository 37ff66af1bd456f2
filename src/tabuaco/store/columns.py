"""The names of the columns that describe a trial."""

import json
from collections.abc import Mapping
from typing import Any

from tabuaco.objectives.registry import OBJECTIVES

# These are the measures of all objectives. A folder's tables have those of its own objectives.
MEASURES = tuple(
    dict.fromkeys(name for objective in OBJECTIVES.values() for name in objective.measures)
)
LEADING = ("puzzle", "source", "solver", "sorties")
_RESERVED = {
    *MEASURES,
    *LEADING,
    *(fact for objective in OBJECTIVES.values() for fact in objective.facts),
    *("trial", "seed", "key", "condition", "master_seed", "construction", "nests", "nest"),
    *("max_steps", "step_budget", "ants", "claim", "stop_at_optimum"),
    *("time_budget", "repeatable", "objective", "rooted", "move_every", "common_seeds"),
    # The rest are columns of summary.csv and comparisons.csv.
    *("metric", "unit", "trials", "missing", "n", "mean", "sd", "ci_low", "ci_high", "baseline"),
    *("outcome", "family_size", "significance_level", "trials_needed"),
    *("t", "df", "p", "test", "difference", "permutations", "hedges_g", "verdict"),
}
_RESERVED_PREFIXES = ("puzzle_", "solver_", "baseline_", "welch_", "p_", "n_", "mean_")


def flatten(parameters: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Give each nested parameter a column of its own: attraction.keep becomes attraction_keep."""
    flat: dict[str, Any] = {}
    for name, value in parameters.items():
        if isinstance(value, dict):
            flat |= flatten(value, f"{prefix}{name}_")
        elif isinstance(value, list):
            flat[prefix + name] = json.dumps(value)
        else:
            flat[prefix + name] = value
    return flat


def parameter_columns(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Put `solver_` before each of a plug-in's parameters that is named like a column of ours."""
    columns = {}
    for name, value in parameters.items():
        is_taken = name in _RESERVED or name.startswith(_RESERVED_PREFIXES)
        column = f"solver_{name}" if is_taken else name
        columns[column] = value
    return columns
