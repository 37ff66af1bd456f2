"""The answer that a report opens with: who is best, by how much, and how sure that is."""

import math
from typing import NamedTuple

from tabuaco.analysis.comparisons import BETTER, NOT_SIGNIFICANT, TIE, WORSE, Comparison, to_settle
from tabuaco.analysis.names import some_of
from tabuaco.analysis.rankings import Ranking
from tabuaco.analysis.study import Part
from tabuaco.errors import counted
from tabuaco.report.sentences import MAX_SENTENCES, evidence, sentence, side, tallies
from tabuaco.report.wording import (
    direction,
    in_sentence,
    number,
    p_value,
    percent,
    place_words,
    scope_of,
    with_interval,
)


class Answer(NamedTuple):
    """A finding at the top of the page, with the puzzles and rules for which it holds."""

    scope: str
    headline: str
    details: list[str]


def answers_of(part: Part) -> list[Answer]:
    """Word the answers of one objective: from its rankings, or else its tests of the baseline."""
    across = ranking_answers(part)
    compared = [each for each in part.comparisons if each.metric is part.leading]
    if not compared:
        return across or [_without_comparison(part)]
    if len(part.variants) == 2 and (part.plan.paper_layout or part.plan.pools):
        return [_from_comparisons(part, compared), *across]
    return across or [_from_comparisons(part, compared)]


def ranking_answers(part: Part) -> list[Answer]:
    """Word an answer for each set of rules, from the ranking on its leading metric."""
    return [_from_ranking(part, ranked[0]) for ranked in part.rankings.values()]


def _from_comparisons(part: Part, compared: list[Comparison]) -> Answer:
    """Word an answer from the tests against the baseline. Many tests are only counted."""
    if len(compared) == 1:
        return Answer(_scope(part), _finding(compared[0]), _evidence_of(compared[0]))
    listed = compared
    if len(compared) > MAX_SENTENCES:
        listed = [comparison for comparison in compared if side(comparison)]
    details = [sentence(part, comparison) for comparison in listed[: MAX_SENTENCES + 1]]
    if not 0 < len(details) <= MAX_SENTENCES:
        details = tallies(part, part.leading)
    headline = _overall(part, compared)
    places = {tuple(place_words(part, cell)) for cell in part.cells}
    if len(places) == 1:
        details = [text.removeprefix(f"{_scope(part)}, ") for text in details]
        baseline = part.labels[part.baseline]
        details.append(f"Solvers are tested against the baseline, {baseline}, and no other.")
        headline = _best_mean(part) or headline
    return Answer(_scope(part), headline, details)


def _scope(part: Part) -> str:
    """Name the one puzzle and its rules, or count the conditions if there are several."""
    places = {", ".join(place_words(part, cell)) for cell in part.cells}
    return places.pop() if len(places) == 1 else counted(len(part.conditions), "condition")


def _from_ranking(part: Part, ranking: Ranking) -> Answer:
    """Word an answer from a ranking: who is first, and by how much it leads the second."""
    metric = ranking.metric
    noun = ranking.across.noun
    scope = scope_of(part, ranking.across)
    if all(pair.outcome == TIE for pair in ranking.pairwise_tests):
        return Answer(scope, f"All solvers tie on {in_sentence(metric)}, on every {noun}.", [])
    pair = ranking.pairwise_tests[0]
    lead = pair.difference
    first, second = (
        f"{part.labels[standing.solver]} {number(standing.mean, metric.decimals)}"
        for standing in ranking.standings[:2]
    )
    margin = (
        f"Means: {first}, and next in rank {second} ({direction(metric)}). The difference is "
        f"{with_interval(lead.mean, lead.ci_low, lead.ci_high, metric.decimals)}. Of these two, "
        f"the first wins on {counted(pair.wins, noun)}, ties on {pair.ties:,} and loses on "
        f"{pair.losses:,}."
    )
    return Answer(scope, _ranking_headline(part, ranking), [margin, _certainty(ranking)])


def _ranking_headline(part: Part, ranking: Ranking) -> str:
    """Say who ranks first, and claim no more than the pairwise tests show."""
    best = ranking.standings[0]
    metric = in_sentence(ranking.metric)
    first = part.labels[best.solver]
    pairs = {
        part.labels[pair.against]: pair
        for pair in ranking.pairwise_tests
        if pair.solver == best.solver
    }
    if all(pair.outcome == BETTER for pair in pairs.values()):
        others = some_of(pairs) if len(pairs) == 1 else f"each of the other {len(pairs)}"
        return f"{first} is best on {metric}: significantly better than {others}."
    sharing = [
        part.labels[standing.solver]
        for standing in ranking.standings
        if standing.mean_rank == best.mean_rank
    ]
    if len(sharing) > 1 and all(pairs[name].outcome != BETTER for name in sharing[1:]):
        return f"{some_of(sharing)} share the first rank on {metric}."
    tied = [name for name, pair in pairs.items() if pair.outcome == TIE]
    close = [name for name, pair in pairs.items() if pair.outcome not in (TIE, BETTER)]
    limits = []
    if tied:
        limits.append(f"ties with {some_of(tied)}")
    if close:
        rivals = "any other" if len(close) == len(pairs) > 2 else some_of(close, 3)
        limits.append(f"is not significantly better than {rivals}")
    claim = f"{first} ranks first on {metric}"
    if not any(pair.losses for pair in pairs.values()):
        claim += f" and no other beats it on any {ranking.across.noun}"
    return f"{claim}, but it {' and '.join(limits)}."


def _certainty(ranking: Ranking) -> str:
    """Give the p of the first two and of all, and say if the puzzles are too few to tell."""
    pair = ranking.pairwise_tests[0]
    puzzles = len(ranking.across.rows)
    parts = []
    if pair.outcome != TIE:
        parts.append(
            f"Wilcoxon's signed-rank test gives p {p_value(pair.p_holm)} for these two, after "
            f"Holm's correction over {counted(ranking.family_size, 'pair')}."
        )
    if not math.isnan(ranking.friedman_p):
        parts.append(f"Friedman's test of all solvers gives p {p_value(ranking.friedman_p)}.")
    least_possible_p = 2 * 0.5**puzzles * ranking.family_size
    if least_possible_p >= ranking.alpha:
        needed = math.floor(math.log2(2 * ranking.family_size / ranking.alpha)) + 1
        parts.append(
            f"With {puzzles} {ranking.across.noun}s not even a win on each is significant at "
            f"{percent(ranking.alpha)}; that takes {needed}."
        )
    if ranking.across.noun == "placement":
        graphs = counted(len(ranking.across.rows_per_graph), "graph")
        parts.append(f"This holds for placements on {graphs}, and says nothing of other graphs.")
    return " ".join(parts)


def _finding(comparison: Comparison) -> str:
    """State the outcome of a single comparison in a sentence."""
    label = in_sentence(comparison.metric)
    names = [comparison.solver.label, comparison.baseline.label]
    ahead, behind = names
    if side(comparison) < 0:
        ahead, behind = behind, ahead
    if comparison.winner:
        return f"{ahead} is significantly better than {behind} on {label}."
    if comparison.leader:
        return (
            f"{ahead} is ahead of {behind} on {label} in every {comparison.solver.unit}, though "
            f"not yet significantly: {to_settle([comparison])}."
        )
    if comparison.outcome == NOT_SIGNIFICANT:
        return f"{some_of(names)} do not differ significantly on {label}."
    if comparison.outcome == TIE:
        return f"{some_of(names)} tie on {label}, in every {comparison.solver.unit}."
    return f"There is no verdict on {label}: {comparison.obstacle}."


def _evidence_of(comparison: Comparison) -> list[str]:
    """Give the figures behind a single comparison, and name its test."""
    text = evidence(comparison)
    return [f"{text} The test: {comparison.result.test}."] if text else []


def _best_mean(part: Part) -> str:
    """Name the variants with the best mean, on one puzzle. This claims no significance."""
    metric = part.leading
    if not all(cell.trials and cell.is_defined(metric.name) for cell in part.cells):
        return ""
    means = {cell.label: cell.mean(metric.name).mean for cell in part.cells}
    best = (max if metric.higher_is_better else min)(means.values())
    names = [name for name, mean in means.items() if math.isclose(mean, best)]
    verb = "have" if len(names) > 1 else "has"
    return (
        f"{some_of(names)} {verb} the best mean {in_sentence(metric)}, "
        f"{number(best, metric.decimals)}."
    )


def _overall(part: Part, compared: list[Comparison]) -> str:
    """Sum up several comparisons: who is ahead of the baseline, who behind, and how often."""
    label = in_sentence(part.leading)
    total = len(compared)
    rival = some_of(comparison.baseline.label for comparison in compared)
    clauses = []
    for sign, outcome, position in ((1, BETTER, "ahead of"), (-1, WORSE, "behind")):
        group = [comparison for comparison in compared if side(comparison) == sign]
        if not group:
            continue
        names = list(dict.fromkeys(comparison.solver.label for comparison in group))
        verb = "are" if len(names) > 1 else "is"
        how_often = f"in {len(group):,} of {total:,} comparisons"
        leads = sum(bool(comparison.leader) for comparison in group)
        if leads:
            unsettled = f"{leads:,} in every {group[0].solver.unit}, but not yet significantly"
            finding = f"{position} {rival} {how_often} ({unsettled})"
        else:
            finding = f"significantly {outcome} than {rival} {how_often}"
        clauses.append(f"{some_of(names)} {verb} {finding}")
    if not clauses:
        return f"None of {total:,} comparisons on {label} shows a significant difference."
    return f"On {label}, {'; '.join(clauses)}."


def _without_comparison(part: Part) -> Answer:
    """Say why nothing is compared, and give the mean if there is just one cell."""
    scope = _scope(part)
    is_alone = len(part.variants) == 1
    cause = (
        "only one solver ran" if is_alone else "no solver shares its conditions with the baseline"
    )
    nothing = f"Nothing is compared, because {cause}."
    mean = part.cells[0].mean(part.leading.name)
    if len(part.cells) > 1 or not mean.n:
        return Answer(scope, nothing, [])
    value = with_interval(mean.mean, mean.ci_low, mean.ci_high, part.leading.decimals)
    headline = f"{part.cells[0].label} has a mean {in_sentence(part.leading)} of {value}."
    return Answer(scope, headline, [nothing])
