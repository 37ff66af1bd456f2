"""Tests of significance, by scipy.stats, and which of them decides."""

import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy  # SciPy loads its stats on first use, so a run without tests is spared that.

from tabuaco.analysis.statistics import CONFIDENCE, ROUNDING, estimate, levelled, same
from tabuaco.kernels.arrays import Floats

STUDENT = "Student's t"
WELCH = "Welch's t"
PAIRED = "paired t"
PERMUTATION = "permutation test"
MAX_SD_RATIO_FOR_STUDENT = 2  # the ratio of standard deviations beyond which Welch's test decides
EXACT_UP_TO_PAIRS = 50
POWER = 0.9
MAX_SAMPLE_SIZE_ADVISED = 100_000
_VALUES_PER_BATCH = 2_000_000


class Samples(NamedTuple):
    baseline: Floats
    solver: Floats
    paired: bool = False  # whether the values match one to one, as means by placement do


@dataclass(frozen=True)
class Difference:
    """The solver's mean minus the baseline's, with its tests. NaN marks what is undefined."""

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
        """Return the p of the test on which the verdict rests."""
        if self.test == WELCH:
            return self.welch_p
        if self.test == PERMUTATION:
            return self.p_permutation
        return self.p


def differences(
    pairs: Sequence[Samples], *, higher_is_better: bool, test: str = "auto"
) -> list[Difference]:
    """Test each pair. Those of one size go to scipy together, and so share their permutations."""
    results = {}
    by_size = defaultdict(list)
    for place, samples in enumerate(pairs):
        result = _without_t(samples)
        if result is None:
            by_size[len(samples.baseline), len(samples.solver), samples.paired].append(place)
        else:
            results[place] = result
    for (_, _, paired), places in by_size.items():
        baselines = np.array([pairs[place].baseline for place in places])
        solvers = np.array([pairs[place].solver for place in places])
        columns = _test_rows(Samples(baselines, solvers, paired), higher_is_better, test)
        lists = [np.broadcast_to(column, len(places)).tolist() for column in columns.values()]
        for place, *row in zip(places, *lists, strict=True):
            results[place] = Difference(**dict(zip(columns, row, strict=True)))
    return [results[place] for place in range(len(pairs))]


def _without_t(samples: Samples) -> Difference | None:
    """Settle samples that have no t, for lack of values or of variance. Others give None.

    Without variance, counting the arrangements gives the permutation test's exact p.
    """
    baseline, solver, paired = samples
    theirs = estimate(baseline)
    ours = estimate(solver)
    difference = 0.0 if same(theirs.mean, ours.mean) else ours.mean - theirs.mean
    if min(theirs.n, ours.n) < 2:
        return Difference(difference)
    if paired:
        rounding = ROUNDING * abs(np.append(baseline, solver)).max()
        has_variance = bool(estimate(solver - baseline).sd > rounding)
    else:
        has_variance = theirs.sd != 0 or ours.sd != 0
    if has_variance:
        return None
    if difference == 0:
        return Difference(0.0, p_permutation=1.0)
    least_p = 2 / _arrangements(theirs.n, ours.n, paired)
    return Difference(difference, p_permutation=least_p, test=PERMUTATION)


def _arrangements(first: int, second: int, paired: bool) -> int:
    """Count the ways in which a permutation test can deal out samples of these sizes."""
    return int(2**first) if paired else math.comb(first + second, second)


def _test_rows(rows: Samples, higher_is_better: bool, test: str) -> dict[str, Any]:
    """Compute the fields of a Difference, for each row of the two samples."""
    # In units of the largest value no square overflows.
    unit = abs(np.hstack([rows.baseline, rows.solver])).max(axis=1)
    scaled = Samples(rows.baseline / unit[:, None], rows.solver / unit[:, None], rows.paired)
    student, welch = _t_tests(scaled)
    by_welch = _is_for_welch(scaled, test)
    deciding = np.where(by_welch, WELCH, PAIRED if rows.paired else STUDENT)
    low, high = np.where(
        by_welch, welch.confidence_interval(CONFIDENCE), student.confidence_interval(CONFIDENCE)
    )
    solver_mean = rows.solver.mean(axis=1)
    baseline_mean = rows.baseline.mean(axis=1)
    is_zero = np.isclose(solver_mean, baseline_mean, rtol=ROUNDING, atol=0)
    t = np.where(is_zero, 0, student.statistic)
    df = int(student.df[0])
    permuted = _permutation_test(scaled)
    columns = {
        "difference": np.where(is_zero, 0, solver_mean - baseline_mean),
        "ci_low": low * unit,
        "ci_high": high * unit,
        "t": t,
        "df": df,
        "p": student.pvalue,
        "p_one_sided": scipy.stats.t.sf(t if higher_is_better else -t, df),
        "p_permutation": permuted.pvalue,
        "permutations": len(permuted.null_distribution),
        "hedges_g": _hedges_g(rows, t, df),
        "test": PERMUTATION if test == "permutation" else deciding,
    }
    if not rows.paired:
        columns["welch_t"] = np.where(is_zero, 0, welch.statistic)
        columns["welch_df"] = welch.df
        columns["welch_p"] = welch.pvalue
    return columns


def _t_tests(rows: Samples) -> tuple[Any, Any]:
    """Run Student's test and Welch's. For paired samples both are the paired t-test."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Precision loss")  # SciPy says so of a constant sample.
        if rows.paired:
            paired = scipy.stats.ttest_rel(rows.solver, rows.baseline, axis=1)
            return paired, paired
        student = scipy.stats.ttest_ind(rows.solver, rows.baseline, axis=1)
        welch = scipy.stats.ttest_ind(rows.solver, rows.baseline, axis=1, equal_var=False)
    return student, welch


def _is_for_welch(rows: Samples, test: str) -> Any:
    """Tell for each row whether Welch's test decides, and not Student's."""
    if rows.paired or test == "student":
        return np.full(len(rows.solver), False)
    # Student's test assumes equal variances, and with unequal sizes a slight difference upsets it.
    if test == "welch" or rows.baseline.shape != rows.solver.shape:
        return np.full(len(rows.solver), True)
    deviations = [rows.baseline.std(axis=1, ddof=1), rows.solver.std(axis=1, ddof=1)]
    smaller, larger = np.sort(deviations, axis=0)
    return larger > MAX_SD_RATIO_FOR_STUDENT * smaller * (1 + 1e-9)


def _hedges_g(rows: Samples, t: Floats, df: int) -> Any:
    """Derive Cohen's d from Student's t, and correct its bias exactly."""
    if df <= 1:
        return math.nan
    inverse_size = 1 / rows.solver.shape[1]
    if not rows.paired:
        inverse_size += 1 / rows.baseline.shape[1]
    cohens_d = t * math.sqrt(inverse_size)
    correction = scipy.special.poch((df - 1) / 2, 0.5) / math.sqrt(df / 2)
    return correction * cohens_d


def _permutation_test(rows: Samples) -> Any:
    """Run a seeded, two-sided permutation test of the solver's sum, on values within ±1."""
    baseline, solver, paired = rows
    centre = solver.mean(axis=1, keepdims=True)
    data = [solver - baseline] if paired else [solver - centre, baseline - centre]
    values = np.hstack(data)
    observed = data[0].sum(axis=1)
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
    """Choose how many permutations to draw. On many values they only echo the t-test."""
    return 9999 if values <= 200 else 999


def side_of_all(samples: Samples) -> int:
    """Return 1 if the solver's values are higher without exception, -1 if lower, or else 0."""
    baseline, solver, paired = samples
    extremes = [solver.min() - baseline.max(), solver.max() - baseline.min()]
    signs = np.sign(solver - baseline if paired else extremes)
    return int(signs[0]) if (signs == signs[0]).all() else 0


def size_needed(samples: Samples, result: Difference, level: float) -> int | None:
    """Find the size at which samples like these would give a p below `level`, if there is one.

    Without variance that is certain. With it, the t-test has a power of about 90%.
    """
    baseline, solver, paired = samples
    parts = [solver - baseline] if paired else [baseline, solver]
    noise = math.hypot(*(estimate(part).sd for part in parts)) / abs(result.difference)

    def is_enough(size: int) -> bool:
        capped = min(size, 500)  # The number of arrangements of more would overflow a float.
        least_p = 2 / _arrangements(capped, capped, paired)
        if math.isnan(result.t):
            return least_p < level
        least_drawn_p = 2 * least_p + 2 / _draws(size * len(parts))
        if result.test == PERMUTATION and least_drawn_p >= level:
            return False
        t_needed = scipy.special.stdtrit(size - 1, [1 - level / 2, POWER]).sum()
        return bool(math.sqrt(size) >= noise * t_needed)

    size = min(len(baseline), len(solver))
    while True:
        size += 1 + size // 50
        if size > MAX_SAMPLE_SIZE_ADVISED:
            return None
        if is_enough(size):
            return size


class SignedRanks(NamedTuple):
    total: float  # of the ranks, each with the sign of its difference
    p: float  # NaN if every difference is 0


def wilcoxon(gains: Floats) -> SignedRanks:
    """Run the two-sided signed-rank test, without the differences that are 0."""
    gains = gains[gains != 0]
    if not len(gains):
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
