"""Cytoscape's SIF: a node, a kind of interaction, and the nodes that it is with."""

from tabuaco.formats.draft import BOTH, FORWARD, Draft
from tabuaco.formats.entries import NO_COSTS, directed
from tabuaco.formats.tables.amounts import is_number
from tabuaco.formats.tables.directions import ARROWS
from tabuaco.formats.tables.headers import EDGE_TABLE, plain
from tabuaco.formats.tables.opening import Opening
from tabuaco.formats.tables.rows import COMMENT_MARKS, split_rows
from tabuaco.formats.tables.ways import KINDS_OF_EDGE
from tabuaco.formats.text import Text

_USUAL_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "ppi", "interactswith"}


def fits(text: Text) -> bool:
    """Tell whether the second column is a label between two columns of the same nodes."""
    opening = Opening(text, EDGE_TABLE)
    rows = [cells for cells in opening.data_from(0) if len(cells) > 1]
    widths = set(map(len, rows))
    if opening.chosen_columns or opening.has_header or not rows or min(widths) < 3:
        return False
    if any(map(EDGE_TABLE.knows, rows[0])):
        return False
    sources, kinds, targets = ({cells[column] for cells in rows} for column in range(3))
    nodes = sources | targets
    if not kinds.isdisjoint(nodes) or any(map(is_number, kinds)):
        return False
    named_sif = ".sif" in text.path.suffixes
    if len(widths) == 1:
        further_columns = list(zip(*rows, strict=True))[3:]
        if any(_holds_no_nodes(column, nodes, named_sif) for column in further_columns):
            return False
    if named_sif or set(map(plain, kinds)) <= _USUAL_KINDS:
        return True
    if kinds <= {*ARROWS, "--"}:
        return max(widths) == 3  # A fourth cell would be a cost.
    if sources.isdisjoint(targets):
        return False
    if not any(map(is_number, targets)):
        return True
    # A table that joins numbered sources to named targets, at small whole costs, looks the same.
    are_words = all(kind.islower() and len(kind) > 1 and not kind[-1].isdigit() for kind in kinds)
    return are_words and 2 * len(kinds) < len(rows)


def _holds_no_nodes(column: tuple[str, ...], nodes: set[str], named_sif: bool) -> bool:
    """Tell whether a further column holds costs or labels, rather than more targets."""
    nodes_are_numbers = any(map(is_number, nodes))
    if 2 * sum(map(is_number, column)) >= len(column):
        return not (named_sif and nodes_are_numbers and all(map(str.isdigit, column)))
    if named_sif or not nodes.isdisjoint(column):
        return False
    return nodes_are_numbers or len(set(column)) < len(column)


def read(text: Text) -> Draft:
    """Read an edge from each row's first node to each of its targets. SIF has no costs."""
    draft = Draft(str(text.path))
    ends: list[str] = []
    lone = []
    edge_kinds = []
    for line, cells in split_rows(text, Opening(text, EDGE_TABLE).delimiter):
        source, *others = filter(None, cells)
        if source.startswith(COMMENT_MARKS):
            continue
        if not others:
            lone.append(source)
            continue
        kind, *targets = others
        if not targets:
            raise text.error(line, "the target is missing: a SIF row is node, interaction, node")
        if kind in ARROWS and not text.dialect.directions:
            raise text.error(line, directed(f"this row has the arrow {kind}"))
        for target in targets:
            ends += source, target
            edge_kinds.append(kind)
    if not text.dialect.costs:
        raise text.error(
            1,
            f"this is SIF, whose middle column is no node, and {NO_COSTS}, or {EDGE_TABLE.advice}",
        )
    draft.set_ends(ends, lone)
    draft.ways = _ways(edge_kinds)
    draft.doubt_first_edge()
    if ".sif" not in text.path.suffixes:
        draft.notices.append(
            "took it as SIF, with column 1 as the source, column 2 as a label and any others as "
            f"targets; to choose others, {EDGE_TABLE.advice}"
        )
    return draft


def _ways(kinds: list[str]) -> bytearray:
    """Follow the arrows, beside which other kinds go both ways. Without any, all lead forward."""
    other_ways = FORWARD if ARROWS.isdisjoint(kinds) else BOTH
    return bytearray(KINDS_OF_EDGE.get(kind, other_ways) for kind in kinds)
