"""Means, intervals, ties and Holm's correction, on plain samples."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tabuaco.arrays import Floats

CONFIDENCE = 0.95
ROUNDING = 1e-14  # values this close, relative to their size, differ only in how floats round
METRIC_ROUNDING = 1e-11  # the same for a metric, which is made from long sums of costs


class Estimate(NamedTuple):
    """NaN marks what too few values leave undefined."""

    n: int
    mean: float
    sd: float
    ci_low: float
    ci_high: float


def half_width(standard_error: Any, df: Any) -> Any:
    """Of the 95% confidence interval, by Student's t distribution."""
    return special.stdtrit(df, (1 + CONFIDENCE) / 2) * standard_error


def estimate(values: Floats) -> Estimate:
    n = len(values)
    if n < 2:
        return Estimate(n, float(values[0]) if n else math.nan, math.nan, math.nan, math.nan)
    mean, low, high = float(values.mean()), float(values.min()), float(values.max())
    if same(low, high):
        return Estimate(n, mean, 0.0, mean, mean)
    deviations = (values - mean) / (high - low)  # in these units no square overflows
    sd = (high - low) * math.sqrt(deviations @ deviations / (n - 1))
    half = float(half_width(sd / math.sqrt(n), n - 1))
    return Estimate(n, mean, sd, mean - half, mean + half)


def same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=ROUNDING)


def levelled(values: Floats) -> Floats:
    """A metric's values, with those that differ only by rounding made equal, so that they tie."""
    order = np.argsort(values, axis=None)
    ascending = values.ravel()[order]
    is_new = ~(np.diff(ascending, prepend=-np.inf) <= METRIC_ROUNDING * (1 + abs(ascending)))
    result = np.empty(values.size)
    result[order] = ascending[is_new][np.cumsum(is_new) - 1]
    return result.reshape(values.shape)


def holm(p_values: Floats) -> Floats:
    """Holm's step-down adjustment: the k-th smallest of m is multiplied by m - k + 1."""
    adjusted = np.full(len(p_values), np.nan)
    tested = np.flatnonzero(~np.isnan(p_values))
    order = tested[np.argsort(p_values[tested])]
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1)
