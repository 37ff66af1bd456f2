import math

import numpy as np
import pytest

from tabuaco import Rules, TabuAco, load_puzzle, solve
from tabuaco.analysis.statistics import estimate, holm, paired_test, two_sample_test


def difference(baseline, solver, test=two_sample_test, higher_is_better=True):
    return test(
        np.array(baseline, float), np.array(solver, float), higher_is_better=higher_is_better
    )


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
    result = difference([10, 20, 30], [11, 22, 33], paired_test)
    assert (result.t, result.df, result.p_permutation) == pytest.approx(
        (2 * math.sqrt(3), 2, 2 / 8)
    )


def test_holm_worked_by_hand():
    adjusted = holm(np.array([0.01, np.nan, 0.04, 0.03, 0.6]))
    np.testing.assert_allclose(adjusted, [0.04, np.nan, 0.09, 0.09, 0.6])


def test_the_permutation_test_is_seeded():
    samples = np.random.default_rng(0).integers(10, 16, (2, 12))
    assert difference(*samples).p_permutation == difference(*samples).p_permutation


def test_a_solver_beats_itself_about_one_time_in_twenty(monkeypatch):
    monkeypatch.setattr("tabuaco.analysis.statistics._permutation_test", lambda *_: {})
    puzzle, rules = load_puzzle("K14c100.2"), Rules(sorties=30)
    found = [solve(puzzle, TabuAco(), rules, seed=s).measures.prizes_found for s in range(20_000)]
    alarms = np.mean([difference(*pair).p < 0.05 for pair in np.reshape(found, (1000, 2, 10))])
    assert 0.03 <= alarms <= 0.07  # three standard errors either way
