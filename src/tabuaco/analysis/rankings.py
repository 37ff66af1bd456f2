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
    solver: str
    mean_rank: float
    mean: float
    ci_low: float
    ci_high: float
    best_on: int  # puzzles on which no other variant has a better mean


class PairwiseTest(NamedTuple):
    """From the side of `solver`. Wins, ties and losses count puzzles."""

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
        """Whether one side won on every puzzle, and the test is not significant all the same."""
        return self.outcome == NOT_SIGNIFICANT and not self.ties and 0 in (self.wins, self.losses)

    @property
    def verdict(self) -> str:
        if winner := {BETTER: self.solver, WORSE: self.against}.get(self.outcome):
            return f"{winner} better"
        if self.is_unsettled_lead:
            leader = self.solver if self.wins else self.against
            return f"{leader} ahead on every puzzle, which are too few to be significant"
        return "equal on every puzzle" if self.outcome == TIE else NO_DIFFERENCE


@dataclass(frozen=True, eq=False)
class Ranking:
    across: MultipleComparison
    metric: Metric
    alpha: float

    @cached_property
    def means(self) -> Floats:
        """By puzzle and variant."""
        return np.array([levelled(np.array([v.mean() for v in row])) for row in self._samples])

    @cached_property
    def ranks(self) -> Floats:
        """By puzzle and variant; 1 is best."""
        ranks: Floats = scipy.stats.rankdata(-self._sign * self.means, axis=1)
        return ranks

    @cached_property
    def is_best(self) -> Flags:
        best: Flags = self.ranks == self.ranks.min(axis=1, keepdims=True)
        return best

    @cached_property
    def friedman_p(self) -> float:
        """NaN for two variants, or if all tie everywhere."""
        if len(self.across.variants) < 3 or self.is_best.all():
            return np.nan
        return float(scipy.stats.friedmanchisquare(*self.ranks.T).pvalue)

    @cached_property
    def standings(self) -> list[Standing]:
        """The best mean rank first, and of equal ones the better mean."""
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
        return sorted(standings, key=lambda s: (s.mean_rank, -self._sign * s.mean))

    @cached_property
    def pairwise_tests(self) -> list[PairwiseTest]:
        """Each pair once, from the side of the one that ranks higher."""
        names = [standing.solver for standing in self.standings]
        return [self.pairwise_test(*pair) for pair in combinations(names, 2)]

    @property
    def family_size(self) -> int:
        return int((~np.isnan(self._p_holm)).sum()) // 2

    def pairwise_test(self, solver: str, against: str, p_holm: float | None = None) -> PairwiseTest:
        """`p_holm` is for a family other than all pairs."""
        i, j = map(self.across.variants.index, (solver, against))
        differences = self.means[:, i] - self.means[:, j]
        signed = self._signed_ranks[min(i, j), max(i, j)]
        p_holm = float(self._p_holm[i, j]) if p_holm is None else p_holm
        outcome = NOT_SIGNIFICANT if differences.any() else TIE
        if p_holm < self.alpha:
            outcome = BETTER if (signed.total > 0) == (i < j) else WORSE
        wins, ties, losses = (
            int((np.sign(self._sign * differences) == s).sum()) for s in (1, 0, -1)
        )
        chance = float(self._superiority[i, j])
        spread = estimate(differences)
        return PairwiseTest(
            solver, against, wins, ties, losses, chance, spread, signed.p, p_holm, outcome
        )

    @property
    def cliques(self) -> list[tuple[int, int]]:
        """The longest runs of standings, by first and last place, in which no two differ."""
        names = [standing.solver for standing in self.standings]
        differ = {
            (d.solver, d.against) for d in self.pairwise_tests if d.outcome in (BETTER, WORSE)
        }
        runs: list[tuple[int, int]] = []
        for first in range(len(names)):
            last = first
            while last + 1 < len(names) and not any(
                (name, names[last + 1]) in differ for name in names[first : last + 1]
            ):
                last += 1
            if last > first and (not runs or last > runs[-1][1]):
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
        by_puzzle = [superiority([self._sign * v for v in row]) for row in self._samples]
        chances: Floats = np.mean(by_puzzle, axis=0)
        return chances

    @cached_property
    def _signed_ranks(self) -> dict[tuple[int, int], SignedRanks]:
        gains = self._sign * self.means
        pairs = combinations(range(gains.shape[1]), 2)
        return {(i, j): wilcoxon(gains[:, i] - gains[:, j]) for i, j in pairs}

    @cached_property
    def _p_holm(self) -> Floats:
        """By two variants. The family is this ranking's pairs."""
        table = np.full([len(self.across.variants)] * 2, np.nan)
        first, second = np.array(list(self._signed_ranks)).T
        adjusted = holm(np.array([test.p for test in self._signed_ranks.values()]))
        table[first, second] = table[second, first] = adjusted
        return table
