"""Reading GraphML, GEXF, GML, Pajek and JSON graphs, through networkx."""

import io
import json
import re
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from tabuaco.formats.attributes import find_costs
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.directions import directed
from tabuaco.formats.draft import Draft, EntryError, check_size, located
from tabuaco.formats.objects import draft_of_graph
from tabuaco.formats.refusals import SEVERAL_INSTANCES
from tabuaco.formats.text import Text, as_typed


class Parsed(NamedTuple):
    graph: Any
    is_directed: bool = False  # where the graph itself does not say so


def graph_format(text: Text) -> str | None:
    return next((name for name, (sign, _) in _FORMATS.items() if re.match(sign, text.head)), None)


def read_graph_file(text: Text, dialect: Dialect) -> Draft:
    name = str(graph_format(text))
    with located(str(text.path)):
        graph, is_directed = _parse(name, text.utf8.decode())
        if (is_directed or graph.is_directed()) and not dialect.directions:
            raise directed(f"this {name} file declares them")
    draft, edges = draft_of_graph(graph, str(text.path))
    find_costs(draft, [graph.graph.get("edge_default", {}) | edge for edge in edges], dialect)
    defaults = graph.graph.get("node_default", {})
    draft.node_attributes = [defaults | node for node in graph.nodes.values()]
    _offer_names(draft, prefer=name == "GML" or (name == "GraphML" and draft.ids[:1] == ["n0"]))
    return draft


def _parse(name: str, content: str) -> Parsed:
    import networkx

    try:
        with warnings.catch_warnings(action="ignore"):
            return _FORMATS[name][1](networkx, content)
    except (EntryError, MemoryError):
        raise
    except Exception as error:  # networkx lets through whatever a damaged file causes
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise EntryError(f"this {name} file is damaged or cut off ({cause})") from None


def _offer_names(draft: Draft, prefer: bool) -> None:
    """Many tools number the nodes, and keep the user's own ids in an attribute."""
    for attribute in ("id", "name", "label"):
        names = [as_typed(str(node.get(attribute, ""))) for node in draft.node_attributes]
        if all(names) and len(set(names)) == len(names):
            draft.other_ids.insert(0, names)
    if prefer and draft.other_ids:
        draft.other_ids.append(list(map(str, draft.ids)))
        draft.rename(draft.other_ids.pop(0))


def _xml(content: str) -> io.StringIO:
    if "<!ENTITY" in content:
        raise EntryError("XML that declares entities is not read, since they can grow without end")
    return io.StringIO(content.lstrip())


def _without_edge_marks(content: str, attribute: str) -> tuple[str, list[str]]:
    """networkx refuses a graph in which some edges are directed and others are not."""
    mark = re.compile(rf"""(<edge\s[^<>]*?)(?<=\s){attribute}\s*=\s*["'](\w+)["']""")
    return mark.sub(r"\1", content), [value for _, value in mark.findall(content)]


def _graphml(networkx: Any, content: str) -> Parsed:
    content, marks = _without_edge_marks(content, "directed")
    if "xmlns=" not in content:
        content = content.replace("<graphml", f'<graphml xmlns="{_GRAPHML}"', 1)
    graph, *others = networkx.GraphMLReader(force_multigraph=True)(path=_xml(content))
    if others:
        raise EntryError(SEVERAL_INSTANCES)
    return Parsed(graph, "true" in marks)


def _gexf(networkx: Any, content: str) -> Parsed:
    content, marks = _without_edge_marks(content, "type")
    # Gephi's releases spell the namespace in ways that networkx does not know.
    content = re.sub(r"http://(www\.)?gexf\.net/1\.\w+", _GEXF, content)
    graph = networkx.read_gexf(_xml(content))
    edges = [attributes for *_, attributes in graph.edges(data=True)]
    if any("weight" in edge for edge in edges):  # Gephi leaves out a weight of 1
        graph.graph["edge_default"] = {"weight": 1.0} | graph.graph.get("edge_default", {})
    return Parsed(graph, "directed" in marks)


def _gml(networkx: Any, content: str) -> Parsed:
    if len(re.findall(r"(?m)^graph\s*\[", content)) > 1:
        raise EntryError(SEVERAL_INSTANCES)
    if not re.search(r"\bmultigraph\s+1", content):  # only networkx announces parallel edges
        content = re.sub(r"(?m)^\s*graph\s*\[", "graph [ multigraph 1 ", content, count=1)
    return Parsed(networkx.parse_gml(content, label=None))


def _pajek(networkx: Any, content: str) -> Parsed:
    """networkx takes only a line for each vertex, and then a single section of edges."""
    lines: dict[str, list[str]] = {"vertices": [], "edges": [], "arcs": []}
    sections = re.split(r"(?m)^[ \t]*\*(\w+)(.*)", re.sub(r"(?m)^\s*%.*", "", content))[1:]
    counts = []
    for title, rest, body in zip(sections[::3], sections[1::3], sections[2::3], strict=True):
        title, rows = title.lower(), [row for row in body.splitlines() if row.strip()]
        if title == "vertices":
            counts.append(int(rest.split()[0]))
        if title in ("edgeslist", "arcslist"):
            rows = [f"{u} {v}" for u, *others in map(str.split, rows) for v in others]
        elif title not in lines and rows:
            raise EntryError(f"Pajek's section *{title} is not read")
        lines.get(title.removesuffix("list"), []).extend(rows)
    if len(counts) > 1:
        raise EntryError(SEVERAL_INSTANCES)
    check_size(counts[0])
    listed = {row.split()[0]: row for row in lines["vertices"] if row.split()[1:]}
    vertices = [listed.get(str(n), f"{n} {n}") for n in range(1, counts[0] + 1)]
    edges = [*lines["edges"], *lines["arcs"]]
    graph = networkx.parse_pajek([f"*vertices {counts[0]}", *vertices, "*edges", *edges])
    _check_nodes(graph, counts[0])
    if graph.number_of_edges() < len(edges):
        raise EntryError("the file is cut off: an edge lacks a node")
    return Parsed(graph, bool(lines["arcs"]))


def _json(networkx: Any, content: str) -> Parsed:
    data = json.loads(content)
    if isinstance(data, list) and len(data) > 1 and "nodes" in data[0]:
        raise EntryError(SEVERAL_INSTANCES)
    if "elements" in data:  # Cytoscape's
        parts = {part: [item["data"] for item in data["elements"][part]] for part in _PARTS}
        for item in (*parts["nodes"], *parts["edges"]):
            item |= {key: str(item[key]) for key in ("id", "source", "target") if key in item}
        data |= parts
    edges = next((key for key in ("edges", "links") if key in data), None)
    if edges is None or "nodes" not in data:
        raise EntryError("this JSON is no node-link graph, which lists nodes, and edges or links")
    graph = networkx.node_link_graph(data | {"multigraph": True, "graph": {}}, edges=edges)
    _check_nodes(graph, len(data["nodes"]))
    return Parsed(graph)


def _check_nodes(graph: Any, listed: int) -> None:
    if len(graph) < listed:
        raise EntryError("two nodes have the same name")
    if len(graph) > listed:
        raise EntryError("a node id is out of range: an edge names a node that is not listed")


def _other_xml(_networkx: Any, _content: str) -> Parsed:
    raise EntryError("this XML is neither GraphML nor GEXF")


_GRAPHML = "http://graphml.graphdrawing.org/xmlns"
_GEXF = "http://www.gexf.net/1.2draft"
_PARTS = ("nodes", "edges")
_FORMATS: dict[str, tuple[str, Callable[[Any, str], Parsed]]] = {
    "GraphML": (r"(?s)\s*(?=<).*?<graphml\b", _graphml),
    "GEXF": (r"(?s)\s*(?=<).*?<gexf\b", _gexf),
    "XML": (r"\s*<(\?xml|!DOCTYPE|html)", _other_xml),
    "GML": (r'(?i)(\s|#.*\n|(creator|version|comment)\s+("[^"]*"|\S+))*+graph\s*\[', _gml),
    "Pajek": (r"(?i)(\s|%.*\n)*+\*(network|vertices)\b", _pajek),
    "JSON": (r'\s*(\[\s*)?\{\s*"', _json),
}
