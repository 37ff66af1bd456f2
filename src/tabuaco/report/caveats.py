"""What a reader must know before trusting the numbers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from tabuaco.analysis.across_puzzles import MIN_PUZZLES
from tabuaco.analysis.budgets import AXES, binding_axis, cut_short, is_shared, limit, used_up
from tabuaco.analysis.cells import Cell
from tabuaco.analysis.comparisons import to_settle
from tabuaco.analysis.names import answers_to, setting_text, some_of
from tabuaco.analysis.pooling import pooling_notes
from tabuaco.analysis.significance import PERMUTATION
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import counted, suggest
from tabuaco.report.wording import amount, in_sentence, joined, rule_words, source_note, sources_of

EXTENSIONS = ("signpost", "tree_aco", "tree_tabu", "tree_repulsive", "tree_random")


def warnings_of(study: Study) -> list[str]:
    """List, each once, the faults of the sweep that could mislead a reader."""
    found = [
        warning
        for part in study.parts
        for warning in (
            *pooling_notes(part.pooled, part.comparisons, study.plan.unit),
            *_slack_budgets(part),
            *_too_few_to_tell(part),
            *_beaten_references(part),
            *_puzzles_left_out(part),
        )
    ]
    return list(dict.fromkeys([*found, *_unused_labels(study)]))


def remarks_of(study: Study) -> list[str]:
    """List the facts of the sweep that a reader should know, and that are no fault."""
    remarks = [timing_note(study.cells), seeds_note(study.cells)]
    remarks += map(_walk_note, study.parts)
    remarks += map(_reference_note, study.parts)
    remarks += map(_effort_note, study.parts)
    ours = [
        part.labels[name] for part in study.parts for name in part.solvers if name in EXTENSIONS
    ]
    if ours:
        remarks.append(f"This project's extensions, which are not in the paper: {some_of(ours)}.")
    return list(filter(None, remarks))


def caveats_on(cells: Sequence[Cell]) -> str:
    """Write the notes for the foot of a table or figure of these cells."""
    return joined(source_note(sources_of(cells)), shortfall(cells), timing_note(cells))


def shortfall(cells: Sequence[Cell]) -> str:
    """Say how many trials are missing, if any are. A condition in two cells counts once."""
    wanted = {}
    missing = {}
    failed = {}
    for cell in cells:
        for entry in cell.entries:
            wanted[entry.id] = entry.trials
            if cell.missing:
                missing[entry.id] = entry.trials - len(cell.results.measures_of(entry))
                failed[entry.id] = min(entry.failed, missing[entry.id])
    if not missing:
        return ""
    share = f"{sum(missing.values()):,} of {counted(sum(wanted.values()), 'trial')}"
    failures = f" ({sum(failed.values()):,} failed)" if any(failed.values()) else ""
    return f"Partial results: {share} are missing{failures}."


def timing_note(cells: Sequence[Cell]) -> str:
    """Warn that timed trials cannot be repeated, if there are any."""
    if all(entry.repeatable for cell in cells for entry in cell.entries):
        return ""
    return "Trials under a time budget are not repeatable: they depend on the machine."


def seeds_note(cells: Sequence[Cell]) -> str:
    """Say that the solvers had common seeds, if they had, and what the tests are paired by."""
    units = sorted({cell.unit for cell in cells if cell.has_common_seeds})
    if not units:
        return ""
    are_all = all(cell.has_common_seeds for cell in cells)
    opening = "Trial" if are_all else "Under common_seeds=true, trial"
    return (
        f"{opening} k of every solver had the same seed, and comparisons are paired by "
        f"{' or '.join(units)}."
    )


def _walk_note(part: Part) -> str:
    """Remark that the solvers differ in their walk, unless one of them ran with both walks."""
    walkers = defaultdict(list)
    for cell in part.cells:
        if cell.entries[0].is_built_in and "walk" in cell.own:
            walkers[cell.own["walk"]].append(cell.solver)
    if len(walkers) < 2 or not set(walkers["stack"]).isdisjoint(walkers["tour"]):
        return ""
    touring = some_of(part.labels[solver] for solver in walkers["tour"])
    return (
        f"These solvers differ in their walk as well as in their pheromone: ants of {touring} "
        "enter no node twice. solver.walk gives all solvers the same walk."
    )


def _slack_budgets(part: Part) -> Iterator[str]:
    """Warn of each budget of steps or time that another budget forestalled.

    Sorties have a default, so they may not be a budget that the user stated.
    """
    for axis in ("steps", "seconds"):
        groups: dict[float, list[Cell]] = defaultdict(list)
        for cell in part.conditions:
            groups[limit(cell, axis)].append(cell)
        for budget, cells in groups.items():
            if np.isfinite(budget) and any(cut_short(cell, axis).any() for cell in cells):
                yield _slack_budget(cells, axis)


def _slack_budget(cells: list[Cell], axis: str) -> str:
    """Say which budgets ended these trials early, and how much of `axis` they used."""
    rule, spent = AXES[axis]
    short = {cell: cut_short(cell, axis) for cell in cells}
    culprits = [
        AXES[other].rule
        for other in AXES
        if any((flags & used_up(cell, other)).any() for cell, flags in short.items())
    ]
    used: dict[str, list[float]] = defaultdict(list)
    for cell in cells:
        used[cell.label] += cell.values(spent).tolist()
    decimals = 3 if axis == "seconds" else 0
    means = [
        f"{name} {amount(round(sum(values) / len(values), decimals))}"
        for name, values in used.items()
        if values
    ]
    return (
        f"{rule}={setting_text(cells[0].shared[rule])} did not bind: {some_of(culprits)} ended "
        f"{sum(flags.sum() for flags in short.values()):,} of "
        f"{counted(sum(cell.trials for cell in cells), 'trial')} first, so the solvers were not "
        f"given equal {axis}. Mean {axis} used: {some_of(means, 12)}. "
        f"{' '.join(f'{name}=null' for name in culprits)} lifts that limit."
    )


def _too_few_to_tell(part: Part) -> Iterator[str]:
    """Warn where a solver led in every trial, but the trials are too few for significance."""
    leads = [each for each in part.comparisons if each.metric is part.leading and each.leader]
    if not leads:
        return
    unit = leads[0].solver.unit
    test = PERMUTATION if all(lead.result.test == PERMUTATION for lead in leads) else "test"
    yield (
        f"In {counted(len(leads), 'comparison')} of {in_sentence(part.leading)}, one solver is "
        f"ahead in every {unit}, but there are too few {unit}s for the {test} to call that "
        f"significant: {to_settle(leads)}."
    )


def _unused_labels(study: Study) -> Iterator[str]:
    """Warn of each of the user's labels that fits no solver in the folder."""
    known = study.results.manifest.current()
    for name in study.plan.labels:
        if not any(answers_to(name, entry.solver, entry.own) for entry in known):
            yield f"The label for {name!r} fits no solver. {suggest(name, study.parts[0].variants)}"


def _effort_note(part: Part) -> str:
    """Remark that the budget is unequal work for these solvers, if it is."""
    axis = binding_axis(part.conditions)
    if is_shared(part.conditions, axis):
        return ""
    return (
        f"Equal {axis} are not equal effort here, since these solvers' {axis} are different "
        "things. Only a time budget gives them an axis that they share."
    )


def _beaten_references(part: Part) -> Iterator[str]:
    """Warn where a trial is better than the value from which gaps are measured."""
    quality = part.objective.quality.name
    beaten = defaultdict(list)
    for cell in part.conditions:
        if (cell.values(quality) > 1).any():
            beaten[cell.facts[0]["reference_kind"]].append(cell)
    for kind, cells in beaten.items():
        trials = sum(int((cell.values(quality) > 1).sum()) for cell in cells)
        yield (
            f"{counted(trials, 'trial')} of {some_of(cell.label for cell in cells)} beat the "
            f"{kind} reference of {some_of(cell.instance for cell in cells)}, which therefore "
            "is not the optimum. Their gaps are negative, and are shown as they are."
        )


def _puzzles_left_out(part: Part) -> Iterator[str]:
    """Warn where a ranking leaves out puzzles, or is lost for lack of them."""
    for across in part.multiple_comparisons:
        total = len(across.rows) + across.left_out
        if across.left_out and total >= MIN_PUZZLES:
            rest = ""
            if not across.can_be_ranked:
                rest = f" A ranking needs {MIN_PUZZLES}, so there is none."
            yield (
                f"At {', '.join(rule_words(part, across.rules))}, {across.left_out:,} of "
                f"{total:,} {across.noun}s are left out of the ranking, because some solver lacks "
                f"them or failed on them.{rest}"
            )


def _reference_note(part: Part) -> str:
    """Count the references of each kind, such as proven or supplied, if puzzles have any."""
    kinds = {
        cell.entries[0].reference_key: cell.facts[0].get("reference_kind")
        for cell in part.conditions
    }
    counts = Counter(filter(None, kinds.values()))
    if not counts:
        return ""
    listed = some_of(f"{count:,} {kind}" for kind, count in counts.items())
    return f"Gaps are measured from each puzzle's reference: {listed}."
