"""The node-link JSON of networkx, d3 and graphology, and Cytoscape's."""

import json
from typing import Any

from tabuaco.formats.draft import FORWARD, Draft
from tabuaco.formats.entries import SEVERAL_INSTANCES, EntryError, id_text
from tabuaco.formats.graphs.attributes import AttributedGraph, parsing
from tabuaco.formats.text import Text

SIGN = r'\s*(\[\s*)?\{\s*"'


def read(text: Text) -> Draft | None:
    """Read a node-link graph. Return None for JSON of another kind."""
    if b'"nodes"' not in text.utf8 and b'"elements"' not in text.utf8:
        return None
    with parsing("JSON"):
        data = json.loads(text.utf8)
        if isinstance(data, list):
            if len(data) > 1 and "nodes" in data[0]:
                raise EntryError(SEVERAL_INSTANCES)
            return None
        data |= _cytoscape(data.get("elements"))
        if "nodes" not in data or not data.keys() & {"edges", "links"}:
            return None
        graph = _node_link_graph(data)
    return graph.draft(text)


def _node_link_graph(data: dict[str, Any]) -> AttributedGraph:
    """Collect the graph from the list of nodes and the list of edges or links."""
    if data.get("edges") and data.get("links") not in (None, [], data["edges"]):
        raise EntryError("this JSON has both edges and links; keep one of the two lists")
    nodes = data["nodes"]
    edges = data.get("edges") or data.get("links", [])
    if not all("source" in edge and "target" in edge for edge in edges):
        raise EntryError("each edge of a node-link graph needs the keys source and target")
    graph = AttributedGraph(is_directed=bool(data.get("directed")))
    # Gephi writes graphology's form, which names its kind of graph among its options.
    is_graphology = all("key" in node and "id" not in node for node in nodes)
    kind = data.get("options", {}).get("type") if is_graphology else None
    if kind is None and "directed" not in data:
        graph.unmarked_ways = FORWARD
    if is_graphology:
        for item in (*nodes, *edges):
            item |= item.pop("attributes", {}) | item
    for node_id, node in zip(_node_ids(nodes, edges), nodes, strict=True):
        attributes = {name: value for name, value in node.items() if name != "id"}
        graph.add_node(_text(node_id), attributes)
    graph.check_nodes(len(nodes))
    for edge in edges:
        source = _text(edge.pop("source"))
        target = _text(edge.pop("target"))
        is_arc = kind == "directed" or (kind == "mixed" and not edge.get("undirected"))
        graph.add_edge(source, target, edge, is_arc or graph.is_directed)
    graph.check_nodes(len(nodes))
    return graph


def _cytoscape(elements: Any) -> dict[str, list[Any]]:
    """Return the nodes and edges among Cytoscape's elements, which come in two lists or in one."""
    if isinstance(elements, dict):
        nodes = [item["data"] for item in elements["nodes"]]
        edges = [item["data"] for item in elements["edges"]]
    elif elements and all("data" in item for item in elements):
        edges = [item["data"] for item in elements if "target" in item["data"]]
        nodes = [item["data"] for item in elements if "target" not in item["data"]]
    else:
        return {}
    if all(_text(node.get("value")) == _text(node.get("id")) for node in nodes):
        for node in nodes:  # networkx repeats each id as a value, which is no prize.
            node.pop("value", None)
    return {"nodes": nodes, "edges": edges}


def _node_ids(nodes: list[Any], edges: list[Any]) -> list[Any]:
    """Return the nodes' ids or, if they have none, the places or names that the edges use."""
    if any("id" in node for node in nodes):
        return [node["id"] for node in nodes]
    ends = {repr(edge[end]) for edge in edges for end in ("source", "target")}
    choices = [list(range(len(nodes)))]
    choices += ([node.get(name) for node in nodes] for name in ("name", "label", "key"))
    fitting = [ids for ids in choices if ends <= {*map(repr, ids)}]
    if not fitting:
        raise EntryError("a node id is out of range: an edge names a node that is not listed")
    if any(ids != fitting[0] for ids in fitting):
        raise EntryError("the edges may give the nodes' places or their names; give each an id")
    return fitting[0]


def _text(node_id: Any) -> str:
    return id_text(_as_tuple(node_id))


def _as_tuple(value: Any) -> Any:
    """Turn lists back into the tuples that networkx's nodes were."""
    return tuple(map(_as_tuple, value)) if isinstance(value, list) else value
