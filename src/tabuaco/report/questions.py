"""The answers to the questions that a plan asks, from the duels of its rankings."""

from dataclasses import replace

from tabuaco.analysis.contests import MIN_PUZZLES
from tabuaco.analysis.names import some_of
from tabuaco.analysis.rankings import Duel, Ranking
from tabuaco.analysis.study import Part, Study
from tabuaco.report.labels import direction, rule_words
from tabuaco.report.markup import Column, Table
from tabuaco.report.tables.across_puzzles import DUEL_NOTE, duel_columns
from tabuaco.store.plan import Question


def answered_questions(study: Study) -> list[Table | str]:
    """A table for each question, or a sentence on why it has none. The last explains them all."""
    found: list[Table | str] = []
    rankings: list[Ranking] = []
    for question in study.plan.questions:
        duels = [(part, *answer) for part in study.parts for answer in part.answers(question)]
        rankings += [ranking for _, ranking, _ in duels]
        found.append(_table(question, duels) if duels else _unanswered(question))
    for place, item in reversed(list(enumerate(found))):
        if isinstance(item, Table):
            found[place] = replace(item, caption=_note(rankings))
            break
    return found


def _table(question: Question, duels: list[tuple[Part, Ranking, Duel]]) -> Table:
    rules = [", ".join(rule_words(part, ranking.contest.rules)) for part, ranking, _ in duels]
    metrics = [f"{ranking.metric.label}, {direction(ranking.metric)}" for _, ranking, _ in duels]
    columns = [
        *duel_columns([(ranking, duel) for _, ranking, duel in duels]),
        Column("Rules", rules, "setting"),
        Column("Metric", metrics, "setting"),
    ]
    return Table("", question.title, "", columns, [""] * len(duels))


def _note(rankings: list[Ranking]) -> str:
    sizes = some_of(f"{ranking.family_size:,}" for ranking in rankings)
    return (
        f"{DUEL_NOTE} p is Wilcoxon's, after Holm's correction over all pairs of a ranking "
        f"({sizes}). The intervals are not corrected."
    )


def _unanswered(question: Question) -> str:
    return (
        f"{question.title} There is no answer, because {question.solver} and {question.against} "
        f"did not both run on {MIN_PUZZLES} or more puzzles under one set of rules."
    )
