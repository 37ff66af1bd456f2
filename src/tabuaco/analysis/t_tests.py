"""The difference of two means, its tests, and which of them decides."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from tabuaco.analysis.permutation import shuffle_test, sign_flip_test
from tabuaco.analysis.statistics import ROUNDING, Estimate, estimate, half_width, same
from tabuaco.arrays import Floats

STUDENT, WELCH, PAIRED, PERMUTATION = "Student's t", "Welch's t", "paired t", "permutation test"
PLAINLY_DIFFERENT = 2  # a ratio of standard deviations, so 4 of variances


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


def two_sample_test(
    baseline: Floats, solver: Floats, *, higher_is_better: bool, test: str = "auto"
) -> Difference:
    """Student's t = (mean_s - mean_b) / (s_p * sqrt(1/n_s + 1/n_b)), with s_p the pooled deviation.

    Welch's t = (mean_s - mean_b) / sqrt(s_s^2/n_s + s_b^2/n_b), with Satterthwaite's degrees of
    freedom. With no variance at all there is no t, and the exact permutation test decides.
    """
    b, s = estimate(baseline), estimate(solver)
    difference = 0.0 if same(b.mean, s.mean) else s.mean - b.mean
    if min(b.n, s.n) < 2:
        return Difference(difference)
    if b.sd == s.sd == 0:
        log_splits = special.gammaln(b.n + s.n + 1) - special.gammaln([b.n + 1, s.n + 1]).sum()
        return _constant(difference, math.exp(-log_splits))

    # hypot adds squares without overflow.
    df = b.n + s.n - 2
    pooled_sd = math.hypot(b.sd * math.sqrt((b.n - 1) / df), s.sd * math.sqrt((s.n - 1) / df))
    error = pooled_sd * math.sqrt(1 / b.n + 1 / s.n)
    welch_error = math.hypot(b.sd / math.sqrt(b.n), s.sd / math.sqrt(s.n))
    welch_df = 1 / sum(((x.sd / welch_error) ** 2 / x.n) ** 2 / (x.n - 1) for x in (b, s))
    by_welch = test == "welch" or (test != "student" and _student_is_unsafe(b, s))
    half = half_width(welch_error, welch_df) if by_welch else half_width(error, df)
    permuted = shuffle_test(solver, baseline)
    return replace(
        _student(difference, error, df, pooled_sd, higher_is_better),
        ci_low=difference - float(half),
        ci_high=difference + float(half),
        welch_t=difference / welch_error,
        welch_df=welch_df,
        welch_p=_two_sided(difference / welch_error, welch_df),
        p_permutation=permuted.p,
        permutations=permuted.permutations,
        test=PERMUTATION if test == "permutation" else WELCH if by_welch else STUDENT,
    )


def paired_test(
    baseline: Floats, solver: Floats, *, higher_is_better: bool, test: str = "auto"
) -> Difference:
    """Student's t on the differences of pairs, such as two solvers' means on each placement."""
    differences = solver - baseline
    d = estimate(differences)
    if d.n < 2:
        return Difference(d.mean)
    magnitude = float(np.abs([baseline, solver]).max())
    if d.sd <= ROUNDING * magnitude:
        return _constant(0.0 if abs(d.mean) <= ROUNDING * magnitude else d.mean, 0.5**d.n)
    permuted = sign_flip_test(differences, magnitude)
    return replace(
        _student(d.mean, d.sd / math.sqrt(d.n), d.n - 1, d.sd, higher_is_better),
        ci_low=d.ci_low,
        ci_high=d.ci_high,
        p_permutation=permuted.p,
        permutations=permuted.permutations,
        test=PERMUTATION if test == "permutation" else PAIRED,
    )


def _student_is_unsafe(b: Estimate, s: Estimate) -> bool:
    """It assumes equal variances, and with unequal n even a slight difference upsets it."""
    return b.n != s.n or max(b.sd, s.sd) > PLAINLY_DIFFERENT * min(b.sd, s.sd)


def _student(
    difference: float, error: float, df: int, sd: float, higher_is_better: bool
) -> Difference:
    """Hedges' g = J * difference / sd, where J is the exact correction of the bias of Cohen's d."""
    t = difference / error
    unbiased = math.exp(special.gammaln(df / 2) - special.gammaln((df - 1) / 2)) / math.sqrt(df / 2)
    return Difference(
        difference=difference,
        t=t,
        df=df,
        p=_two_sided(t, df),
        p_one_sided=float(special.stdtr(df, -t if higher_is_better else t)),
        hedges_g=unbiased * difference / sd if df > 1 else math.nan,  # at df = 1, d has no mean
    )


def _two_sided(t: float, df: float) -> float:
    return float(2 * special.stdtr(df, -abs(t)))


def _constant(difference: float, chance_of_split: float) -> Difference:
    """If every value is the same, there is nothing to test."""
    if difference == 0:
        return Difference(0.0, p_permutation=1.0)
    return Difference(difference, p_permutation=min(1.0, 2 * chance_of_split), test=PERMUTATION)
