"""Statistics across puzzles, on plain arrays.

The method is Demsar's, "Statistical comparisons of classifiers over multiple data sets", JMLR 7,
2006. Importing scipy.stats takes longer than all these sums, so only the tests compare with it.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from tabuaco.analysis.statistics import CONFIDENCE, estimate, levelled
from tabuaco.arrays import Floats

EXACT_UP_TO_PAIRS = 50
RESAMPLES = 2000
RESAMPLE_UP_TO_TRIALS = 100  # the mean of more is as good as normal, and is drawn as such


class SignedRanks(NamedTuple):
    positive: float  # the sum of the ranks of the positive differences
    negative: float
    p: float  # NaN if every difference is 0


def ranks(values: Floats) -> Floats:
    """1 for the least. Equal values share the mean of their ranks."""
    ascending = np.sort(values)
    return (ascending.searchsorted(values) + ascending.searchsorted(values, "right") + 1) / 2


def friedman_p(ranked: Floats) -> float:
    """From the ranks of k solvers on n puzzles; NaN for two solvers, or if all tie everywhere.

    With c = (k + 1) / 2, (k - 1) * sum_j (sum_i (r_ij - c))^2 / sum_ij (r_ij - c)^2 is about
    chi-squared with k - 1 degrees of freedom. This form allows for ties.
    """
    k = ranked.shape[1]
    centred = ranked - (k + 1) / 2
    if k < 3 or not centred.any():
        return math.nan
    statistic = (k - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()
    return float(special.chdtrc(k - 1, statistic))


def wilcoxon(differences: Floats) -> SignedRanks:
    """The two-sided signed-rank test, without the differences that are 0.

    Up to 50 differences p is exact, also with ties. Beyond, the sum of the signed ranks is taken
    as normal, with the sum of the squared ranks as its variance.
    """
    differences = differences[differences != 0]
    ranked = ranks(levelled(abs(differences)))
    positive, negative = (float(ranked[side].sum()) for side in (differences > 0, differences < 0))
    if not len(ranked):
        p = math.nan
    elif len(ranked) <= EXACT_UP_TO_PAIRS:
        doubled = tuple(np.sort(2 * ranked).astype(int).tolist())
        p = min(1.0, 2 * float(_chance_of_at_most(doubled)[int(2 * min(positive, negative))]))
    else:
        p = float(2 * special.ndtr(-abs(positive - negative) / math.sqrt(ranked @ ranked)))
    return SignedRanks(positive, negative, p)


@lru_cache(maxsize=64)
def _chance_of_at_most(weights: tuple[int, ...]) -> Floats:
    """By total: the distribution of a sum that takes each weight with a chance of one half."""
    ways = np.zeros(sum(weights) + 1)
    ways[0] = 1
    for weight in weights:
        ways[weight:] = ways[weight:] + ways[:-weight]
    return np.cumsum(ways) / 2.0 ** len(weights)


def superiority(samples: Sequence[Floats]) -> Floats:
    """[i, j]: the chance that a value of sample i exceeds one of sample j, a tie counting half."""
    distinct, level = np.unique(levelled(np.concatenate(samples)), return_inverse=True)
    sizes = np.array([len(sample) for sample in samples])
    place = np.repeat(np.arange(len(samples)), sizes) * len(distinct) + level
    counts = np.bincount(place, minlength=len(samples) * len(distinct))
    shares = counts.reshape(len(samples), -1) / sizes[:, None]
    chances: Floats = shares @ (np.cumsum(shares, axis=1) - shares / 2).T
    return chances


def stratified_interval(strata: Sequence[Floats]) -> tuple[float, float]:
    """The 95% percentile interval of the mean of the strata's means. NaN if one has one value.

    Each stratum of n values is resampled on its own. A resample has n - 1 values, which makes
    its variance unbiased: n would give intervals a fifth too narrow at 3 trials.
    """
    if min(map(len, strata)) < 2:
        return math.nan, math.nan
    rng, totals = np.random.default_rng(0), np.zeros(RESAMPLES)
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
    """Rows of weights, each of which gives the mean of one resample."""
    counts = np.random.default_rng(n).multinomial(n - 1, np.full(n, 1 / n), RESAMPLES)
    return counts / (n - 1)
