"""The pictures across puzzles."""

from collections.abc import Iterator

from tabuaco.analysis.attainment import TARGETS
from tabuaco.analysis.contests import Contest
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import counted
from tabuaco.report.contents import contest_name, ranking_name
from tabuaco.report.figures import overview
from tabuaco.report.figures.chart import Chart, Drawing, Line
from tabuaco.report.figures.looks import looks_of
from tabuaco.report.figures.sheet import new_sheet
from tabuaco.report.gallery.pictures import WIDE, Picture, note_on
from tabuaco.report.labels import in_sentence, percent, rule_words


def contest_pictures(study: Study, part: Part, contest: Contest) -> Iterator[Picture]:
    """Attainment first, then the ranks on each metric, then the profile."""
    looks, quality = looks_of(part.contestants), in_sentence(part.objective.quality)
    terms = [counted(len(contest.rows), "puzzle"), *rule_words(part, contest.rules)]
    scope = ", ".join(terms)
    if attainment := part.attainments.get(contest):
        note = note_on(
            contest.cells,
            f"Each trial has {len(TARGETS)} targets of {quality}, from {TARGETS[0]:g} to 1. In "
            "brackets: the area under the curve, as a share of the whole.",
        )
        chart = overview.attainment_chart(contest, attainment, looks)._replace(title=terms)
        drawing = _alone(chart, attainment.against.capitalize(), overview.ATTAINED, note)
        name = contest_name("attainment", study, part, contest)
        yield Picture(name, f"Targets reached against {attainment.against}: {scope}", drawing)
    for ranking in part.rankings[contest]:
        title = f"Mean rank by {in_sentence(ranking.metric)}: {scope}"
        note = note_on(
            contest.cells,
            "1 is best. A bar joins solvers of which no two differ significantly, by Wilcoxon's "
            f"test at {percent(ranking.alpha)} with Holm's correction.",
        )
        drawing = overview.rank_diagram(ranking, looks, title, note)
        yield Picture(ranking_name("ranks", study, part, ranking), title, drawing)
    if attainment:
        note = note_on(
            contest.cells, f"The distance is the best mean {quality} over a solver's own, less 1."
        )
        chart = overview.profile_chart(contest, looks)._replace(title=terms)
        name = contest_name("profile", study, part, contest)
        yield Picture(
            name, f"Performance profile: {scope}", _alone(chart, *overview.PROFILE_AXES, note)
        )


def _alone(chart: Chart, x_label: str, y_label: str, note: str) -> Drawing:
    legend = {mark.label: mark.look for mark in chart.marks if isinstance(mark, Line)}
    return new_sheet([chart], x_label, y_label, note, legend, WIDE)
