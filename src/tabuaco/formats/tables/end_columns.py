"""Which two columns of an edge table hold the ends: by their names, or else by `RULES`."""

from itertools import combinations, pairwise

from tabuaco.formats.tables.evidence import Evidence, Ids, prefer
from tabuaco.formats.tables.headers import are_twins, is_key, plain

MOST_CANDIDATES = 30  # Each pair of candidates is compared, so their number is limited.
_ROLES = ["source", "target"]


def plausible_ends(table: Evidence, needs_amount: bool) -> tuple[list[Ids], bool]:
    """Return the plausible pairs of columns, and whether their names settle the matter."""
    named_pairs = table.kind.named_ids(table.names)
    sources = table.kind.called("source", table.names)
    targets = table.kind.called("target", table.names)
    if sources and targets:
        return _among_named_pairs(table, named_pairs)

    # Twins such as year1 and year2 may be anything, unless they open the table.
    if named_pairs:
        first_twin = named_pairs[0][0]
        open_the_table = all(map(is_key, table.names[:first_twin]))
        are_alone = len(named_pairs) == 1
        if open_the_table and (are_alone or table.columns[first_twin].could_hold_nodes):
            return named_pairs[:1], are_alone

    pairs: list[Ids] = []
    for one, other in _guess_ends(Candidates(table, {*sources, *targets}, needs_amount)):
        if other in sources or one in targets:
            one, other = other, one
        pairs.append((one, other))
    return pairs, False


def _among_named_pairs(table: Evidence, pairs: list[Ids]) -> tuple[list[Ids], bool]:
    """Choose among the pairs of columns that bear synonyms of source and target."""

    def names_of(ids: Ids) -> list[str]:
        return [plain(table.names[place]) for place in ids]

    exact = [ids for ids in pairs if names_of(ids) == _ROLES]
    if exact:
        return exact, True
    if len(pairs) == 1:
        return pairs, not _has_other_ends(table, pairs[0])
    # Beside from and to, a column called source says where the row came from.
    pairs = prefer(pairs, table.are_twins)
    return prefer(pairs, lambda ids: set(names_of(ids)).intersection(_ROLES)), False


def _has_other_ends(table: Evidence, ids: Ids) -> bool:
    """Tell whether other twins share nodes. Beside bus0 and bus1, start and end may be dates."""
    others = [column for place, column in enumerate(table.columns) if place not in ids]
    return any(
        are_twins(one.name, other.name) and one.could_hold_nodes and one.shares_nodes(other)
        for one, other in pairwise(others)
    )


class Candidates:
    """The columns that could hold the ends, where the header does not name both.

    Attributes
    ----------
    named : set of int
        The columns that the header calls a source or a target.
    columns, pairs : list
        The columns that could hold nodes, and each pair of them.
    linked, twins : list
        The pairs that share nodes, and the pairs that have twin names.
    leading_is_possible : bool
        Whether nothing rules out the table's leading pair.
    """

    def __init__(self, table: Evidence, named: set[int], needs_amount: bool) -> None:
        self.table = table
        self.named = named
        self.needs_amount = needs_amount
        self.in_usual_order = table.is_in_usual_order()
        profiles = table.columns
        self.columns = [
            place
            for place, column in enumerate(profiles)
            if column.could_hold_nodes and place not in (table.index, *table.named_amounts)
        ][:MOST_CANDIDATES]
        self.pairs: list[Ids] = list(combinations(self.columns, 2))
        self.linked = [ids for ids in self.pairs if profiles[ids[0]].shares_nodes(profiles[ids[1]])]
        self.twins = list(filter(table.are_twins, self.pairs))
        self.leading_is_possible = self._leading_is_possible()

    def _leading_is_possible(self) -> bool:
        table = self.table
        leading = set(table.leading)
        if not self.named <= leading or leading.intersection(table.named_amounts):
            return False
        first, second = (table.columns[place] for place in table.leading)
        if first.is_named_measure:
            return bool(table.named_amounts) and not self.pairs
        # Ids may look like 1.2, but then both ends should.
        are_alike = first.has_fractions == second.has_fractions or first.shares_nodes(second)
        return are_alike or table.leading in self.pairs or not self.pairs


def _shared_words(candidates: Candidates) -> list[Ids]:
    """Take the columns that hold the same words, since words do not recur by chance.

    Example: the last two of `road,Bern,Olten`, above `rail,Olten,Basel`.
    """
    table = candidates.table
    pairs = list(filter(table.are_words, candidates.linked))
    if table.leading in pairs:
        overlapping = [ids for ids in pairs if set(ids).intersection(table.leading)]
        is_unrivalled = overlapping == [table.leading]
        if is_unrivalled or (candidates.in_usual_order and candidates.needs_amount):
            return [table.leading]
    return prefer(pairs, table.are_twins)


def _usual_order(candidates: Candidates) -> list[Ids]:
    """Take source, target and cost in that order, which outweighs a chance overlap of numbers.

    Example: the first two of `1,2,3`, above `2,3,1`.
    """
    table = candidates.table
    if not (candidates.leading_is_possible and candidates.in_usual_order):
        return []
    if not table.are_words(table.leading) and _numbers_upset_the_order(candidates):
        return []
    return [table.leading]


def _numbers_upset_the_order(candidates: Candidates) -> bool:
    """Tell whether a table that seems to be in the usual order may well be in another."""
    table = candidates.table
    only_others_are_linked = bool(candidates.linked) and table.leading not in candidates.linked
    first_counts_rows = table.columns[table.leading[0]].counts_rows
    third_can_only_be_the_cost = table.leading[1] + 1 not in candidates.columns
    if third_can_only_be_the_cost:
        return only_others_are_linked and any(ids in candidates.linked for ids in candidates.twins)
    if table.names:
        return only_others_are_linked or bool(candidates.twins) or first_counts_rows
    are_unlike = not candidates.needs_amount and not table.are_alike(table.leading)
    return only_others_are_linked and (first_counts_rows or are_unlike)


def _twins_or_shared_numbers(candidates: Candidates) -> list[Ids]:
    """Take the columns that have twin names or hold the same numbers, along with their rivals.

    Example: the last two of `0.5,7,8`, above `2.5,8,9`.
    """
    table = candidates.table
    twins = candidates.twins
    if table.leading in candidates.linked:
        pairs = prefer(candidates.linked, lambda ids: ids in twins)
    else:
        pairs = twins or candidates.linked
    if not pairs:
        return []

    # Numbers overlap by chance, so the first two columns that do more than name rows are rivals.
    rivals: list[Ids] = []
    numeric = [
        place
        for place in candidates.columns
        if table.is_numeric(place) and not _names_rows(table, place)
    ]
    if len(numeric) > 1 and not twins:
        rivals.append(tuple(numeric[:2]))
    if _leading_is_a_rival(candidates):
        rivals.append(table.leading)
    return sorted({*pairs, *rivals})


def _names_rows(table: Evidence, place: int) -> bool:
    """Tell whether a column only tells the rows apart."""
    column = table.columns[place]
    return column.counts_rows or (table.is_called_key(place) and not column.repeats)


def _leading_is_a_rival(candidates: Candidates) -> bool:
    """Tell whether the leading pair stays plausible beside a pair with better evidence."""
    table = candidates.table
    if not candidates.leading_is_possible:
        return False
    if candidates.twins and set(candidates.twins[0]).intersection(table.leading):
        return False
    look_like_ends = table.are_alike(table.leading) and table.columns[table.leading[0]].repeats
    return look_like_ends or (candidates.in_usual_order and not table.names)


def _leading_pair_of_two_sides(candidates: Candidates) -> list[Ids]:
    """Take the leading pair of a bipartite graph, along with other pairs that are no labels.

    Example: the first two of `ann,tea,2.5,0.1`, above `bob,jam,1.5,0.7`.
    """
    table = candidates.table
    if not candidates.leading_is_possible:
        return []
    ends = [table.columns[place] for place in table.leading]
    labels = {place for place in candidates.columns if table.columns[place].is_label_of(*ends)}
    return [table.leading, *filter(labels.isdisjoint, _other_alike_pairs(candidates))]


def _any_pair_of_two_sides(candidates: Candidates) -> list[Ids]:
    """Take any pair that could be the sides of a bipartite graph, but no lone pair of numbers.

    Example: the last two of `2.5,ann,tea`, above `1.5,bob,jam`.
    """
    table = candidates.table
    pairs = prefer(_other_alike_pairs(candidates) or candidates.pairs, candidates.named.issubset)
    if len(pairs) == 1 and not (table.are_words(pairs[0]) or table.named_amounts):
        return []
    return pairs


def _other_alike_pairs(candidates: Candidates) -> list[Ids]:
    table = candidates.table
    return [ids for ids in candidates.pairs if ids != table.leading and table.are_alike(ids)]


# Each rule returns the pairs that it finds plausible. The first rule that finds any decides.
RULES = (
    _shared_words,
    _usual_order,
    _twins_or_shared_numbers,
    _leading_pair_of_two_sides,
    _any_pair_of_two_sides,
)


def _guess_ends(candidates: Candidates) -> list[Ids]:
    """Apply the rules in their order."""
    for rule in RULES:
        pairs = rule(candidates)
        if pairs:
            return pairs
    return []
