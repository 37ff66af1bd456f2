"""GraphML, with the groups and labels of yEd."""

from typing import Any
from xml.etree.ElementTree import Element

from tabuaco.errors import counted
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import EntryError
from tabuaco.formats.graphs.attributes import AttributedGraph, merged, parsing
from tabuaco.formats.graphs.xml_tree import root_and_graph, typed
from tabuaco.formats.text import Text

SIGN = r"(?s)\s*(?=<).*?<(\w+:)?graphml\b"
Keys = dict[str, tuple[str, str]]  # A key's id gives its attribute's name and type.


def read(text: Text) -> Draft:
    """Read a GraphML file. The members of nested groups join the other nodes and edges."""
    with parsing("GraphML"):
        root, top = root_and_graph(text)
        for tag, what in (("hyperedge", "hyperedges"), ("locator", "graphs in other files")):
            if next(top.iter(tag), None) is not None:
                raise EntryError(f"GraphML's {what} are not read; list each edge with its two ends")
        keys, defaults = _declarations(root)
        graph = AttributedGraph(is_directed=top.get("edgedefault") == "directed")
        _add_graph(graph, top, keys, defaults["edge"], graph.is_directed)
    graph.nodes = {node: defaults["node"] | values for node, values in graph.nodes.items()}
    groups = len(top.findall(".//graph"))
    if groups:
        graph.notices.append(
            f"read the nodes and edges of {counted(groups, 'nested group')} with the others; a "
            "group is a node of its own, with no edge to its members"
        )
    is_numbered_by_writer = next(iter(graph.nodes), "") == "n0" and not groups
    return graph.draft(text, by_name=is_numbered_by_writer)


def _declarations(root: Element) -> tuple[Keys, dict[str, dict[str, Any]]]:
    """Read the keys, and the default attributes of a node and of an edge."""
    keys: Keys = {}
    defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for key in root.findall("key"):
        name = key.get("attr.name", key.attrib["id"])
        kind = key.get("attr.type", "")
        keys[key.attrib["id"]] = (name, kind)
        default = key.findtext("default")
        for part, values in defaults.items():
            if default and key.get("for", "all") in (part, "all"):
                values[name] = typed(default, kind)
    return keys, defaults


def _add_graph(
    graph: AttributedGraph, element: Element, keys: Keys, defaults: dict[str, Any], directed: bool
) -> None:
    """Add a graph element's nodes and edges, and those of the groups in it."""
    if "edgedefault" in element.attrib:
        directed = element.attrib["edgedefault"] == "directed"
    nested = []  # All groups but yEd's open ones come last, as in networkx.
    for node in element.findall("node"):
        graph.add_node(node.attrib["id"], _attributes(node, keys))
        for group in node.findall("graph"):
            if node.get("yfiles.foldertype") == "group":
                _add_graph(graph, group, keys, defaults, directed)
            else:
                nested.append(group)
    for edge in element.findall("edge"):
        is_arc = edge.get("directed", str(directed)).lower() in ("true", "1")
        attributes = defaults | _attributes(edge, keys)
        graph.add_edge(edge.attrib["source"], edge.attrib["target"], attributes, is_arc)
        nested += edge.findall("graph")
    for group in nested:
        _add_graph(graph, group, keys, defaults, directed)


def _attributes(element: Element, keys: Keys) -> dict[str, Any]:
    """Read the data of a node or an edge. Of yEd's drawing, only the label is kept."""
    pairs = []
    drawn = {}
    for data in element.findall("data"):
        is_drawing = len(data) > 0
        if is_drawing:
            label = data.findtext(".//NodeLabel")
            if label:
                drawn["label"] = label
        else:
            key = data.attrib["key"]
            name, kind = keys.get(key, (key, ""))
            pairs.append((name, typed(data.text or "", kind)))
    return merged(pairs) | drawn
