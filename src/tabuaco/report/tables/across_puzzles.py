"""The tables of a ranking: standings, pairs, and each instance's means."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from tabuaco.analysis.comparisons import BETTER, WORSE
from tabuaco.analysis.rankings import PairwiseTest, Ranking
from tabuaco.analysis.study import Part
from tabuaco.errors import counted
from tabuaco.report.tables.columns import (
    has_stored_reference,
    reference_kinds,
    sample_note,
    solver_column,
    table_of,
)
from tabuaco.report.tables.table import Column, Table
from tabuaco.report.wording import (
    direction,
    in_sentence,
    interval,
    number,
    p_value,
    percent,
    scope_of,
    with_deviation,
    with_interval,
)

_TOTALS = ("Mean", "Mean rank", "Best on")


def standings_table(part: Part, ranking: Ranking) -> Table:
    """Tabulate the variants by mean rank, each with its test against the first."""
    standings = ranking.standings
    decimals = ranking.metric.decimals
    pairs = [
        ranking.pairwise_test(standing.solver, standings[0].solver) for standing in standings[1:]
    ]
    columns = [
        solver_column(part.labels, "Solver", [standing.solver for standing in standings]),
        Column("Mean rank", [number(standing.mean_rank) for standing in standings]),
        Column("Mean", [number(standing.mean, decimals) for standing in standings]),
        Column(
            "95% CI",
            [interval(standing.ci_low, standing.ci_high, decimals) for standing in standings],
        ),
        Column("Won-tied-lost", ["", *map(_record, pairs)], "text"),
        Column("Holm p", ["", *(p_value(pair.p_holm) for pair in pairs)]),
    ]
    notes = [
        "Rank 1 is best. The last two columns are against the first row.",
        f"The interval is for the mean on these {ranking.across.noun}s, from resampling each "
        "one's trials.",
        _test_note(ranking),
    ]
    return _table("ranks", "Ranking by", part, ranking, columns, *notes)


def pairs_table(part: Part, ranking: Ranking) -> Table:
    """Tabulate the test of each pair of variants."""
    columns = pairwise_columns(part.labels, [(ranking, pair) for pair in ranking.pairwise_tests])
    return _table(
        "pairs",
        "Each pair on",
        part,
        ranking,
        columns,
        pairwise_note(ranking.across.noun),
        _test_note(ranking),
    )


def pairwise_note(noun: str) -> str:
    """Explain the columns of pairwise tests. `noun` is what the ranking calls its rows."""
    return (
        f"The difference is the solver minus the other, averaged over {noun}s, with its interval "
        f"across {noun}s. Chance is that of a trial of the solver beating one of the other, a tie "
        "counting half."
    )


def pairwise_columns(
    labels: Mapping[str, str], pairs: list[tuple[Ranking, PairwiseTest]]
) -> list[Column]:
    """Make the columns of a table with a row for each of these pairwise tests."""

    def difference(ranking: Ranking, pair: PairwiseTest) -> str:
        lead = pair.difference
        return with_interval(lead.mean, lead.ci_low, lead.ci_high, ranking.metric.decimals)

    return [
        solver_column(labels, "Solver", [pair.solver for _, pair in pairs]),
        solver_column(labels, "Against", [pair.against for _, pair in pairs]),
        Column("Difference [95% CI]", [difference(*pair) for pair in pairs]),
        Column("Won-tied-lost", [_record(pair) for _, pair in pairs], "text"),
        Column("Chance", [number(pair.probability) for _, pair in pairs]),
        Column("Holm p", [p_value(pair.p_holm) for _, pair in pairs]),
        Column(
            "Outcome",
            [_outcome(pair) for _, pair in pairs],
            "text",
            [pair.outcome for _, pair in pairs],
            bold=_rows(pair.outcome in (BETTER, WORSE) for _, pair in pairs),
        ),
    ]


def instances_table(part: Part, ranking: Ranking) -> Table:
    """Tabulate each variant's mean on each puzzle, with rows of totals below."""
    across = ranking.across
    blank = [""] * len(_TOTALS)
    order = across.natural_order
    firsts = [across.rows[row][0] for row in order]
    names = [*(cell.puzzle_name for cell in firsts), *_TOTALS]
    columns = [Column("Instance", [*(cell.instance for cell in firsts), *_TOTALS], "key", names)]
    deviations = []
    for standing in ranking.standings:
        means, spread = _variant_columns(ranking, standing.solver, part.labels[standing.solver])
        columns.append(means)
        deviations.append(spread)
    notes = [
        sample_note(across.cells),
        "± is the standard deviation.",
        f"The best of each row is bold, and {direction(ranking.metric)}.",
    ]
    if has_stored_reference(part):
        kinds = [*map(reference_kinds, firsts), *blank]
        if len(set(kinds) - {""}) > 1:
            columns.append(Column("Reference", kinds, "setting"))
        else:
            columns.append(Column("Reference", kinds, "data"))
            notes.append(f"Every reference is {kinds[0]}.")
    table = _table("instances", "Each instance's", part, ranking, columns + deviations, *notes)
    sources = [*(cell.shared["source"] for cell in firsts), *blank]
    return replace(table, sources=sources, totals=len(_TOTALS))


def _variant_columns(ranking: Ranking, name: str, label: str) -> tuple[Column, Column]:
    """Make one variant's column of means, and for CSV its column of standard deviations."""
    place = ranking.across.variants.index(name)
    metric = ranking.metric
    own = next(standing for standing in ranking.standings if standing.solver == name)
    order = ranking.across.natural_order
    means = [ranking.across.rows[row][place].mean(metric.name) for row in order]
    cells = [with_deviation(mean, metric.decimals) for mean in means]
    cells += [number(own.mean, metric.decimals), number(own.mean_rank), f"{own.best_on:,}"]
    exact = [*(mean.mean for mean in means), own.mean, own.mean_rank, own.best_on]
    best_of = max if metric.higher_is_better else min
    is_best = [
        *ranking.is_best[order, place],
        own.mean == best_of(standing.mean for standing in ranking.standings),
        own.mean_rank == ranking.standings[0].mean_rank,
        own.best_on == max(standing.best_on for standing in ranking.standings),
    ]
    in_csv = [f"{value:.12g}" for value in exact]
    deviations = [f"{mean.sd:.12g}" if mean.n > 1 else "" for mean in means]
    deviations += [""] * len(_TOTALS)
    return (
        Column(label, cells, in_csv=in_csv, bold=_rows(is_best), csv_header=name),
        Column(f"{name} sd", deviations, "data"),
    )


def _table(
    name: str, opening: str, part: Part, ranking: Ranking, columns: list[Column], *notes: str
) -> Table:
    """Make a table of a ranking, whose title goes on from `opening` with metric and scope."""
    across = ranking.across
    title = f"{opening} {in_sentence(ranking.metric)}: {scope_of(part, across)}"
    if across.left_out:
        notes += (f"{counted(across.left_out, across.noun)} that some solver lacks left out.",)
    table = table_of(name, title, columns, across.cells, *notes)
    all_sources = ", ".join(sorted(set(table.sources)))
    return replace(table, sources=[all_sources] * table.length)


def _test_note(ranking: Ranking) -> str:
    return (
        f"p is that of Wilcoxon's signed-rank test, two-sided at {percent(ranking.alpha)}, after "
        f"Holm's correction over {counted(ranking.family_size, 'pair')}."
    )


def _outcome(pair: PairwiseTest) -> str:
    if pair.is_unsettled_lead:
        return f"{'ahead' if pair.wins else 'behind'} on all, but too few"
    return pair.outcome


def _record(pair: PairwiseTest) -> str:
    return f"{pair.wins} / {pair.ties} / {pair.losses}"


def _rows(flags: Iterable[object]) -> frozenset[int]:
    """Collect the numbers of the rows whose flag is set."""
    return frozenset(row for row, flag in enumerate(flags) if flag)
