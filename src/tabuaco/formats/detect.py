"""Recognise a graph file by its content and read it."""

from array import array
from pathlib import Path

from tabuaco.formats.attributed_list import is_attributed_list, read_attributed_list
from tabuaco.formats.attributes import find_prizes
from tabuaco.formats.counts_line import read_counted_edges
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.dimacs import is_dimacs, read_dimacs
from tabuaco.formats.draft import Draft
from tabuaco.formats.edge_table import read_edge_table
from tabuaco.formats.graph_files import graph_format, read_graph_file
from tabuaco.formats.matrix_market import is_matrix_market, read_matrix_market
from tabuaco.formats.nodelink import is_nodelink, read_nodelink
from tabuaco.formats.orlib import is_orlib, read_orlib
from tabuaco.formats.prize_table import add_prize_table
from tabuaco.formats.refusals import refuse_known_strangers
from tabuaco.formats.stp import is_stp, read_stp
from tabuaco.formats.text import Text, read_text

# Formats that announce themselves: a test of each, and its reader.
FORMATS = (
    (is_stp, read_stp),
    (is_nodelink, read_nodelink),
    (is_matrix_market, read_matrix_market),
    (is_dimacs, read_dimacs),
    (graph_format, read_graph_file),
    (is_attributed_list, read_attributed_list),
)


def read_draft(path: Path, prize_table: Path | None, dialect: Dialect) -> Draft:
    text = read_text(path, dialect.encoding)
    draft = _read_graph(text, dialect)
    if dialect.costs:
        draft.costs = array("d", [1.0]) * (len(draft.ends) // 2)
    draft.notices.extend(text.notices)
    if prize_table is not None:
        add_prize_table(draft, read_text(prize_table, dialect.encoding), dialect)
    elif draft.node_attributes:
        find_prizes(draft, draft.node_attributes, dialect)
    return draft.complete()


def _read_graph(text: Text, dialect: Dialect) -> Draft:
    refuse_known_strangers(text)
    for matches, read in FORMATS:
        if matches(text):
            return read(text, dialect)
    if draft := read_counted_edges(text, dialect):
        return draft
    return (read_orlib if is_orlib(text) else read_edge_table)(text, dialect)
