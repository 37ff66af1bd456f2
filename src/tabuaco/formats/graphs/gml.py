"""GML, the Graph Modelling Language, through networkx."""

import re

from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import SEVERAL_INSTANCES, EntryError, id_text
from tabuaco.formats.graphs.attributes import AttributedGraph, parsing
from tabuaco.formats.signs import MINUS_SIGNS
from tabuaco.formats.text import Text

SIGN = r'(?i)(\s|#.*\n|(creator|version|comment)\s+("[^"]*"|\S+))*+graph\s*\['
# This finds strings and comments, and outside them whatever networkx would misread or refuse.
_TO_MEND = re.compile(
    rf'(?=["#\d_gikmnIN{MINUS_SIGNS}])(?:'  # The look-ahead skips most places quickly.
    r'(?P<string>"[^"]*")|(?P<idle>#.*|\bmultigraph\s+\d+)|(?P<graph>\bgraph\s*\[)'
    rf"|(?P<minus>[{MINUS_SIGNS}])"
    r"|(?<![\w.])(?:(?P<mantissa>\d++)(?=[eE]\W?\d)|(?P<special>(?i:nan|inf))\b|(?P<key>key\b|_)))"
)


def read(text: Text) -> Draft:
    """Mend the text where networkx would stumble, and let networkx parse it."""
    import networkx

    with parsing("GML"):
        try:
            lines = _TO_MEND.sub(_mended, text.utf8.decode()).split("\n")
            parsed = networkx.parse_gml(lines, label=None)
        except networkx.NetworkXError as error:
            if "more than one graph" in str(error):
                raise EntryError(SEVERAL_INSTANCES) from None
            raise
    graph = AttributedGraph(is_directed=parsed.is_directed())
    for node, attributes in parsed.nodes.items():
        graph.add_node(id_text(node), attributes)
    for u, v, attributes in parsed.edges(data=True):
        graph.add_edge(id_text(u), id_text(v), attributes, graph.is_directed)
    graph.check_nodes(len(parsed))
    for attributes in (parsed.graph, *graph.nodes.values()):
        if any(_is_record(attributes.get(name)) for name in ("graph", "node", "edge")):
            raise EntryError("GML's nested groups are not read; save the graph flat, or as GraphML")
    return graph.draft(text, by_name=True)


def _mended(match: re.Match[str]) -> str:
    """Return what replaces a match of `_TO_MEND`."""
    found = match[0]
    match match.lastgroup:
        case "string":
            return re.sub(r"\s*\n\s*", " ", found) if "\n" in found else found
        case "graph":  # Only networkx's own files announce parallel edges.
            return f"{found} multigraph 1 "
        case "mantissa":  # networkx takes 1e-02 for 1, and an attribute e of -2.
            return f"{found}."
        case "minus":
            return "-"
        case "special":
            return found.upper()
        case "key":  # networkx lets no parallel edges share a key, and no name start with _.
            return "edge_key" if found == "key" else "x_"
    return ""


def _is_record(value: object) -> bool:
    """Tell whether an attribute is a bracketed list in the file, or several of them."""
    if isinstance(value, list) and value:
        value = value[0]
    return isinstance(value, dict)
