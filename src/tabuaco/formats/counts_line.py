"""Edge lists that open with a line of two counts, of nodes and of edges."""

import re

from tabuaco.formats.dialect import Dialect
from tabuaco.formats.draft import Draft, check_size, located
from tabuaco.formats.edge_table import read_edge_table
from tabuaco.formats.text import Text

_COUNTS = re.compile(rb"(?:\s|[#%].*\n)*+(\d{1,18})[ \t,;]+(\d{1,18})[ \t,;]*\n")
_NO_ROW = re.compile(rb"\n(?=[ \t]*+(?:[\n#%]|\Z))")


def read_counted_edges(text: Text, dialect: Dialect) -> Draft | None:
    """None unless the counts fit, since they could also be an edge without a cost."""
    counts = _COUNTS.match(text.utf8)
    if counts is None or dialect.header is False:
        return None
    nodes, edges = map(int, counts.groups())
    above, below = text.utf8[: counts.start(1)], text.utf8[counts.end() - 1 :]
    if not edges or below.count(b"\n") - len(_NO_ROW.findall(below)) != edges:
        return None
    draft = read_edge_table(text.holding(above + below), dialect)
    if len(draft.ids) > nodes:
        return None
    with located(str(text.path)):
        check_size(nodes)
    draft.notices.append(
        f"took its first line as the counts of {nodes:,} nodes and {edges:,} edges; if it is an "
        "edge, set puzzle.header=false"
    )
    for first in (1, 0):
        numbered = Draft(draft.origin, range(first, first + nodes), costs=draft.costs)
        places = [numbered.find(str(node_id)) for node_id in draft.ids]
        if len(known := [place for place in places if place is not None]) == len(places):
            numbered.ends.extend(map(known.__getitem__, draft.ends))
            numbered.notices = draft.notices
            return numbered
    return draft
