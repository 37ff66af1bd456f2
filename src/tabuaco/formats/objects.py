"""Drafts from networkx graphs and pandas DataFrames."""

from typing import Any

from tabuaco.errors import TabuacoError
from tabuaco.formats.attributes import Attributes, add_costs, add_prizes
from tabuaco.formats.directions import arrow_tests, tells_direction
from tabuaco.formats.draft import Draft, EntryError, amount
from tabuaco.formats.headers import EDGE_TABLE, PRIZE_TABLE, TableKind, plain, recognise
from tabuaco.formats.prize_table import add_named_prizes


def draft_from_networkx(graph: Any, cost: str, prize: str, name: str) -> Draft:
    if graph.is_directed():
        raise TabuacoError(
            f"{name}: directed arcs are not supported; graph.to_undirected() drops the directions"
        )
    draft, edges = draft_of_graph(graph, name)
    add_costs(draft, edges, cost)
    add_prizes(draft, graph.nodes.values(), prize)
    return draft.complete()


def draft_of_graph(graph: Any, origin: str) -> tuple[Draft, list[Attributes]]:
    """A draft with the nodes and the ends of the edges, and the attributes of each edge."""
    number = {node: place for place, node in enumerate(graph)}
    draft = Draft(origin, [str(node) for node in graph])
    if len(set(draft.ids)) < len(number):
        raise TabuacoError(f"{origin}: two nodes have the same id when written as text")
    edges = []
    for u, v, attributes in graph.edges(data=True):
        draft.ends.extend((number[u], number[v]))
        edges.append(attributes)
    return draft, edges


def draft_from_frames(edges: Any, prizes: Any, name: str) -> Draft:
    draft = Draft(name)
    _refuse_arrows(edges, f"{name}, edges")
    _, (sources, targets), costs = _columns(edges, EDGE_TABLE, f"{name}, edges")
    draft.set_ends(node_id for pair in zip(sources, targets, strict=True) for node_id in pair)
    draft.costs.extend(costs)
    rows, (nodes,), values = _columns(prizes, PRIZE_TABLE, f"{name}, prizes")
    places = (f"{name}, prizes, row {row}" for row in rows)
    draft.notices += add_named_prizes(draft, list(zip(places, nodes, values, strict=True)))
    return draft.complete()


def _refuse_arrows(frame: Any, place: str) -> None:
    if any(tells_direction(str(name)) or plain(name) == "type" for name in frame.columns):
        rows = [list(map(str, row)) for row in frame.itertuples(index=False)]
        for test in arrow_tests(list(map(str, frame.columns)), rows[:1], ids=()):
            if sign := next(filter(None, map(test, rows)), None):
                raise TabuacoError(
                    f"{place}: directed arcs are not supported ({sign}); drop that column to read "
                    "them as undirected edges"
                )


def _columns(frame: Any, kind: TableKind, place: str) -> tuple[Any, list[list[str]], list[float]]:
    """The labels of the rows, the id columns as text, and the amounts."""
    try:
        found = recognise(list(frame.columns), kind)
    except EntryError:
        found = [None]
    if None in found:
        raise TabuacoError(f"{place}: name the columns {', '.join(kind.roles)}")
    if kind is PRIZE_TABLE:
        frame = frame[frame.iloc[:, found[-1]].notna().to_numpy()]
    columns = [frame.iloc[:, column] for column in found]
    for role, column in zip(kind.roles, columns, strict=True):
        if column.isna().any():
            raise TabuacoError(f"{place}, row {column.isna().idxmax()}: the {role} is missing")
    values: list[float] = []
    try:
        for value in columns[-1].tolist():
            values.append(amount(value, kind.amount))
    except EntryError as error:
        raise TabuacoError(f"{place}, row {frame.index[len(values)]}: {error}") from None
    ids = [[_id_text(value) for value in column.tolist()] for column in columns[:-1]]
    return frame.index, ids, values


def _id_text(value: object) -> str:
    """pandas readily turns a column of integers into floats."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
