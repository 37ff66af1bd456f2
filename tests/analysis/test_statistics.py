import math
from unittest import mock

import numpy as np
import pytest
from scipy import stats

from tabuaco.analysis.significance import Samples, differences, side_of_all, size_needed
from tabuaco.analysis.statistics import estimate, holm, levelled


def difference(baseline, solver, paired=False, higher_is_better=True, **choice):
    samples = Samples(np.array(baseline, float), np.array(solver, float), paired)
    return differences([samples], higher_is_better=higher_is_better, **choice)[0]


def test_a_mean_and_its_interval():
    # The standard deviation is 2, and t(0.975, 2) = 4.303.
    assert estimate(np.array([1.0, 3, 5])) == pytest.approx((3, 3, 2, -1.968, 7.968), abs=1e-3)


def test_equal_samples_worked_by_hand():
    # Both variances are 1, so t = 3 / sqrt(2/3); t(0.975, 4) = 2.776; J(4) = sqrt(2/pi).
    result = difference([1, 2, 3], [4, 5, 6])
    assert (result.t, result.df, result.test) == (pytest.approx(3.6742, abs=1e-4), 4, "Student's t")
    assert (result.p, result.p_one_sided) == pytest.approx((0.02131, 0.01066), abs=1e-5)
    assert (result.ci_low, result.ci_high) == pytest.approx((0.733, 5.267), abs=1e-3)
    assert result.hedges_g == pytest.approx(3 * math.sqrt(2 / math.pi))
    assert (result.p_permutation, result.permutations) == (pytest.approx(2 / 20), 20)


def test_the_one_sided_p_points_toward_better():
    worse = difference([1, 2, 3], [4, 5, 6], higher_is_better=False)
    assert worse.t > 0
    assert worse.p_one_sided == pytest.approx(1 - 0.01066, abs=1e-5)


def test_unequal_samples_worked_by_hand():
    # Variances 2 and 20/3; pooled 5.5; Welch's shares 1 and 5/3.
    result = difference([1, 3], [2, 4, 6, 8])
    assert result.t == pytest.approx(3 / math.sqrt(5.5 * 0.75))
    assert result.welch_t == pytest.approx(3 / math.sqrt(8 / 3))
    assert result.welch_df == pytest.approx((8 / 3) ** 2 / (1 + (5 / 3) ** 2 / 3))
    assert (result.test, result.deciding_p) == ("Welch's t", result.welch_p)


def test_one_sample_at_its_ceiling():
    result = difference([12, 13, 14], [15, 15, 15])
    assert (result.t, result.welch_df) == pytest.approx((2 * math.sqrt(3), 2))


def test_no_variance_at_all():
    apart, same = difference([14] * 4, [15] * 4), difference([0.3] * 4, [0.1 + 0.2] * 3 + [0.3])
    assert math.isnan(apart.t)
    assert (apart.test, apart.deciding_p) == ("permutation test", pytest.approx(2 / 70))
    assert (same.difference, same.test) == (0, None)


def test_one_trial_gives_a_difference_and_no_test():
    result = difference([1], [3, 5])
    assert (result.difference, result.test) == (3, None)


def test_pairs_worked_by_hand():
    result = difference([10, 20, 30], [11, 22, 33], paired=True)
    assert (result.t, result.df, result.p_permutation) == pytest.approx(
        (2 * math.sqrt(3), 2, 2 / 8)
    )


def test_holm_worked_by_hand():
    adjusted = holm(np.array([0.01, np.nan, 0.04, 0.03, 0.6]))
    np.testing.assert_allclose(adjusted, [0.04, np.nan, 0.09, 0.09, 0.6])


def test_values_that_differ_only_by_rounding_are_levelled():
    values = levelled(np.array([0.1 + 0.2, np.nan, 0.3, 0.3000001, 1e-15, 0]))
    np.testing.assert_array_equal(values, [0.3, np.nan, 0.3, 0.3000001, 0, 0])


@pytest.mark.parametrize("sizes", [(5, 5), (12, 12), (9, 14), (210, 210)])
def test_every_p_is_scipys(sizes):
    rng = np.random.default_rng(0)
    b, s = (rng.integers(10, 16, size).astype(float) for size in sizes)
    result = difference(b, s)
    assert result.p == pytest.approx(stats.ttest_ind(s, b).pvalue)
    assert result.welch_p == pytest.approx(stats.ttest_ind(s, b, equal_var=False).pvalue)
    draws = {"n_resamples": 9999 if sum(sizes) <= 200 else 999, "rng": 0}
    shuffled = stats.permutation_test((s, b), lambda x, y, axis: x.sum(axis), **draws)
    assert result.p_permutation == pytest.approx(shuffled.pvalue)
    b = np.resize(b, len(s))
    flipped = stats.permutation_test((s - b,), np.sum, permutation_type="samples", **draws)
    assert difference(b, s, paired=True).p_permutation == pytest.approx(flipped.pvalue)


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize(
    ("scale", "offset"), [(0.1, 123.456), (1e-13, 0), (1e99, 0), (1e200, 0), (-0.7, 1e9)]
)
def test_no_p_depends_on_scale_or_offset(paired, scale, offset):
    for samples in (
        [[1, 0, 1, 1, 1], [0, 1, 1, 1, 0]],
        np.random.default_rng(1).integers(0, 4, (2, 15)),
    ):
        plain = difference(*samples, paired)
        moved = difference(*(np.array(samples) * scale + offset), paired)
        assert moved.p_permutation == plain.p_permutation
        assert moved.deciding_p == pytest.approx(plain.deciding_p, rel=1e-4)
    assert difference([1, 0, 1, 1, 1], [0, 1, 1, 1, 0]).p_permutation == 1


def test_a_pair_gets_the_same_result_among_others_as_alone():
    rng = np.random.default_rng(0)
    pairs = [Samples(*rng.integers(0, 2, (2, n)) * 1.0, n == 4) for n in (3, 1, 9, 4) * 5]
    for pair, result in zip(pairs, differences(pairs, higher_is_better=True), strict=True):
        assert vars(result) == pytest.approx(vars(difference(*pair)), nan_ok=True)


def test_welch_decides_where_the_variances_plainly_differ_and_its_interval_agrees():
    constant, noisy = [0, 0, 0], [8, 12, 19]
    auto, student = difference(constant, noisy), difference(constant, noisy, test="student")
    assert (auto.test, student.test) == ("Welch's t", "Student's t")
    assert student.deciding_p == auto.p < 0.05 < auto.deciding_p
    assert auto.ci_low < 0 < student.ci_low
    assert difference([1, 2, 3], [4, 5, 7]).test == "Student's t"
    assert difference([1, 2, 3], [4, 5, 7], test="welch").test == "Welch's t"
    assert difference([1, 2, 3], [4, 5, 7], test="permutation").deciding_p == pytest.approx(0.1)


def test_a_lead_is_one_without_exception():
    assert side_of_all(Samples(np.array([1, 2]), np.array([3, 9]))) == 1
    assert side_of_all(Samples(np.array([1, 3]), np.array([3, 9]))) == 0
    assert side_of_all(Samples(np.array([2, 9]), np.array([1, 8]), paired=True)) == -1


def test_the_size_that_settles_a_lead():
    def needed(baseline, solver, level, paired=False, **choice):
        samples = Samples(np.array(baseline, float), np.array(solver, float), paired)
        return size_needed(samples, difference(*samples, **choice), level)

    # 2 / C(12, 6) = 0.0022, 2 / C(14, 7) = 0.00058, and 2 / 2^11 = 0.00098.
    assert needed([0] * 3, [1] * 3, 0.001) == 7
    assert needed([0, 1, 2], [1, 2, 3], 0.001, paired=True) == 11
    assert needed([0] * 3, [1, 2, 6], 0.0001, test="permutation") is None  # beyond its draws
    n = needed([0] * 3, [1, 2, 6], 0.001)
    reruns = np.random.default_rng(0).normal(3, np.sqrt(7), (2000, n))
    assert 0.87 < (stats.ttest_1samp(reruns, 0, axis=1).pvalue < 0.001).mean() < 0.96


# Pairs of samples whose means are equal. docs/colonies/statistics.md has rates from more repeats.
NULLS = {
    "alike": lambda rng, n: rng.normal(size=(2, n)),
    "one constant": lambda rng, n: (np.zeros(n), rng.normal(size=n)),
    "deviations 1 to 2": lambda rng, n: rng.normal(size=(2, n)) * [[1], [2]],
    "counts at their ceiling": lambda rng, n: rng.binomial(15, 0.97, (2, n)),
    "a constant count and a noisy one": lambda rng, n: (np.full(n, 12), rng.binomial(15, 0.8, n)),
}


def false_positives(null, trials, repeats, test="auto"):
    rng = np.random.default_rng(trials)
    pairs = [Samples(*np.array(NULLS[null](rng, trials), float)) for _ in range(repeats)]
    with mock.patch("tabuaco.analysis.significance._draws", return_value=9):  # they decide nothing
        results = differences(pairs, higher_is_better=True, test=test)
    return np.mean([result.deciding_p < 0.05 for result in results])


@pytest.mark.parametrize("trials", [3, 10, 30])
@pytest.mark.parametrize("null", NULLS)
def test_false_positives_stay_near_one_in_twenty(null, trials):
    rate = false_positives(null, trials, 800)
    assert rate <= 0.075  # three standard errors above 5%
    assert rate >= 0.02 or "count" in null  # few distinct values leave a test cautious


def test_students_test_alone_would_cry_wolf_against_a_constant():
    assert false_positives("one constant", 3, 800, "student") > 0.08
