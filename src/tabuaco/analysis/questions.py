"""The pairwise tests that answer a plan's questions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.comparisons import most_alike
from tabuaco.analysis.names import answers_to
from tabuaco.analysis.rankings import PairwiseTest, Ranking
from tabuaco.analysis.statistics import holm
from tabuaco.analysis.study import Part
from tabuaco.store.plan import Question


class Reply(NamedTuple):
    """One pairwise test that bears on a question."""

    question: Question
    part: Part
    ranking: Ranking
    test: PairwiseTest
    family_size: int


def replies_of(part: Part) -> Iterator[Reply]:
    """Yield the tests that the plan's questions ask for, on each set of rules' leading metric.

    The questions were put in advance, so Holm's correction covers only the pairs that they name.
    """
    for ranking, *_ in part.rankings.values():
        asked = [
            (question, pair)
            for question in part.plan.questions
            for pair in _pairs(question, ranking)
        ]
        p_by_pair = {frozenset(pair): ranking.pairwise_test(*pair).p for _, pair in asked}
        p_values = np.array(list(p_by_pair.values()))
        adjusted = dict(zip(p_by_pair, holm(p_values).tolist(), strict=True))
        family_size = int(np.isfinite(p_values).sum())
        for question, pair in asked:
            test = ranking.pairwise_test(*pair, p_holm=adjusted[frozenset(pair)])
            yield Reply(question, part, ranking, test, family_size)


def _pairs(question: Question, ranking: Ranking) -> Iterator[tuple[str, str]]:
    """Pair each variant of the question's solver with the rivals that are most like it."""
    cells = ranking.across.rows[0]
    ours = [cell for cell in cells if answers_to(question.solver, cell.solver, cell.own)]
    theirs = [cell for cell in cells if answers_to(question.against, cell.solver, cell.own)]
    for cell in ours:
        for rival in most_alike(cell, [other for other in theirs if other is not cell]):
            yield cell.variant, rival.variant
