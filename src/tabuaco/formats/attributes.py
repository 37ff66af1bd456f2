"""Costs and prizes from the attributes of a graph's edges and nodes."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from tabuaco.errors import TabuacoError
from tabuaco.formats.amounts import is_number
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.directions import arrow_tests, directed, tells_direction
from tabuaco.formats.draft import NO_COSTS, Draft, EntryError, amount, located, quoted
from tabuaco.formats.headers import (
    EDGE_TABLE,
    PRIZE_TABLE,
    column_of,
    cost_notices,
    is_key,
    only_one,
    plain,
)

Attributes = Mapping[str, Any]


def add_costs(draft: Draft, edges: Sequence[Attributes], name: str) -> None:
    """`edges` are in the order of the draft's ends."""
    try:
        for attributes in edges:
            draft.costs.append(amount(attributes.get(name), "cost"))
    except EntryError as error:
        u, v = (draft.ids[node] for node in draft.ends[2 * len(draft.costs) :][:2])
        raise TabuacoError(
            f"{draft.origin}, attribute {name!r} of edge {u} - {v}: {error}"
        ) from None


def add_prizes(draft: Draft, nodes: Iterable[Attributes], name: str) -> None:
    for node, attributes in enumerate(nodes):
        if (value := attributes.get(name)) is not None:
            with located(f"{draft.origin}, attribute {name!r} of node {draft.ids[node]}"):
                draft.add_prize(node, amount(value, "prize"))


def find_costs(draft: Draft, edges: Sequence[Attributes], dialect: Dialect) -> None:
    """Choose among the attributes as among a table's columns."""
    names = _names(edges)
    with located(draft.origin):
        if not dialect.directions:
            _refuse_arrows(edges, names)
        if dialect.costs or not edges:
            return
        name = str(dialect.columns[-1]) if dialect.columns else _cost_name(edges, names)
    add_costs(draft, edges, name)
    draft.notices += cost_notices(name, draft.costs, chosen=bool(dialect.columns))


def find_prizes(draft: Draft, nodes: Sequence[Attributes], dialect: Dialect) -> None:
    names = _names(nodes)
    if dialect.prize_columns:
        name = str(dialect.prize_columns[-1])
    else:
        with located(draft.origin):
            if (place := column_of("prize", names, PRIZE_TABLE)) is None:
                return
        if plain(name := names[place]) != "prize":
            draft.notices.append(f"took the nodes' {quoted(name)} as the prize")
    # igraph writes NaN for a node that has none.
    add_prizes(draft, ({} if str(n.get(name)) in ("nan", "") else n for n in nodes), name)


def _names(items: Iterable[Attributes]) -> list[str]:
    return list(dict.fromkeys(str(name) for attributes in items for name in attributes))


def _cost_name(edges: Sequence[Attributes], names: list[str]) -> str:
    place = column_of("cost", names, EDGE_TABLE)
    if place is None:
        measures = [
            i
            for i, name in enumerate(names)
            if not (is_key(name) or tells_direction(name) or name == "label")
            and all(_is_amount(edge[name]) for edge in edges if name in edge)
        ]
        place = only_one(measures, names, "cost", EDGE_TABLE)
    if place is None:
        raise EntryError(NO_COSTS)
    return names[place]


def _is_amount(value: object) -> bool:
    if isinstance(value, str):
        return is_number(value)
    return isinstance(value, Real) and not isinstance(value, bool)


def _refuse_arrows(edges: Sequence[Attributes], names: list[str]) -> None:
    if any(map(tells_direction, names)):
        rows = [[str(edge.get(name, "")) for name in names] for edge in edges]
        for test in arrow_tests(names, rows, ids=()):
            if sign := next(filter(None, map(test, rows)), None):
                raise directed(sign)
