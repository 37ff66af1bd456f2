"""Reading DIMACS graphs: `p sp nodes arcs` with `a` lines, and `p edge` or PACE's `p tw`."""

import re

from tabuaco.formats.dialect import Dialect
from tabuaco.formats.directions import directed
from tabuaco.formats.draft import Draft, EntryError, check_size
from tabuaco.formats.numbered import add_edge, whole
from tabuaco.formats.text import Text

_PROBLEM_LINE = re.compile(r"(?:c\b.*\n|\s)*+p[ \t]+(sp|edges?|col|tw|td|ds)[ \t]+\d+[ \t]+\d+\s")


def is_dimacs(text: Text) -> bool:
    return bool(_PROBLEM_LINE.match(text.head))


def read_dimacs(text: Text, dialect: Dialect) -> Draft:
    draft = Draft(str(text.path))
    rows = (row for row in text.words() if row[1][0] != "c")
    line, (_, problem, *counts) = next(rows)
    try:
        if problem == "sp" and not dialect.directions:
            raise directed("this is a DIMACS shortest-path graph")
        nodes, edges = (whole(word, "a count") for word in counts[:2])
        check_size(nodes, edges)
        draft.ids = range(1, nodes + 1)
        for line, words in rows:  # noqa: B007 (the handler reports the line)
            add_edge(draft, words[1:] if words[0] in ("a", "e") else words, dialect)
        if len(draft.costs) != edges:
            raise EntryError(
                f"the file is cut off or miscounted: it lists {len(draft.costs):,} edges, "
                f"not {edges:,}"
            )
    except EntryError as error:
        raise text.error(line, error) from None
    return draft
