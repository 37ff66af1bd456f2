"""Reading edge tables and prize tables, as CSV, TSV or space-separated text."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from unicodedata import normalize

from tabuaco.errors import TabuacoError, counted
from tabuaco.formats.amounts import is_number, read_amounts
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.draft import DIRECTED, Draft, amount, located, quoted
from tabuaco.formats.headers import EDGE_TABLE, PRIZE_TABLE, TableKind, plain
from tabuaco.formats.layout import Layout, Row, find_layout, is_comment, split_rows
from tabuaco.formats.text import Text


def read_edge_table(text: Text, dialect: Dialect) -> Draft:
    """Nodes are numbered as they first appear, so the first row's source is the default nest."""
    _refuse_dimacs_arcs(text)
    layout = find_layout(text, EDGE_TABLE, dialect.delimiter, dialect.columns)
    draft = Draft(str(text.path))
    source, target, cost = layout.columns
    id_cells: list[str] = []
    cost_cells, lines = [], array("q")
    for line, cells in _data_rows(text, layout, EDGE_TABLE, draft.notices):
        id_cells += cells[source], cells[target]
        cost_cells.append(cells[cost])
        lines.append(line)
    draft.costs.extend(
        read_amounts(text, cost_cells, lines, "cost", layout.delimiter, dialect.decimal)
    )
    draft.set_ends(id_cells)
    draft.notices += _lookalikes(draft.ids)
    draft.notices += _account_for_skipped(text, layout, EDGE_TABLE, draft)
    return draft


def add_prize_table(draft: Draft, text: Text, dialect: Dialect) -> None:
    """The table replaces any prizes that the graph file has."""
    layout = find_layout(text, PRIZE_TABLE, dialect.delimiter, dialect.prize_columns)
    notices = list(text.notices)
    rows = list(_data_rows(text, layout, PRIZE_TABLE, notices))
    lines = [line for line, _ in rows]
    ids, cells = ([cells[column] for _, cells in rows] for column in layout.columns)
    values = read_amounts(text, cells, lines, "prize", layout.delimiter, dialect.decimal)
    notices += _account_for_skipped(text, layout, PRIZE_TABLE, draft)
    if draft.targets or any(draft.values.values()):
        notices.append("its prizes replace those of the graph file")
    draft.values, draft.targets = {}, set()
    places = (f"{text.path}, line {line}" for line in lines)
    notices += add_named_prizes(draft, zip(places, ids, values, strict=True))
    draft.notices += [f"in {text.path.name}, {notice}" for notice in notices]


def add_named_prizes(draft: Draft, prizes: Iterable[tuple[str, str, float]]) -> list[str]:
    """Add (place for messages, node id, value) entries, and return notices on those left out."""
    strangers, zeros = [], 0
    for place, node_id, value in prizes:
        zeros += value == 0
        if (node := draft.find(node_id)) is None:
            strangers.append(node_id)
            continue
        with located(place):
            draft.add_prize(node, value)
    notices = []
    if strangers:
        notices.append(
            f"ignored {counted(len(strangers), 'prize')} on nodes that the graph lacks, "
            f"such as {quoted(strangers[0])}"
        )
        if not draft.values:
            example = f", whose ids look like {quoted(draft.ids[0])}" if draft.ids else ""
            raise TabuacoError(
                f"{place}: neither {quoted(strangers[-1])} nor any other prize is a node of "
                f"{draft.origin}{example}"
            )
    if zeros:
        notices.append(f"took {counted(zeros, 'prize')} of 0 as no prize")
    return notices


def _data_rows(text: Text, layout: Layout, kind: TableKind, notices: list[str]) -> Iterator[Row]:
    """Rows that have a cell for each role, and nothing beyond the table's width."""
    last, id_columns = max(layout.columns), layout.columns[:-1]
    direction = _direction_column(layout.header)
    comments, line = 0, None
    for line, cells in split_rows(text, layout.delimiter, layout.first_line):
        if cells[0][:1] in "#%" and is_comment(cells):
            comments += 1
            continue
        if len(cells) <= last or not (cells[id_columns[0]] and cells[id_columns[-1]]):
            filled = [column < len(cells) and bool(cells[column]) for column in layout.columns]
            raise text.error(line, f"the {kind.roles[filled.index(False)]} is missing")
        if len(cells) > layout.width and any(cells[layout.width :]):
            raise text.error(
                line,
                f"this row has more than the table's {layout.width} cells; quote any cell that "
                "holds the delimiter, or set puzzle.delimiter",
            )
        if (
            direction is not None
            and "".join(cells[direction : direction + 1]).lower() == "directed"
        ):
            raise text.error(line, DIRECTED)
        yield line, cells
    if line is None:
        raise text.error(layout.first_line - 1, "the table has a header and no rows")
    if comments:
        notices.append(f"skipped {counted(comments, 'comment line')}")


def _lookalikes(ids: Iterable[object]) -> list[str]:
    """Ids are text, so Bern and bern, or 1 and 1.0, are two nodes. That may be a slip."""
    first_with: dict[str, str] = {}
    pairs = []
    for node_id in map(str, ids):
        likeness = normalize("NFKC", node_id).casefold().removesuffix(".0").removesuffix(".")
        if (first := first_with.setdefault(likeness, node_id)) != node_id:
            pairs.append(f"{quoted(first)} and {quoted(node_id)}")
    if not pairs:
        return []
    return [f"kept {counted(len(pairs), 'pair')} of similar ids apart, such as {pairs[0]}"]


def _direction_column(header: Sequence[str]) -> int | None:
    """Gephi's tables say in a Type column whether an edge is directed."""
    return next((column for column, name in enumerate(header) if plain(name) == "type"), None)


def _refuse_dimacs_arcs(text: Text) -> None:
    line, words = next((row for row in text.words() if row[1][0] != "c"), (1, []))
    if words[:2] == ["p", "sp"] and len(words) == 4:
        raise text.error(line, DIRECTED)


def _account_for_skipped(text: Text, layout: Layout, kind: TableKind, draft: Draft) -> list[str]:
    """A broken first row must not pass for a title."""
    skipped = [(line, cells) for line, cells in layout.skipped if not is_comment(cells)]
    for line, cells in [] if layout.header else skipped:
        ids = [cells[column] for column in layout.columns[:-1] if column < len(cells)]
        if len(ids) == len(kind.roles) - 1 and any(
            draft.find(i) is not None or is_number(i) for i in ids
        ):
            cell = "".join(cells[layout.columns[-1] : layout.columns[-1] + 1])
            with located(f"{text.path}, line {line}"):
                amount(cell, kind.roles[-1])
    if not skipped:
        return []
    example = quoted(" ".join(filter(None, skipped[0][1])))
    return [f"skipped {counted(len(skipped), 'line')} above the data, from {example}"]
