"""Tests of significance, by scipy.stats, and which of them decides."""

import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy  # loads scipy.stats on first use, which a run without tests is spared

from tabuaco.analysis.statistics import CONFIDENCE, ROUNDING, estimate, levelled, same
from tabuaco.kernels.arrays import Floats

STUDENT, WELCH, PAIRED, PERMUTATION = "Student's t", "Welch's t", "paired t", "permutation test"
PLAINLY_DIFFERENT = 2  # a ratio of standard deviations, so 4 of variances
EXACT_UP_TO_PAIRS = 50
POWER = 0.9
MOST_NEEDED = 100_000
_VALUES_PER_BATCH = 2_000_000


class Samples(NamedTuple):
    baseline: Floats
    solver: Floats
    paired: bool = False  # as are two solvers' means on each placement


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


def differences(
    pairs: Sequence[Samples], *, higher_is_better: bool, test: str = "auto"
) -> list[Difference]:
    """Test each pair. Those of one size go to scipy together, and so share their permutations."""
    results = dict(enumerate(map(_without_t, pairs)))
    alike = defaultdict(list)
    for place, (baseline, solver, paired) in enumerate(pairs):
        if results[place] is None:
            alike[len(baseline), len(solver), paired].append(place)
    for (*_, paired), places in alike.items():
        stacked = (np.array([pairs[place][side] for place in places]) for side in (0, 1))
        columns = _tested(Samples(next(stacked), next(stacked), paired), higher_is_better, test)
        lists = [np.broadcast_to(column, len(places)).tolist() for column in columns.values()]
        for place, *row in zip(places, *lists, strict=True):
            results[place] = Difference(**dict(zip(columns, row, strict=True)))
    return list(filter(None, results.values()))


def _without_t(samples: Samples) -> Difference | None:
    """Where too few values, or no variance, leave no t. Then counting gives the exact p."""
    baseline, solver, paired = samples
    b, s = estimate(baseline), estimate(solver)
    difference = 0.0 if same(b.mean, s.mean) else s.mean - b.mean
    if min(b.n, s.n) < 2:
        return Difference(difference)
    rounding = ROUNDING * abs(np.append(baseline, solver)).max()
    if estimate(solver - baseline).sd > rounding if paired else b.sd or s.sd:
        return None
    if difference == 0:
        return Difference(0.0, p_permutation=1.0)
    least_p = 2 / _arrangements(b.n, s.n, paired)
    return Difference(difference, p_permutation=least_p, test=PERMUTATION)


def _arrangements(first: int, second: int, paired: bool) -> int:
    """The ways to deal out samples of these sizes."""
    return 1 << first if paired else math.comb(first + second, second)


def _tested(rows: Samples, higher_is_better: bool, test: str) -> dict[str, Any]:
    """The fields of a Difference, for each row of the two samples."""
    baseline, solver, paired = rows
    # In units of the largest value no square overflows.
    unit = abs(np.hstack(rows[:2])).max(axis=1)
    b, s = baseline / unit[:, None], solver / unit[:, None]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Precision loss")  # scipy's word on a constant sample
        student = (scipy.stats.ttest_rel if paired else scipy.stats.ttest_ind)(s, b, axis=1)
        welch = student if paired else scipy.stats.ttest_ind(s, b, axis=1, equal_var=False)
    # Student's test assumes equal variances, and with unequal n a slight difference upsets it.
    low, high = np.sort([b.std(axis=1, ddof=1), s.std(axis=1, ddof=1)], axis=0)
    unsafe = (b.shape != s.shape) | (high > PLAINLY_DIFFERENT * low * (1 + 1e-9))
    by_welch = (not paired) & (test != "student") & (unsafe | (test == "welch"))
    deciding = np.where(by_welch, WELCH, PAIRED if paired else STUDENT)
    ends = np.where(by_welch, *(each.confidence_interval(CONFIDENCE) for each in (welch, student)))
    means = solver.mean(axis=1), baseline.mean(axis=1)
    is_zero = np.isclose(*means, rtol=ROUNDING, atol=0)
    t, df = np.where(is_zero, 0, student.statistic), int(student.df[0])
    # Hedges' g is Cohen's d, which follows from t, with the exact correction of its bias.
    cohens_d = t * math.sqrt(1 / s.shape[1] + (not paired) / b.shape[1])
    unbiased = scipy.special.poch((df - 1) / 2, 0.5) / math.sqrt(df / 2) if df > 1 else math.nan
    permuted = _permutation_test(Samples(b, s, paired))
    columns = {
        "difference": np.where(is_zero, 0, np.subtract(*means)),
        "ci_low": ends[0] * unit,
        "ci_high": ends[1] * unit,
        "t": t,
        "df": df,
        "p": student.pvalue,
        "p_one_sided": scipy.stats.t.sf(t if higher_is_better else -t, df),
        "p_permutation": permuted.pvalue,
        "permutations": len(permuted.null_distribution),
        "hedges_g": unbiased * cohens_d,
        "test": PERMUTATION if test == "permutation" else deciding,
    }
    of_welch = {"welch_t": np.where(is_zero, 0, welch.statistic), "welch_df": welch.df}
    return columns if paired else columns | of_welch | {"welch_p": welch.pvalue}


def _permutation_test(rows: Samples) -> Any:
    """Two-sided and seeded, of the solver's sum. The values are at most 1 in size."""
    baseline, solver, paired = rows
    centre = solver.mean(axis=1, keepdims=True)
    data = [solver - baseline] if paired else [solver - centre, baseline - centre]
    values, observed = np.hstack(data), data[0].sum(axis=1)
    # Sums that differ only by the rounding of the values tie, whatever their scale and offset.
    slack = ROUNDING * (1 + values.shape[1] * abs(values).max(axis=1))

    def excess(first: Floats, *_: Floats, axis: int) -> Any:
        beyond = first.sum(axis=axis) - observed
        return np.where(abs(beyond) <= slack, 0, beyond)

    return scipy.stats.permutation_test(
        data,
        excess,
        permutation_type="samples" if paired else "independent",
        n_resamples=_draws(values.shape[1]),
        batch=1 + _VALUES_PER_BATCH // values.size,
        axis=1,
        rng=0,
    )


def _draws(values: int) -> int:
    """On many values the permutation test only echoes the t-test, and gets fewer."""
    return 9999 if values <= 200 else 999


def side_of_all(samples: Samples) -> int:
    """1 if the solver's values exceed the baseline's without exception, -1 if the reverse; or 0."""
    baseline, solver, paired = samples
    extremes = [solver.min() - baseline.max(), solver.max() - baseline.min()]
    signs = np.sign(solver - baseline if paired else extremes)
    return int(signs[0]) if (signs == signs[0]).all() else 0


def size_needed(samples: Samples, result: Difference, level: float) -> int | None:
    """The size of samples like these at which p falls below `level`, if there is one.

    Without variance that is certain. With it, the t-test has a power of about 90%.
    """
    baseline, solver, paired = samples
    parts = [solver - baseline] if paired else [baseline, solver]
    noise = math.hypot(*(estimate(part).sd for part in parts)) / abs(result.difference)
    n = min(len(baseline), len(solver))
    while (n := n + 1 + n // 50) <= MOST_NEEDED:
        least_p = 2 / _arrangements(min(n, 500), min(n, 500), paired)
        if math.isnan(result.t):
            if least_p < level:
                return n
            continue
        if result.test == PERMUTATION and 2 * least_p + 2 / _draws(n * len(parts)) >= level:
            continue
        t_needed = scipy.special.stdtrit(n - 1, [1 - level / 2, POWER]).sum()
        if math.sqrt(n) >= noise * t_needed:
            return n
    return None


class SignedRanks(NamedTuple):
    total: float  # of the ranks, each with the sign of its difference
    p: float  # NaN if every difference is 0


def wilcoxon(gains: Floats) -> SignedRanks:
    """The two-sided signed-rank test, without the differences that are 0."""
    if not len(gains := gains[gains != 0]):
        return SignedRanks(0, math.nan)
    ranks = scipy.stats.rankdata(levelled(abs(gains)))
    signed = np.sign(gains) * ranks
    if len(ranks) > EXACT_UP_TO_PAIRS or len(set(ranks)) == len(ranks):
        return SignedRanks(signed.sum(), float(scipy.stats.wilcoxon(signed).pvalue))
    # scipy's exact distribution allows for no ties, so count the ways to each sum of ranks.
    ways = np.zeros(int(2 * ranks.sum()) + 1)
    ways[0] = 1
    for doubled in (2 * ranks).astype(int):
        ways[doubled:] = ways[doubled:] + ways[:-doubled]
    as_extreme = ways[: int(ranks.sum() - abs(signed.sum())) + 1].sum()
    return SignedRanks(signed.sum(), min(1.0, 2 * as_extreme / 2 ** len(ranks)))
