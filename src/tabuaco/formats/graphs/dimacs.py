"""DIMACS graphs: `p sp nodes arcs` with `a` lines, and `p edge` or PACE's `p tw`."""

from tabuaco.formats.draft import BOTH, FORWARD, Draft
from tabuaco.formats.entries import directed
from tabuaco.formats.graphs.numbered import add_edge, check_count, set_counts
from tabuaco.formats.text import Text

SIGN = r"(?:c\b.*\n|\s)*+p[ \t]+(sp|edges?|col|tw|td|ds)[ \t]+\d+[ \t]+\d+\s"


def read(text: Text) -> Draft:
    """Read the line of counts, and then an edge from each line that is no comment."""
    draft = Draft(str(text.path))
    with text.entries() as entries:
        rows = (words for words in entries if words[0] != "c")
        _, problem, *counts = next(rows)
        if problem == "sp" and not text.dialect.directions:
            raise directed("this is a DIMACS shortest-path graph")
        edges = set_counts(draft, counts[:2])
        for words in rows:
            is_arc = words[0] == "a" or (problem == "sp" and words[0] != "e")
            draft.ways.append(FORWARD if is_arc else BOTH)
            if words[0] in ("a", "e"):
                words = words[1:]
            add_edge(draft, words, text.dialect)
        check_count("edge", len(draft.costs), edges)
    return draft
