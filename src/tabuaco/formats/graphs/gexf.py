"""Gephi's GEXF."""

from typing import Any
from xml.etree.ElementTree import Element

from tabuaco.formats.draft import Draft
from tabuaco.formats.graphs.attributes import AttributedGraph, merged, parsing
from tabuaco.formats.graphs.xml_tree import root_and_graph, typed
from tabuaco.formats.text import Text

SIGN = r"(?s)\s*(?=<).*?<(\w+:)?gexf\b"


class _Declarations:
    """The names, types and defaults of the nodes' attributes, or of the edges'."""

    def __init__(self, top: Element, part: str) -> None:
        self.keys = {"weight": ("weight", "double")}
        self.defaults = {}
        for key in top.findall(f"attributes[@class='{part}']/attribute"):
            key_id = key.attrib["id"]
            name = key.get("title", key_id)
            if part == "edge" and key_id == "weight":
                name = "weight"
            kind = key.get("type", "")
            self.keys[key_id] = (name, kind)
            default = key.findtext("default")
            if default:
                self.defaults[name] = typed(default, kind)

    def attributes(self, element: Element) -> dict[str, Any]:
        """Read the attributes of a node or an edge, over the defaults."""
        pairs = []
        weight = element.get("weight")
        if weight:
            pairs.append(("weight", typed(weight, "double")))
        for values in element.findall("attvalues"):
            for value in values:
                key = value.get("for") or value.attrib["id"]
                name, kind = self.keys.get(key, (key, ""))
                pairs.append((name, typed(value.get("value", ""), kind)))
        return self.defaults | merged(pairs)


def read(text: Text) -> Draft:
    """Read a GEXF file. A dynamic graph has the nodes and edges of all times."""
    with parsing("GEXF"):
        _, top = root_and_graph(text)
        default_type = top.get("defaultedgetype")
        graph = AttributedGraph(is_directed=default_type == "directed")
        _add_nodes(graph, top, _Declarations(top, "node"))
        declared = _Declarations(top, "edge")
        edges = {edge: declared.attributes(edge) for edge in top.iter("edge")}
        # Gephi leaves out a weight of 1.
        omitted = {"weight": 1.0} if any("weight" in values for values in edges.values()) else {}
        for edge, values in edges.items():
            is_arc = edge.get("type", default_type) == "directed"
            graph.add_edge(edge.attrib["source"], edge.attrib["target"], omitted | values, is_arc)
    if top.get("mode") == "dynamic":
        graph.notices.append("the graph is dynamic; took the nodes and edges of all times together")
    return graph.draft(text)


def _add_nodes(graph: AttributedGraph, parent: Element, declared: _Declarations) -> None:
    """Add the nodes under an element, each after those that are nested in it."""
    for nodes in parent.findall("nodes"):
        for node in nodes.findall("node"):
            _add_nodes(graph, node, declared)
            attributes = declared.attributes(node) | {"label": node.get("label")}
            graph.add_node(node.attrib["id"], attributes)
