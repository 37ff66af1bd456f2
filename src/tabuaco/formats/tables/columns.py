"""The one place that decides what each column is: of a table, a frame, or a graph's attributes.

There is one rule. What a header's names settle is read in silence. What position or content
decides is said in a notice. Where two readings are plausible, both are offered and none is taken.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from tabuaco.formats.dialect import Columns
from tabuaco.formats.entries import EntryError, listed, quoted
from tabuaco.formats.tables.end_columns import plausible_ends
from tabuaco.formats.tables.evidence import Evidence, Ids, amount_columns
from tabuaco.formats.tables.flags import marks_terminals
from tabuaco.formats.tables.headers import (
    CONFIDENCE,
    COST_LIKE,
    EDGE_TABLE,
    NODE_CONDITION,
    PRIZE_LIKE,
    TableKind,
    is_unnamed,
    only_counts,
    plain,
)
from tabuaco.formats.tables.node_column import plausible_nodes
from tabuaco.formats.tables.profiles import ColumnProfile
from tabuaco.formats.tables.rows import Cells, cell_at, usual_width

MOST_OFFERS = 6


class Reading(NamedTuple):
    """The columns of the nodes and of the amount, with notices on how they were chosen."""

    ids: Ids
    amount: int | None
    notices: tuple[str, ...] = ()

    @property
    def places(self) -> Ids:
        """List the columns in the order of their roles."""
        if self.amount is None:
            return self.ids
        return (*self.ids, self.amount)


def chosen_columns(kind: TableKind, header: Cells, chosen: Columns) -> Reading | None:
    """Find the columns that the user chose, by number or by name. Return None if one is absent."""
    names = [str(name) for name in chosen]
    folded = [name.casefold() for name in header]
    if all(re.fullmatch(r"[1-9][0-9]{0,5}", name) for name in names):
        places = [int(name) - 1 for name in names]
    elif all(name.casefold() in folded for name in names):
        places = [
            header.index(name) if name in header else folded.index(name.casefold())
            for name in names
        ]
    else:
        return None
    if len(places) == kind.id_count:
        return Reading(tuple(places), None)
    return Reading(tuple(places[:-1]), places[-1])


def choose_columns(
    kind: TableKind,
    header: Cells,
    data: list[Cells],
    needs_amount: bool = True,
    is_node: Callable[[str], bool] = bool,
) -> Reading:
    """Work out a table's columns from its header and its first rows, or refuse.

    For a prize table, `is_node` tells whether the graph has a node.
    """
    width = max(usual_width(data), len(header), kind.id_count)
    names = [] if only_counts(header) else header
    columns = [
        ColumnProfile(cell_at(names, place), [cell_at(row, place) for row in data])
        for place in range(width)
    ]
    table = Evidence(kind, names, columns, opens_unnamed=bool(header) and is_unnamed(header[0]))
    if kind.lists_edges:
        options, by_name = plausible_ends(table, needs_amount)
    else:
        options, by_name = plausible_nodes(table, is_node)
    # A column that counts the rows is the least likely to hold nodes, so it is offered last.
    options.sort(key=lambda ids: any(columns[place].counts_rows for place in ids))

    readings = [Reading(ids, None) for ids in options]
    if needs_amount:
        with_amount = [Reading(ids, amount) for ids in options for amount in table.amounts(ids)]
        readings = with_amount or readings
    reading = _only_reading(kind, header, readings)
    by_name = by_name and not table.speaks_against(reading.ids, reading.amount)
    roles = kind.roles
    if not kind.lists_edges and reading.amount is not None:
        column = columns[reading.amount]
        if marks_terminals(column.name, column.cells):
            roles = ["node", "flag of terminals"]
    return _with_notice(kind, roles, header, reading, by_name, width, table.is_numeric)


def choose_attribute(kind: TableKind, header: Cells, is_numeric: Callable[[int], bool]) -> Reading:
    """Work out which attribute is the amount, or refuse.

    `header` has the roles of the nodes, and then the names of the attributes.
    """
    ids = tuple(range(kind.id_count))
    found = amount_columns(kind, header, range(len(ids), len(header)), is_numeric)
    readings = [Reading(ids, amount) for amount in found] or [Reading(ids, None)]
    reading = _only_reading(kind, header, readings)
    return _with_notice(kind, kind.roles, header, reading, True, len(header), is_numeric)


def confidence_notices(name: str, costs: Sequence[float], chosen: bool) -> list[str]:
    """Warn of costs that look like confidences: by name or, unless `chosen`, by their values."""
    if not name or name.isdigit() or plain(name) in EDGE_TABLE.synonyms["cost"]:
        return []
    like_chances = max(costs, default=0) <= 1 and any(0 < cost < 1 for cost in costs)
    if not (CONFIDENCE.search(plain(name)) or (like_chances and not chosen)):
        return []
    return [
        f"the cost {quoted(name)} looks like a confidence, for which high means strong, whereas a "
        "high cost is avoided; if it is one, convert it first, such as to 1 - confidence"
    ]


def _only_reading(kind: TableKind, header: Cells, readings: list[Reading]) -> Reading:
    """Return the one plausible reading. If there are several, refuse and offer each."""
    if len(readings) == 1:
        return readings[0]
    if not readings:
        raise EntryError(f"nothing says which column is which; {kind.advice}")
    if len({reading.ids for reading in readings}) == 1:
        rivals = [reading.places[-1] for reading in readings]
        role = f"the {kind.amount}"
    else:
        rivals = sorted({column for reading in readings for column in reading.ids})
        role = "an end" if kind.lists_edges else "the node"
    doubt = f"{listed(_shown(header, column) for column in rivals)} could each be {role}"
    if kind.is_frame:
        raise EntryError(f"{doubt}; {kind.advice}")
    offers = [_offer(kind, header, reading) for reading in readings[:MOST_OFFERS]]
    if len(readings) > MOST_OFFERS:
        offers.append("the like")
    raise EntryError(
        f"{doubt}; choose with {' or '.join(offers)} (in a run, puzzle.{kind.prefix}columns=[...])"
    )


def _with_notice(
    kind: TableKind,
    roles: list[str],
    header: Cells,
    reading: Reading,
    ids_by_name: bool,
    width: int,
    is_numeric: Callable[[int], bool],
) -> Reading:
    """Add a notice of what was guessed, if anything was."""
    unused = [column for column in range(width) if column not in reading.places]
    amount = reading.amount
    if not ids_by_name and width > kind.id_count:
        guessed = dict(zip(roles, reading.places, strict=False))
    elif amount is not None and _is_amount_in_doubt(kind, header, amount, unused, is_numeric):
        guessed = {roles[-1]: amount}
    else:
        return reading
    choices = listed(f"{_shown(header, column)} as the {role}" for role, column in guessed.items())
    if unused:
        choices += f", and left out {listed(_shown(header, column) for column in unused)}"
    return reading._replace(notices=(f"took {choices}; to choose others, {kind.advice}",))


def _is_amount_in_doubt(
    kind: TableKind,
    header: Cells,
    amount: int,
    unused: list[int],
    is_numeric: Callable[[int], bool],
) -> bool:
    """Tell whether the amount has an unfamiliar name, or an unused column may matter too."""
    name = plain(cell_at(header, amount))
    unused_names = {column: plain(cell_at(header, column)) for column in unused}
    if name not in kind.synonyms[kind.amount]:
        return True
    if not kind.lists_edges and any(map(NODE_CONDITION.fullmatch, unused_names.values())):
        return True
    if name == kind.amount:
        return False
    rival_name = COST_LIKE if kind.lists_edges else PRIZE_LIKE
    return any(rival_name.fullmatch(unused_names[other]) and is_numeric(other) for other in unused)


def _shown(header: Cells, column: int) -> str:
    """Name a column for a message: by its header, or else by its number."""
    name = cell_at(header, column)
    if name and not name.isdigit():
        return quoted(name)
    return f"column {column + 1}"


def _offer(kind: TableKind, header: Cells, reading: Reading) -> str:
    """Write the flag that chooses a reading, with names if a shell takes them as they are."""
    names = [cell_at(header, column) for column in reading.places]
    if not all(re.fullmatch(r"[^\W\d]\w*", name) and header.count(name) == 1 for name in names):
        names = [str(column + 1) for column in reading.places]
    return f"{kind.flag} {','.join(names)}"
