"""The answers to the questions that a plan asks, from the duels of its rankings."""

from tabuaco.analysis.contests import MIN_PUZZLES
from tabuaco.analysis.names import some_of
from tabuaco.analysis.study import Part
from tabuaco.report.labels import direction, rule_words
from tabuaco.report.markup import Column, Table
from tabuaco.report.tables.across_puzzles import DUEL_NOTE, duel_columns
from tabuaco.store.plan import Question


def question_table(part: Part, question: Question) -> Table | None:
    if not (duels := list(part.answers(question))):
        return None
    metrics = dict.fromkeys(ranking.metric for ranking, _ in duels)
    columns = [
        *duel_columns(duels),
        Column(
            "Rules", [", ".join(rule_words(part, r.contest.rules)) for r, _ in duels], "setting"
        ),
        Column("Metric", [ranking.metric.label for ranking, _ in duels], "setting"),
    ]
    sizes = some_of(f"{ranking.family_size:,}" for ranking, _ in duels)
    note = (
        f"{some_of(map(direction, metrics)).capitalize()}. {DUEL_NOTE} p is Wilcoxon's, after "
        f"Holm's correction over all {sizes} pairs of a ranking."
    )
    return Table("", question.title, note, columns, [""] * len(duels))


def unanswered(question: Question) -> str:
    return (
        f"{question.title} There is no answer, because {question.solver} and {question.against} "
        f"did not both run on {MIN_PUZZLES} or more puzzles under one set of rules."
    )
