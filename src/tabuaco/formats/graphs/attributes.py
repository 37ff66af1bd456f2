"""Graphs whose nodes and edges have attributes, among which are the prizes and the costs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

from tabuaco.errors import TabuacoError, counted
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.draft import BOTH, FORWARD, Draft
from tabuaco.formats.entries import (
    NO_COSTS,
    EntryError,
    amount,
    cell_text,
    directed,
    id_text,
    is_missing,
    listed,
    located,
    quoted,
)
from tabuaco.formats.tables.amounts import is_number
from tabuaco.formats.tables.columns import choose_attribute, confidence_notices
from tabuaco.formats.tables.directions import first_sign_of_direction, reverse_cost_column
from tabuaco.formats.tables.flags import are_flags, is_set, marks_terminals, names_terminal_flags
from tabuaco.formats.tables.headers import EDGE_TABLE, PRIZE_TABLE, plain, tells_direction
from tabuaco.formats.tables.ways import add_ways, costs_both_ways
from tabuaco.formats.text import Text, as_typed

Attributes = Mapping[Any, Any]
# `SteinerTree.to_networkx` marks nodes with these attributes.
_TERMINAL_MARK = "terminal"
_NEST_MARK = "nest"


class _Edge(NamedTuple):
    source: str
    target: str
    attributes: Attributes
    is_arc: bool


@dataclass
class AttributedGraph:
    """A graph as a file lists it. Unlike networkx's graphs, it never takes two edges for one."""

    nodes: dict[str, dict[str, Any]] = field(default_factory=dict)
    edges: list[_Edge] = field(default_factory=list)
    is_directed: bool = False  # The file declares the whole graph directed.
    has_arcs: bool = False  # Some edge is directed.
    unmarked_ways: int = BOTH  # These are the ways of an edge that is no arc, if nothing says more.
    notices: list[str] = field(default_factory=list)

    def add_node(self, node: str, attributes: Attributes) -> None:
        """Add a node, or add to the attributes of one that is there."""
        self.nodes[node] = merged([*self.nodes.get(node, {}).items(), *attributes.items()])

    def add_edge(self, source: str, target: str, attributes: Attributes, is_arc: bool) -> None:
        """Add an edge, and any of its ends that is new."""
        self.nodes.setdefault(source, {})
        self.nodes.setdefault(target, {})
        self.edges.append(_Edge(source, target, attributes, is_arc))
        self.has_arcs |= is_arc

    def check_nodes(self, listed: int) -> None:
        """Refuse the graph unless it has just as many nodes as the file lists."""
        if len(self.nodes) < listed:
            raise EntryError("two nodes have the same name")
        if len(self.nodes) > listed:
            raise EntryError("a node id is out of range: an edge names a node that is not listed")

    def draft(self, text: Text, by_name: bool = False) -> Draft:
        """Make the draft, with its costs. Its prizes are found later, unless a table gives them.

        `by_name` says that the ids are the writer's own numbering, and mean nothing to users.
        """
        if self.has_arcs and not text.dialect.directions:
            raise directed("the file declares them")
        draft = Draft(str(text.path), list(self.nodes), notices=self.notices)
        edges: list[_Edge] = []
        for ends, parallel in self._by_first_end(text.dialect.keeps_directions):
            draft.ends.extend(ends * len(parallel))
            edges += parallel
        if text.dialect.keeps_directions:
            _add_ways_of_graph(draft, edges, self.unmarked_ways)
        find_costs(draft, [edge.attributes for edge in edges], text.dialect)
        draft.node_attributes = list(self.nodes.values())
        for attribute in ("id", "name", "label"):
            values = [node.get(attribute) for node in draft.node_attributes]
            names = [as_typed(id_text(value)) for value in values if value not in (None, "")]
            if len(set(names)) == len(values):
                draft.other_ids.insert(0, names)
        if by_name and draft.other_ids:
            draft.other_ids.append(list(self.nodes))
            draft.rename(draft.other_ids.pop(0))
        draft.offer_whole_ids()
        return draft

    def _by_first_end(self, keep_directions: bool) -> list[tuple[tuple[int, int], list[_Edge]]]:
        """Group the edges by their ends in networkx's order, on which checksums depend."""
        number = {node: place for place, node in enumerate(self.nodes)}
        between = defaultdict(list)
        for edge in self.edges:
            u = number[edge.source]
            v = number[edge.target]
            if u > v and not (self.is_directed or keep_directions):
                u, v = v, u
            between[u, v].append(edge)
        return sorted(between.items(), key=lambda item: item[0][0])


def _add_ways_of_graph(draft: Draft, edges: Sequence[_Edge], unmarked: int) -> None:
    """Let the attributes give the ways of each edge that the format itself does not call an arc.

    OSMnx lists a two-way street as two arcs, whose costs may differ, and marks each as two-way.
    """
    add_marked_ways(draft, [edge.attributes for edge in edges if not edge.is_arc], unmarked)
    marked = iter(draft.ways)
    draft.ways = bytearray(FORWARD if edge.is_arc else next(marked) for edge in edges)
    names = _names(edge.attributes for edge in edges if edge.is_arc)
    if left_out := listed(quoted(name) for name in names if tells_direction(name)):
        draft.notices.append(f"took the file's arcs as one-way, and left out their {left_out}")


def add_marked_ways(draft: Draft, edges: Sequence[Attributes], unmarked: int) -> None:
    """Give each edge the ways that its attributes say, as the columns of a table would."""
    names = _names(edges)
    add_ways(draft, names, _rows(edges, names), (), unmarked)


def _rows(edges: Sequence[Attributes], names: list[str]) -> list[list[str]]:
    """Write the edges' attributes as the rows of a table."""
    return [[cell_text(edge.get(name)) for name in names] for edge in edges]


def merged(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Collect attributes. One with two values gets both, so that it is refused if it is used."""
    attributes: dict[str, Any] = {}
    for name, value in pairs:
        earlier = attributes.setdefault(name, value)
        if earlier is not value and earlier != value:
            attributes[name] = f"{earlier} or {value}"
    return attributes


@contextmanager
def parsing(name: str) -> Iterator[None]:
    """Report any error in the block as damage, since a damaged file can cause any error."""
    try:
        yield
    except (EntryError, MemoryError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise EntryError(f"this {name} file is damaged or cut off ({cause})") from None


def add_costs(draft: Draft, edges: Sequence[Attributes], name: object) -> None:
    """Take the costs from the attribute `name`. `edges` are in the order of the draft's ends."""
    try:
        draft.costs.extend(amount(attributes.get(name), "cost") for attributes in edges)
    except EntryError as error:
        u, v = (draft.ids[node] for node in draft.ends[2 * len(draft.costs) :][:2])
        raise TabuacoError(
            f"{draft.origin}, attribute {name!r} of edge {u} - {v}: {error}"
        ) from None


def add_prizes(draft: Draft, name: object, signed: bool) -> None:
    """Take the prizes from the attribute `name`, or the terminals if it is a flag of them."""
    if names_terminal_flags(str(name)) and marks_terminals(str(name), _cells(draft, name)):
        add_marked_terminals(draft, name)
        return
    for node, attributes in enumerate(draft.node_attributes):
        value = attributes.get(name)
        if not is_missing(value):
            with located(f"{draft.origin}, attribute {name!r} of node {draft.ids[node]}"):
                draft.add_prize(node, amount(value, "prize", signed))


def add_marked_terminals(draft: Draft, name: object = _TERMINAL_MARK) -> None:
    """Make terminals of the nodes that an attribute marks. A node with a prize keeps that."""
    marked = [node for node in _marked_nodes(draft, name) if node not in draft.terminals]
    terminals = [node for node in marked if draft.values.get(node, 0) <= 0]
    for node in terminals:
        draft.add_terminal(node)
    if terminals:
        draft.notices.append(f"took {counted(len(terminals), 'terminal')} from {quoted(name)}")
    if len(terminals) < len(marked):
        prized = counted(len(marked) - len(terminals), "node")
        draft.notices.append(f"left out {quoted(name)} on {prized} with a prize")


def add_marked_nests(draft: Draft) -> None:
    """Make roots of the nodes that the attribute `nest` marks."""
    draft.roots += _marked_nodes(draft, _NEST_MARK)


def _marked_nodes(draft: Draft, name: object) -> list[int]:
    """List the nodes whose attribute says yes, provided that it holds nothing but flags."""
    if not any(name in attributes for attributes in draft.node_attributes):
        return []
    cells = _cells(draft, name)
    if not are_flags(cells):
        return []
    return [node for node, cell in enumerate(cells) if is_set(cell)]


def _cells(draft: Draft, name: object) -> list[str]:
    """Write an attribute of the nodes as the column of a table."""
    return [cell_text(attributes.get(name)) for attributes in draft.node_attributes]


def find_costs(draft: Draft, edges: Sequence[Attributes], dialect: Dialect) -> None:
    """Take the costs from the attribute that the user chose, or else from the likeliest."""
    names = _names(edges)
    if not dialect.directions and any(map(tells_direction, names)):
        sign = first_sign_of_direction(names, _rows(edges, names))
        if sign:
            raise directed(sign)
    if dialect.costs or not edges:
        return
    header = ["source", "target", *names]
    if dialect.columns:
        name = _chosen(str(dialect.columns[-1]), header)
    else:
        reading = choose_attribute(EDGE_TABLE, header, lambda c: _is_numeric(edges, header[c]))
        if reading.amount is None:
            raise EntryError(NO_COSTS)
        name = header[reading.amount]
        draft.notices += reading.notices
    if dialect.keeps_directions and name in names and reverse_cost_column(names) is not None:
        forward, backward = costs_both_ways(names, _rows(edges, names), names.index(name))
        edges = [{name: cost} for cost in forward]
        draft.reverse_costs.extend(amount(cost or "0", "reverse cost") for cost in backward)
    add_costs(draft, edges, name)
    draft.notices += confidence_notices(name, draft.costs, chosen=bool(dialect.columns))


def find_prizes(draft: Draft, dialect: Dialect) -> None:
    """Take the prizes and the terminals that the nodes' attributes give."""
    header = ["node", *_names(draft.node_attributes)]
    if dialect.prize_columns:
        name: str | None = _chosen(str(dialect.prize_columns[-1]), header)
    else:
        if _marked_nodes(draft, _TERMINAL_MARK):
            header.remove(_TERMINAL_MARK)  # No notice may say that it was left out.
        name = _prize_attribute(draft, header)
    if name is not None:
        add_prizes(draft, name, bool(dialect.negative_prizes))
    add_marked_terminals(draft)


def _prize_attribute(draft: Draft, header: list[str]) -> str | None:
    """Find the attribute that is named as a prize. Only a name counts: nodes have many numbers."""
    reading = choose_attribute(PRIZE_TABLE, header, is_numeric=lambda _: False)
    if reading.amount is None:
        return None
    name = header[reading.amount]
    if plain(name) == "prize":
        draft.notices += reading.notices
    else:
        advice = f"to choose another attribute, {PRIZE_TABLE.advice}"
        draft.notices.append(f"took the nodes' {quoted(name)} as the prize; {advice}")
    return name


def _names(items: Iterable[Attributes]) -> list[str]:
    """List the names of all attributes, as they first appear."""
    return list(map(str, dict.fromkeys(name for attributes in items for name in attributes)))


def _chosen(name: str, header: list[str]) -> str:
    """Name the attribute that the user chose, by its name or by its place from 1."""
    places = {str(place): known for place, known in enumerate(header, 1)}
    return name if name in header else places.get(name, name)


def _is_numeric(edges: Sequence[Attributes], name: str) -> bool:
    """Tell whether an attribute is a number on each edge that has it. A label never counts."""
    return name != "label" and all(_is_amount(edge[name]) for edge in edges if name in edge)


def _is_amount(value: object) -> bool:
    if isinstance(value, str):
        return is_number(value)
    return isinstance(value, Real) and not isinstance(value, bool)
