"""The comparisons as sentences, for the top of a report and the end of a run."""

import math
from collections import Counter
from typing import NamedTuple

from tabuaco.analysis.comparisons import Comparison
from tabuaco.analysis.findings import Findings, describe
from tabuaco.analysis.summary import mean_of
from tabuaco.analysis.wording import METRIC_LABELS, interval, number, p_value
from tabuaco.errors import counted
from tabuaco.store.plan import COMPARED_METRICS


class Verdicts(NamedTuple):
    tallies: list[str]  # one for each solver and metric
    differences: list[str]  # one for each significant result


def verdicts_of(findings: Findings) -> Verdicts:
    tallies = [
        _tally(group)
        for solver in findings.solvers
        for metric in COMPARED_METRICS
        if (
            group := [
                c for c in findings.comparisons if (c.solver.solver, c.metric) == (solver, metric)
            ]
        )
    ]
    if not tallies:
        cause = (
            "only one solver ran"
            if len(findings.solvers) == 1
            else "no solver shares its conditions with the baseline"
        )
        tallies = [f"Nothing is compared, because {cause}."]
    return Verdicts(tallies, [sentence(findings, c) for c in findings.comparisons if c.winner])


def sentence(findings: Findings, comparison: Comparison) -> str:
    place = ", ".join(describe(comparison.settings, findings.varied))
    if len(findings.solvers) > 2:
        place += f", {comparison.solver.solver} against {findings.baseline}"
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
