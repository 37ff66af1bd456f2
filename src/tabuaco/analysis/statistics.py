"""Means, intervals and tests on plain samples."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from tabuaco.arrays import Floats

ALPHA = 0.05
PERMUTATION_SEED = 0
STUDENT, WELCH, PAIRED, PERMUTATION = "Student's t", "Welch's t", "paired t", "permutation test"
_ROUNDING = 1e-11  # values this close, relative to their size, differ only in how floats round
_VALUES_PER_BATCH = 2_000_000


class Estimate(NamedTuple):
    """NaN marks what too few values leave undefined."""

    n: int
    mean: float
    sd: float
    ci_low: float
    ci_high: float


@dataclass(frozen=True)
class Difference:
    """Solver minus baseline. NaN marks what the samples leave undefined."""

    difference: float = math.nan
    ci_low: float = math.nan
    ci_high: float = math.nan
    t: float = math.nan
    df: float = math.nan
    p: float = math.nan
    p_one_sided: float = math.nan
    welch_t: float = math.nan
    welch_df: float = math.nan
    welch_p: float = math.nan
    p_permutation: float = math.nan
    permutations: int | None = None
    hedges_g: float = math.nan
    test: str | None = None  # the one that a verdict should rest on

    @property
    def deciding_p(self) -> float:
        return {WELCH: self.welch_p, PERMUTATION: self.p_permutation}.get(self.test or "", self.p)


def half_width(standard_error: Any, df: Any) -> Any:
    """Of the 95% confidence interval, by Student's t distribution."""
    return special.stdtrit(df, 1 - ALPHA / 2) * standard_error


def estimate(values: Floats) -> Estimate:
    n = len(values)
    if n < 2:
        return Estimate(n, float(values[0]) if n else math.nan, math.nan, math.nan, math.nan)
    mean = float(values.mean())
    sd = 0.0 if _same(values.min(), values.max()) else float(values.std(ddof=1))
    half = float(half_width(sd / math.sqrt(n), n - 1))
    return Estimate(n, mean, sd, mean - half, mean + half)


def two_sample_test(baseline: Floats, solver: Floats, *, higher_is_better: bool) -> Difference:
    """Student's t = (mean_s - mean_b) / (s_p * sqrt(1/n_s + 1/n_b)), with s_p the pooled deviation.

    Hedges' g = J * (mean_s - mean_b) / s_p. With unequal n, Student's test is unsafe if the
    variances differ, so Welch's decides. With no variance at all there is no t, and the exact
    permutation test decides.
    """
    from scipy import stats  # half a second to import, which a single solver's run is spared

    b, s = estimate(baseline), estimate(solver)
    difference = 0.0 if _same(b.mean, s.mean) else s.mean - b.mean
    if min(b.n, s.n) < 2:
        return Difference(difference)
    if b.sd == s.sd == 0:
        log_splits = special.gammaln(b.n + s.n + 1) - special.gammaln([b.n + 1, s.n + 1]).sum()
        return _constant(difference, math.exp(-log_splits))

    summaries = (difference, s.sd, s.n, 0.0, b.sd, b.n)
    student = stats.ttest_ind_from_stats(*summaries)
    welch = stats.ttest_ind_from_stats(*summaries, equal_var=False)
    df = b.n + s.n - 2
    pooled_sd = math.sqrt(((b.n - 1) * b.sd**2 + (s.n - 1) * s.sd**2) / df)
    share_b, share_s = b.sd**2 / b.n, s.sd**2 / s.n
    welch_df = (share_b + share_s) ** 2 / (share_b**2 / (b.n - 1) + share_s**2 / (s.n - 1))
    half = half_width(math.sqrt(share_b + share_s), df if b.n == s.n else welch_df)
    return replace(
        _from_t(difference, float(half), student, df, pooled_sd, higher_is_better),
        welch_t=float(welch.statistic),
        welch_df=welch_df,
        welch_p=float(welch.pvalue),
        test=STUDENT if b.n == s.n else WELCH,
        **_permutation_test((solver, baseline), _difference_of_means, "independent"),
    )


def paired_test(baseline: Floats, solver: Floats, *, higher_is_better: bool) -> Difference:
    """Student's t on the differences of pairs, such as two solvers' means on each placement."""
    from scipy import stats

    differences = solver - baseline
    d = estimate(differences)
    if d.n < 2:
        return Difference(d.mean)
    if d.sd == 0:
        return _constant(0.0 if _same(d.mean, 0) else d.mean, 0.5**d.n)
    student = stats.ttest_1samp(differences, 0)
    return replace(
        _from_t(d.mean, d.ci_high - d.mean, student, d.n - 1, d.sd, higher_is_better),
        test=PAIRED,
        **_permutation_test((differences,), np.mean, "samples"),
    )


def holm(p_values: Floats) -> Floats:
    """Holm's step-down adjustment: the k-th smallest of m is multiplied by m - k + 1."""
    adjusted = np.full(len(p_values), np.nan)
    tested = np.flatnonzero(~np.isnan(p_values))
    order = tested[np.argsort(p_values[tested])]
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1)


def _from_t(
    difference: float, half: float, student: Any, df: int, sd: float, higher_is_better: bool
) -> Difference:
    t = float(student.statistic)
    # J, the exact correction of the bias of Cohen's d; it is 0 at df = 1, where d has no mean.
    unbiased = math.exp(special.gammaln(df / 2) - special.gammaln((df - 1) / 2)) / math.sqrt(df / 2)
    return Difference(
        difference=difference,
        ci_low=difference - half,
        ci_high=difference + half,
        t=t,
        df=df,
        p=float(student.pvalue),
        p_one_sided=float(special.stdtr(df, -t if higher_is_better else t)),
        hedges_g=unbiased * difference / sd if df > 1 else math.nan,
    )


def _constant(difference: float, chance_of_split: float) -> Difference:
    """If every value is the same, there is nothing to test."""
    if difference == 0:
        return Difference(0.0, p_permutation=1.0)
    return Difference(difference, p_permutation=min(1.0, 2 * chance_of_split), test=PERMUTATION)


def _permutation_test(samples: tuple[Floats, ...], statistic: Any, kind: str) -> dict[str, Any]:
    from scipy import stats

    size = sum(map(len, samples))
    result = stats.permutation_test(
        samples,
        statistic,
        permutation_type=kind,
        vectorized=True,
        n_resamples=9999 if size <= 200 else 999,  # on large samples it only echoes the t-test
        batch=1 + _VALUES_PER_BATCH // size,
        rng=PERMUTATION_SEED,
    )
    return {"p_permutation": float(result.pvalue), "permutations": len(result.null_distribution)}


def _difference_of_means(first: Floats, second: Floats, axis: int) -> Any:
    return first.mean(axis=axis) - second.mean(axis=axis)


def _same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
