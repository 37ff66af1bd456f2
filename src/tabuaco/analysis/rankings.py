"""A multiple comparison on one metric: each variant's standing, and a test of each pair."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import scipy

from tabuaco.analysis.across_puzzles import MultipleComparison
from tabuaco.analysis.comparisons import BETTER, NO_DIFFERENCE, NOT_SIGNIFICANT, TIE, WORSE
from tabuaco.analysis.significance import SignedRanks, wilcoxon
from tabuaco.analysis.statistics import (
    Estimate,
    estimate,
    holm,
    levelled,
    stratified_interval,
    superiority,
)
from tabuaco.kernels.arrays import Flags, Floats
from tabuaco.objectives.metric import Metric


class Standing(NamedTuple):
    """One variant's row of a ranking."""

    solver: str
    mean_rank: float
    mean: float
    ci_low: float
    ci_high: float
    best_on: int  # puzzles on which no other variant has a better mean


class PairwiseTest(NamedTuple):
    """Two variants across puzzles, seen from `solver`. Wins, ties and losses count puzzles."""

    solver: str
    against: str
    wins: int
    ties: int
    losses: int
    probability: float  # that a trial of solver beats one of the other, on a random puzzle
    difference: Estimate  # of the puzzles' means
    p: float
    p_holm: float
    outcome: str

    @property
    def is_unsettled_lead(self) -> bool:
        """Tell whether one side won on every puzzle, and yet not significantly."""
        return self.outcome == NOT_SIGNIFICANT and not self.ties and 0 in (self.wins, self.losses)

    @property
    def verdict(self) -> str:
        """Put the outcome into words."""
        if self.outcome == BETTER:
            return f"{self.solver} better"
        if self.outcome == WORSE:
            return f"{self.against} better"
        if self.is_unsettled_lead:
            leader = self.solver if self.wins else self.against
            return f"{leader} ahead on every puzzle, which are too few to be significant"
        return "equal on every puzzle" if self.outcome == TIE else NO_DIFFERENCE


@dataclass(frozen=True, eq=False)
class Ranking:
    """The variants of a multiple comparison, ranked on one metric."""

    across: MultipleComparison
    metric: Metric
    alpha: float

    @cached_property
    def means(self) -> Floats:
        """Compute the means by puzzle and variant. Those that differ only by rounding tie."""
        return np.array(
            [levelled(np.array([sample.mean() for sample in row])) for row in self._samples]
        )

    @cached_property
    def ranks(self) -> Floats:
        """Rank the variants on each puzzle, with 1 for the best."""
        ranks: Floats = scipy.stats.rankdata(-self._sign * self.means, axis=1)
        return ranks

    @cached_property
    def is_best(self) -> Flags:
        """Tell by puzzle and variant whether no other variant has a better mean."""
        best: Flags = self.ranks == self.ranks.min(axis=1, keepdims=True)
        return best

    @cached_property
    def friedman_p(self) -> float:
        """Return the p of Friedman's test, or NaN for two variants or if all tie everywhere."""
        if len(self.across.variants) < 3 or self.is_best.all():
            return np.nan
        return float(scipy.stats.friedmanchisquare(*self.ranks.T).pvalue)

    @cached_property
    def standings(self) -> list[Standing]:
        """List the variants by mean rank, and those of equal rank by their means."""
        standings = [
            Standing(
                name,
                float(self.ranks[:, place].mean()),
                float(self.means[:, place].mean()),
                *stratified_interval([row[place] for row in self._samples]),
                int(self.is_best[:, place].sum()),
            )
            for place, name in enumerate(self.across.variants)
        ]
        return sorted(standings, key=lambda each: (each.mean_rank, -self._sign * each.mean))

    @cached_property
    def pairwise_tests(self) -> list[PairwiseTest]:
        """Test each pair once, from the side of the variant that ranks higher."""
        names = [standing.solver for standing in self.standings]
        return [self.pairwise_test(*pair) for pair in combinations(names, 2)]

    @property
    def family_size(self) -> int:
        """Count the pairs that Holm's correction covers."""
        return int((~np.isnan(self._p_holm)).sum()) // 2

    def pairwise_test(self, solver: str, against: str, p_holm: float | None = None) -> PairwiseTest:
        """Test one pair. Give `p_holm` if the correction is over other pairs than all."""
        ours = self.across.variants.index(solver)
        theirs = self.across.variants.index(against)
        differences = self.means[:, ours] - self.means[:, theirs]
        gains = self._sign * differences
        signed_ranks = self._signed_ranks[min(ours, theirs), max(ours, theirs)]
        if p_holm is None:
            p_holm = float(self._p_holm[ours, theirs])
        if p_holm < self.alpha:
            # The ranks are signed from the side of the variant with the lower index.
            is_better = (signed_ranks.total > 0) == (ours < theirs)
            outcome = BETTER if is_better else WORSE
        elif differences.any():
            outcome = NOT_SIGNIFICANT
        else:
            outcome = TIE
        return PairwiseTest(
            solver,
            against,
            wins=int((gains > 0).sum()),
            ties=int((gains == 0).sum()),
            losses=int((gains < 0).sum()),
            probability=float(self._superiority[ours, theirs]),
            difference=estimate(differences),
            p=signed_ranks.p,
            p_holm=p_holm,
            outcome=outcome,
        )

    @property
    def cliques(self) -> list[tuple[int, int]]:
        """Find the first and last place of each longest run of standings that do not differ."""
        names = [standing.solver for standing in self.standings]
        significant = [pair for pair in self.pairwise_tests if pair.outcome in (BETTER, WORSE)]
        differing = {(pair.solver, pair.against) for pair in significant}

        def can_join(first: int, place: int) -> bool:
            return not any((name, names[place]) in differing for name in names[first:place])

        runs: list[tuple[int, int]] = []
        for first in range(len(names)):
            last = first
            while last + 1 < len(names) and can_join(first, last + 1):
                last += 1
            is_inside_another = runs and last <= runs[-1][1]
            if last > first and not is_inside_another:
                runs.append((first, last))
        return runs

    @property
    def _sign(self) -> int:
        return 1 if self.metric.higher_is_better else -1

    @cached_property
    def _samples(self) -> list[list[Floats]]:
        return [[cell.sample(self.metric.name) for cell in row] for row in self.across.rows]

    @cached_property
    def _superiority(self) -> Floats:
        """Compute, for each two variants, the chance that a trial of the first wins."""
        by_puzzle = [superiority([self._sign * sample for sample in row]) for row in self._samples]
        chances: Floats = np.mean(by_puzzle, axis=0)
        return chances

    @cached_property
    def _signed_ranks(self) -> dict[tuple[int, int], SignedRanks]:
        """Run Wilcoxon's test on each pair of variants, the lower index first."""
        gains = self._sign * self.means
        pairs = combinations(range(gains.shape[1]), 2)
        return {(i, j): wilcoxon(gains[:, i] - gains[:, j]) for i, j in pairs}

    @cached_property
    def _p_holm(self) -> Floats:
        """Correct the p of all pairs together, and return a table by two variants."""
        table = np.full([len(self.across.variants)] * 2, np.nan)
        first, second = np.array(list(self._signed_ranks)).T
        adjusted = holm(np.array([test.p for test in self._signed_ranks.values()]))
        table[first, second] = table[second, first] = adjusted
        return table
