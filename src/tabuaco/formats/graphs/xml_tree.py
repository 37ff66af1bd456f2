"""What GraphML and GEXF share: their elements, and the types of their values.

networkx's readers of both drop nested graphs, edges that share an id, and some defaults.
"""

from typing import Any
from xml.etree.ElementTree import Element, fromstring

from tabuaco.formats.entries import SEVERAL_INSTANCES, EntryError
from tabuaco.formats.text import Text

_WHOLE_TYPES = ("int", "integer", "long", "short", "byte", "biginteger")
_REAL_TYPES = ("float", "double", "long double", "bigdecimal")


def root_and_graph(text: Text) -> tuple[Element, Element]:
    """Parse the file, and return its root and its one graph.

    Tags lose their namespaces, which each writer spells in its own way.
    """
    if b"<!ENTITY" in text.utf8:
        raise EntryError("XML that declares entities is not read, since they can grow without end")
    root = fromstring(text.utf8.decode().lstrip())
    names: dict[str, str] = {}
    for element in root.iter():
        tag = element.tag
        element.tag = names.get(tag) or names.setdefault(tag, tag.rpartition("}")[2])
    graphs = root.findall("graph")
    if not graphs:
        raise EntryError("the file holds no graph")
    if len(graphs) > 1:
        raise EntryError(SEVERAL_INSTANCES)
    return root, graphs[0]


def typed(value: str, declared: str) -> Any:
    """Convert a value to its declared type. One that does not fit stays text."""
    try:
        if declared in _REAL_TYPES:
            if len(value) > 15 and value.isdigit():  # This id has more digits than a float.
                return int(value)
            if "x" in value:  # graph-tool writes floats in hexadecimal.
                return float.fromhex(value)
            return float(value)
        if declared in _WHOLE_TYPES:
            return int(value)
    except (ValueError, OverflowError):
        return value
    if declared == "boolean":
        return value.strip().lower() in ("true", "1")
    return value
