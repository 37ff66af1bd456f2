"""Drafts from networkx graphs and pandas DataFrames."""

from typing import Any

from tabuaco.errors import TabuacoError
from tabuaco.formats.draft import DIRECTED, Draft, EntryError, amount, located
from tabuaco.formats.headers import EDGE_TABLE, PRIZE_TABLE, TableKind, recognise
from tabuaco.formats.tables import add_named_prizes


def draft_from_networkx(graph: Any, cost: str, prize: str, name: str) -> Draft:
    if graph.is_directed():
        raise TabuacoError(f"{name}: {DIRECTED}")
    number = {node: place for place, node in enumerate(graph)}
    draft = Draft(name, [str(node) for node in graph])
    if len(set(draft.ids)) < len(number):
        raise TabuacoError(f"{name}: two nodes have the same id when written as text")
    try:
        for u, v, value in graph.edges(data=cost):
            draft.ends.extend((number[u], number[v]))
            draft.costs.append(amount(value, "cost"))
    except EntryError as error:
        raise TabuacoError(f"{name}, attribute {cost!r} of edge {u} - {v}: {error}") from None
    for node, value in graph.nodes(data=prize):
        if value is not None:
            with located(f"{name}, attribute {prize!r} of node {node}"):
                draft.add_prize(number[node], amount(value, "prize"))
    return draft.complete()


def draft_from_frames(edges: Any, prizes: Any, name: str) -> Draft:
    draft = Draft(name)
    (sources, targets), costs = _columns(edges, EDGE_TABLE, f"{name}, edges")
    draft.set_ends(node_id for pair in zip(sources, targets, strict=True) for node_id in pair)
    draft.costs.extend(costs)
    (nodes,), values = _columns(prizes, PRIZE_TABLE, f"{name}, prizes")
    places = (f"{name}, prizes, row {row}" for row in prizes.index)
    draft.notices += add_named_prizes(draft, zip(places, nodes, values, strict=True))
    return draft.complete()


def _columns(frame: Any, kind: TableKind, place: str) -> tuple[list[list[str]], list[float]]:
    """The id columns as text, and the amounts."""
    try:
        found = recognise(list(frame.columns), kind)
    except EntryError:
        found = [None]
    if None in found:
        raise TabuacoError(f"{place}: name the columns {', '.join(kind.roles)}")
    columns = [frame.iloc[:, column] for column in found]
    for role, column in zip(kind.roles, columns, strict=True):
        if column.isna().any():
            raise TabuacoError(f"{place}, row {column.isna().idxmax()}: the {role} is missing")
    values: list[float] = []
    try:
        for value in columns[-1].tolist():
            values.append(amount(value, kind.roles[-1]))
    except EntryError as error:
        raise TabuacoError(f"{place}, row {frame.index[len(values)]}: {error}") from None
    return [[_id_text(value) for value in column.tolist()] for column in columns[:-1]], values


def _id_text(value: object) -> str:
    """pandas readily turns a column of integers into floats."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
