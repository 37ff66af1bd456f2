"""The comparisons with the baseline, as sentences."""

import math
from collections import Counter, defaultdict

from tabuaco.analysis.comparisons import (
    BETTER,
    NO_VERDICT,
    NOT_SIGNIFICANT,
    TIE,
    WORSE,
    Comparison,
    to_settle,
)
from tabuaco.analysis.study import Part
from tabuaco.errors import counted
from tabuaco.objectives.metric import Metric
from tabuaco.report.wording import number, p_value, place_words, with_interval

MAX_SENTENCES = 8  # Any more comparisons are only counted.
MAX_TALLIED_VARIANTS = 12
_UNDECIDED = {
    TIE: "tied",
    NOT_SIGNIFICANT: "not significantly different",
    NO_VERDICT: "without a verdict",
}


def sentence(part: Part, comparison: Comparison) -> str:
    """Describe one comparison: where it was made, its verdict and its figures."""
    place = ", ".join(place_words(part, comparison.solver))
    if len(part.variants) > 2:
        place += f", {comparison.solver.label} against {comparison.baseline.label}"
    verdict = comparison.verdict(printed=True)
    return f"{place}. {comparison.metric.label}: {verdict}. {evidence(comparison)}".strip()


def evidence(comparison: Comparison) -> str:
    """Give the two means, their difference and its p, if there was a test."""
    if comparison.outcome in (TIE, NO_VERDICT):
        return ""
    result = comparison.result
    decimals = comparison.metric.decimals
    theirs, ours = (number(estimate.mean, decimals) for estimate in comparison.means)
    return (
        f"Means: {comparison.solver.label} {ours}, {comparison.baseline.label} {theirs}; "
        f"difference {with_interval(result.difference, result.ci_low, result.ci_high, decimals)}; "
        f"adjusted p {p_value(comparison.p_holm)} "
        f"(family of {counted(comparison.family_size, 'test')})."
    )


def tallies(part: Part, metric: Metric) -> list[str]:
    """Count each variant's outcomes in a sentence, the best variant first.

    Among very many variants, there is one sentence for each solver.
    """
    are_few = len(part.variants) <= MAX_TALLIED_VARIANTS
    groups = defaultdict(list)
    for comparison in part.comparisons:
        if comparison.metric is metric:
            cell = comparison.solver
            groups[cell.label if are_few else part.labels[cell.solver]].append(comparison)
    order = sorted(groups, key=lambda name: _standing(groups[name]))
    return [_tally(part, name, groups[name]) for name in order]


def side(comparison: Comparison) -> int:
    """Return 1 if the solver is ahead, significantly or in every trial, -1 if behind, or 0."""
    ahead = comparison.winner or comparison.leader
    if ahead is None:
        return 0
    return 1 if ahead is comparison.solver else -1


def _standing(group: list[Comparison]) -> tuple[int, float]:
    """Return a key that sorts by wins less losses, and then by the sum of the gains."""
    gain = math.fsum(each.result.difference for each in group if not each.obstacle)
    if not group[0].metric.higher_is_better:
        gain = -gain
    return -sum(map(side, group)), -gain


def _tally(part: Part, name: str, group: list[Comparison]) -> str:
    """Say how often one variant is ahead of the baseline, behind it, or neither."""
    parts = []
    for sign, outcome, word in ((1, BETTER, "ahead"), (-1, WORSE, "behind")):
        own = [comparison for comparison in group if side(comparison) == sign]
        leads = [comparison for comparison in own if comparison.leader]
        if leads:
            parts.append(
                f"{word} in {len(own):,} ({len(own) - len(leads):,} significantly, and "
                f"{len(leads):,} in every {leads[0].solver.unit}: {to_settle(leads)})"
            )
        elif own:
            parts.append(f"{outcome} in {len(own):,}")
    counts = Counter(comparison.outcome for comparison in group if not side(comparison))
    parts += [f"{word} in {counts[key]:,}" for key, word in _UNDECIDED.items() if counts[key]]
    rivals = {comparison.baseline.label for comparison in group}
    rival = rivals.pop() if len(rivals) == 1 else part.labels[group[0].baseline.solver]
    return (
        f"{group[0].metric.label}, {counted(len(group), 'comparison')} with {rival}: {name} is "
        f"{', '.join(parts)} (Holm's family: {counted(group[0].family_size, 'test')})."
    )
