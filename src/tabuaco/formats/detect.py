"""Recognise a graph file by its content and read it."""

from itertools import islice
from pathlib import Path

from tabuaco.formats.dialect import Dialect
from tabuaco.formats.draft import Draft
from tabuaco.formats.nodelink import is_nodelink, read_nodelink
from tabuaco.formats.orlib import is_orlib, read_orlib
from tabuaco.formats.stp import is_stp, read_stp
from tabuaco.formats.tables import add_prize_table, read_edge_table
from tabuaco.formats.text import read_text

OPENING_LINES = 50
# Each format: a test on the words of the opening lines, and its reader. Anything else is a table.
FORMATS = ((is_stp, read_stp), (is_nodelink, read_nodelink), (is_orlib, read_orlib))


def read_draft(path: Path, prize_table: Path | None, dialect: Dialect) -> Draft:
    text = read_text(path, dialect.encoding)
    opening = [words for _, words in islice(text.words(), OPENING_LINES)]
    reader = next((read for matches, read in FORMATS if opening and matches(opening)), None)
    draft = reader(text) if reader else read_edge_table(text, dialect)
    draft.notices.extend(text.notices)
    if prize_table is not None:
        add_prize_table(draft, read_text(prize_table, dialect.encoding), dialect)
    return draft.complete()
