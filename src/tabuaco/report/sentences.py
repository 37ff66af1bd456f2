"""The comparisons as sentences, for the top of a report and the end of a run."""

import math
from collections import Counter
from typing import NamedTuple

from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.study import Study
from tabuaco.analysis.summary import mean_of
from tabuaco.errors import counted
from tabuaco.report.labels import METRIC_LABELS, describe, interval, number, p_value
from tabuaco.store.plan import COMPARED_METRICS


class Verdicts(NamedTuple):
    tallies: list[str]  # one for each solver and metric
    differences: list[str]  # one for each significant result


def verdicts_of(study: Study) -> Verdicts:
    tallies = [
        _tally(group)
        for solver in study.solvers
        for metric in COMPARED_METRICS
        if (
            group := [
                c for c in study.comparisons if (c.solver.solver, c.metric) == (solver, metric)
            ]
        )
    ]
    if not tallies:
        cause = (
            "only one solver ran"
            if len(study.solvers) == 1
            else "no solver shares its conditions with the baseline"
        )
        tallies = [f"Nothing is compared, because {cause}."]
    return Verdicts(tallies, [sentence(study, c) for c in study.comparisons if c.winner])


def sentence(study: Study, comparison: Comparison) -> str:
    place = ", ".join(describe(comparison.settings, study.varied))
    if len(study.solvers) > 2:
        place += f", {comparison.solver.solver} against {study.baseline}"
    text = f"{place}. {METRIC_LABELS[comparison.metric]}: {comparison.verdict}."
    if comparison.obstacle or comparison.result.test is None:
        return text
    solver, baseline = (
        f"{cell.solver} {number(mean_of(cell, comparison.metric).mean)}"
        for cell in (comparison.solver, comparison.baseline)
    )
    result = comparison.result
    spread = f" {interval(result.ci_low, result.ci_high)}" if math.isfinite(result.ci_low) else ""
    return (
        f"{text} Means: {solver}, {baseline}; difference {number(result.difference)}{spread}; "
        f"adjusted p {p_value(comparison.p_holm)}."
    )


def _tally(group: list[Comparison]) -> str:
    solver, baseline = group[0].solver.solver, group[0].baseline.solver
    words = {solver: "better", baseline: "worse", None: "not significantly different"}
    outcomes = Counter("without a verdict" if c.obstacle else words[c.winner] for c in group)
    parts = [
        f"{word} in {outcomes[word]}"
        for word in (*words.values(), "without a verdict")
        if outcomes[word]
    ]
    return (
        f"{METRIC_LABELS[group[0].metric]}, {counted(len(group), 'comparison')} with {baseline}: "
        f"{solver} is {', '.join(parts)}."
    )
