"""Means, intervals, ties and Holm's correction, on plain samples."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tabuaco.kernels.arrays import Floats

CONFIDENCE = 0.95
ROUNDING = 1e-14  # the relative difference that the rounding of floats can cause
METRIC_ROUNDING = 1e-11  # the same for a metric, which is made from long sums of costs
RESAMPLES = 2000
RESAMPLE_UP_TO_TRIALS = 100  # The mean of more trials is drawn from a normal distribution.


class Estimate(NamedTuple):
    """A mean with its spread and 95% interval. NaN marks what too few values leave undefined."""

    n: int
    mean: float
    sd: float
    ci_low: float
    ci_high: float


def half_width(standard_error: Any, df: Any) -> Any:
    """Return half the width of the 95% confidence interval, by Student's t distribution."""
    return special.stdtrit(df, (1 + CONFIDENCE) / 2) * standard_error


def estimate(values: Floats) -> Estimate:
    """Compute the mean of a sample, its standard deviation and its 95% interval."""
    n = len(values)
    if n < 2:
        return Estimate(n, float(values[0]) if n else math.nan, math.nan, math.nan, math.nan)
    mean = float(values.mean())
    low = float(values.min())
    high = float(values.max())
    if same(low, high):
        return Estimate(n, mean, 0.0, mean, mean)
    deviations = (values - mean) / (high - low)  # In these units no square overflows.
    sd = (high - low) * math.sqrt(deviations @ deviations / (n - 1))
    half = float(half_width(sd / math.sqrt(n), n - 1))
    return Estimate(n, mean, sd, mean - half, mean + half)


def same(a: float, b: float) -> bool:
    """Tell whether two values differ by no more than rounding."""
    return math.isclose(a, b, rel_tol=ROUNDING)


def levelled(values: Floats) -> Floats:
    """Make a metric's values equal where they differ only by rounding, so that they tie."""
    order = np.argsort(values, axis=None)
    ascending = values.ravel()[order]
    is_new = ~(np.diff(ascending, prepend=-np.inf) <= METRIC_ROUNDING * (1 + abs(ascending)))
    result = np.empty(values.size)
    result[order] = ascending[is_new][np.cumsum(is_new) - 1]
    return result.reshape(values.shape)


def holm(p_values: Floats) -> Floats:
    """Adjust p-values by Holm's method: the k-th smallest of m is multiplied by m - k + 1."""
    adjusted = np.full(len(p_values), np.nan)
    tested = np.flatnonzero(~np.isnan(p_values))
    order = tested[np.argsort(p_values[tested])]
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1)


def superiority(samples: Sequence[Floats]) -> Floats:
    """Compute at [i, j] the chance that a value of sample i exceeds one of sample j.

    A tie counts half.
    """
    distinct, level = np.unique(levelled(np.concatenate(samples)), return_inverse=True)
    sizes = np.array([len(sample) for sample in samples])
    place = np.repeat(np.arange(len(samples)), sizes) * len(distinct) + level
    counts = np.bincount(place, minlength=len(samples) * len(distinct))
    shares = counts.reshape(len(samples), -1) / sizes[:, None]
    chances: Floats = shares @ (np.cumsum(shares, axis=1) - shares / 2).T
    return chances


def stratified_interval(strata: Sequence[Floats]) -> tuple[float, float]:
    """Bootstrap the 95% percentile interval of the mean of the strata's means.

    The interval is NaN if some stratum has only one value.

    Each stratum of n values is resampled on its own. A resample has n - 1 values, which makes
    its variance unbiased: n would give intervals a fifth too narrow at 3 trials.
    """
    if min(map(len, strata)) < 2:
        return math.nan, math.nan
    rng = np.random.default_rng(0)
    totals = np.zeros(RESAMPLES)
    for values in strata:
        n = len(values)
        if values.min() == values.max():
            totals += values[0]
        elif n > RESAMPLE_UP_TO_TRIALS:
            summary = estimate(values)
            totals += rng.normal(summary.mean, summary.sd / math.sqrt(n), RESAMPLES)
        else:
            # Shared resamples, dealt out afresh, spare most of the drawing.
            totals += rng.permutation(_resamples(n) @ rng.permutation(values))
    low, high = np.quantile(totals / len(strata), [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return float(low), float(high)


@lru_cache(maxsize=4)
def _resamples(n: int) -> Floats:
    """Draw rows of weights, each of which gives the mean of one resample of n values."""
    counts = np.random.default_rng(n).multinomial(n - 1, np.full(n, 1 / n), RESAMPLES)
    return counts / (n - 1)
