"""The answers to the questions that a plan asks, from the pairwise tests of its rankings."""

from tabuaco.analysis.across_puzzles import MIN_PUZZLES
from tabuaco.analysis.names import some_of
from tabuaco.analysis.questions import Reply, replies_of
from tabuaco.analysis.study import Study
from tabuaco.report.tables.across_puzzles import pairwise_columns, pairwise_note
from tabuaco.report.tables.table import Column, Table
from tabuaco.report.wording import direction, rule_words
from tabuaco.store.plan import Question


def answered_questions(study: Study) -> list[Table | str]:
    """Make a table for each question, or a sentence on why it has none.

    The note under the last table explains them all.
    """
    replies = [reply for part in study.parts for reply in replies_of(part)]
    answered = {reply.question for reply in replies}
    last = next((each for each in reversed(study.plan.questions) if each in answered), None)
    answers: list[Table | str] = []
    for question in study.plan.questions:
        if question in answered:
            own = [reply for reply in replies if reply.question == question]
            answers.append(_table(own, _note(replies) if question == last else ""))
        else:
            answers.append(_unanswered(question))
    return answers


def _table(replies: list[Reply], note: str) -> Table:
    """Tabulate the tests that answer one question. The table has no name, and so no file."""
    rules = [", ".join(rule_words(reply.part, reply.ranking.across.rules)) for reply in replies]
    metrics = [
        f"{reply.ranking.metric.label}, {direction(reply.ranking.metric)}" for reply in replies
    ]
    labels = {name: label for reply in replies for name, label in reply.part.labels.items()}
    columns = [
        *pairwise_columns(labels, [(reply.ranking, reply.test) for reply in replies]),
        Column("Rules", rules, "setting"),
        Column("Metric", metrics, "setting"),
    ]
    return Table("", replies[0].question.title, note, columns, [""] * len(replies))


def _note(replies: list[Reply]) -> str:
    sizes = some_of(f"{reply.family_size:,}" for reply in replies)
    explanation = pairwise_note(replies[0].ranking.across.noun)
    return (
        f"{explanation} p is Wilcoxon's, after Holm's correction over the pairs that the "
        f"questions name under one set of rules ({sizes}). The intervals are not corrected."
    )


def _unanswered(question: Question) -> str:
    return (
        f"{question.title} There is no answer, because {question.solver} and {question.against} "
        f"did not both run on {MIN_PUZZLES} or more puzzles under one set of rules."
    )
