"""The kernel against a separate implementation of the same rules (400 trials a cell)."""

import math

import numpy as np
import pytest

from tabuaco import Aco, Rules, Signpost, TabuAco, load_puzzle, solve
from tabuaco.catalogue.lookup import CATALOGUE

# Mean and standard deviation for aco, then for tabu.
EXPECTED = [
    ("K100.1", 5000, "gap_pct", (3.49, 1.24), (3.49, 1.24)),
    ("K100.2", 5000, "gap_pct", (0.45, 0.63), (0.45, 0.63)),
    ("K100.3", 5000, "gap_pct", (0.50, 0.24), (0.50, 0.24)),
    ("K1c100.1", 5000, "gap_pct", (7.37, 1.70), (7.32, 1.62)),
    ("K1c100.2", 5000, "gap_pct", (1.22, 0.71), (1.24, 0.77)),
    ("K1c100.3", 1000, "gap_pct", (2.27, 0.47), (2.29, 0.48)),
    ("K1c100.3", 5000, "gap_pct", (1.08, 0.23), (1.08, 0.26)),
    ("K14c100.2", 1000, "gap_pct", (14.8, 5.3), (4.98, 1.67)),
    ("K14c100.2", 5000, "gap_pct", (5.11, 2.03), (1.66, 0.88)),
    ("K196c100.2", 1000, "prizes_found", (11.05, 1.38), (13.70, 1.00)),
    ("K196c100.2", 5000, "prizes_found", (13.63, 1.09), (15.00, 0.00)),
]
PLACEMENTS = 20
TRIALS = 5  # on each placement
STANDARD_ERRORS = 3.5  # 22 cells would all pass with a chance of 99%


@pytest.mark.parametrize(("name", "sorties", "metric", "aco", "tabu"), EXPECTED)
def test_means_agree_within_sampling_error(published, name, sorties, metric, aco, tabu):
    placed = [load_puzzle(name, seed=seed) for seed in range(PLACEMENTS)]
    for solver, (mean, sd) in ((Aco(), aco), (TabuAco(), tabu)):
        trials = (
            solve(placed[seed // TRIALS], solver, Rules(sorties=sorties), seed=seed)
            for seed in range(PLACEMENTS * TRIALS)
        )
        values = np.array([getattr(trial.measures, metric) for trial in trials], float)
        error = sd * math.sqrt(1 / len(values) + 1 / 400)
        if name.startswith("K196c"):  # both samples also depend on their 20 placements
            by_placement = values.reshape(PLACEMENTS, TRIALS).mean(axis=1)
            error = max(error, by_placement.std(ddof=1) * math.sqrt(2 / PLACEMENTS))
        assert np.nanmean(values) == pytest.approx(mean, abs=STANDARD_ERRORS * error + 0.005)


@pytest.mark.parametrize("name", CATALOGUE)
def test_signpost_solves_99_percent_within_1000_sorties(published, name):
    trials = (
        solve(
            load_puzzle(name, seed=5000 + seed), Signpost(), Rules(sorties=1000), seed=10**6 + seed
        )
        for seed in range(100)
    )
    assert sum(trial.measures.gap_pct == 0 for trial in trials) >= 99
