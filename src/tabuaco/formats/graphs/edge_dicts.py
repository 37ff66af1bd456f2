"""networkx's default edge list: two nodes and a Python dict on each line."""

import ast
import re
from typing import Any

from tabuaco.errors import counted
from tabuaco.formats.draft import FORWARD, Draft
from tabuaco.formats.graphs.attributes import add_marked_ways, find_costs
from tabuaco.formats.text import Text

_NODE = r"(\([^()]*\)|[^\s,;|]+)"  # A grid's nodes are tuples.
_EDGE = re.compile(rf"\s*{_NODE}[\s,;|]+{_NODE}[\s,;|]+(\{{.*\}})\s*")
_EDGE_WITH_BLANKS = re.compile(r"([^\t,;|]+)[\t,;|]([^\t,;|]+)[\t,;|](\{.*\})\s*")
_ONE_NUMBER = re.compile(r"\{'(\w+)': ([\d.e+-]+)\}")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")


def fits(text: Text) -> bool:
    """Tell whether the first line ends with a dict."""
    opening = text.opening[:1]
    return any(re.search(r"[\s,;|]\{('.*)?\}$", " ".join(words)) for words in opening)


def read(text: Text) -> Draft:
    """Read the list. networkx's own reader must be told the delimiter, and names no faulty line."""
    ends: list[str] = []
    edges = []
    comments = 0
    for line, content in enumerate(text.lines(), 1):
        if content.startswith("#"):
            comments += bool(_EDGE.fullmatch(content))
        elif content.strip():
            edge = _EDGE.fullmatch(content) or _EDGE_WITH_BLANKS.fullmatch(content)
            attributes = edge and _literal(edge[3])
            if edge is None or not isinstance(attributes, dict):
                raise text.error(line, "a row of networkx's edge list is two nodes and a dict")
            ends += edge[1], edge[2]
            edges.append(attributes)
    draft = Draft(str(text.path))
    if comments:
        draft.notices.append(f"skipped {counted(comments, 'edge')} behind a #, as comments")
    draft.set_ends(ends)
    if text.dialect.keeps_directions:
        add_marked_ways(draft, edges, FORWARD)
    find_costs(draft, edges, text.dialect)
    return draft


def _literal(source: str) -> Any:
    """Read a Python literal, which may hold numpy's scalars. Return None if it is none."""
    usual = _ONE_NUMBER.fullmatch(source)
    if usual:  # A pattern reads the usual dict many times quicker than the parser does.
        return {usual[1]: usual[2]}
    try:
        return ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", source))
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
