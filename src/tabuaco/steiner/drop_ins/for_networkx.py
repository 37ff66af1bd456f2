"""The call of networkx's `approximation.steiner_tree`."""

import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from tabuaco.errors import TabuacoError, counted
from tabuaco.kernels.capacity import MAX_AMOUNT
from tabuaco.steiner.drop_ins.search import DEFAULT_EFFORT, ApartError, ArgumentError, best_tree
from tabuaco.steiner.problem import NO_ROOT, TERMINAL

_METHODS = (None, "kou", "mehlhorn")


# Each of these errors is also the one that networkx raises, which its callers may catch.
class DirectedGraphError(TabuacoError, nx.NetworkXNotImplemented):  # type: ignore[misc]
    pass


class AbsentTerminalError(TabuacoError, nx.NodeNotFound):  # type: ignore[misc]
    pass


class NoTreeError(TabuacoError, nx.NetworkXNoPath, nx.NetworkXError):  # type: ignore[misc]
    pass


def steiner_tree(
    G: Any,  # noqa: N803
    terminal_nodes: Iterable[Hashable],
    weight: Hashable | Callable[..., float | None] = "weight",
    method: str | None = None,
    *,
    effort: float = DEFAULT_EFFORT,
) -> Any:
    """Find the lightest tree that joins the terminals, called as networkx's `steiner_tree` is.

    Parameters
    ----------
    G : networkx.Graph or networkx.MultiGraph
    terminal_nodes : iterable of nodes
    weight : str, None or function
        The attribute that holds an edge's weight, which is 1 where it is missing. With None all
        are 1. A function is called as by networkx's shortest paths, and hides an edge by None.
    method : {None, "kou", "mehlhorn"}
        Each gives the best tree.
    effort : float
        The limit, in counted work, of which 1 takes about a second. `math.inf` is no limit.

    Returns
    -------
    networkx.Graph or networkx.MultiGraph
        A read-only view of G, with its nodes, keys and attributes. `copy()` gives one to change.

    Warns
    -----
    RuntimeWarning
        With the gap, if the limit ends the search before the tree is proven the best.

    Examples
    --------
    >>> import networkx as nx
    >>> from tabuaco import steiner_tree
    >>> tree = steiner_tree(nx.grid_2d_graph(3, 3), [(0, 1), (1, 0), (1, 2), (2, 1)])
    >>> tree.number_of_edges(), tree.degree[1, 1]
    (4, 4)

    References
    ----------
    The call is that of `networkx.algorithms.approximation.steiner_tree`. The method is that of
    `solve_tree`.
    """
    if not isinstance(G, nx.Graph):
        raise ArgumentError(f"steiner_tree takes a networkx graph, not {type(G).__name__}")
    if G.is_directed():
        raise DirectedGraphError("not implemented for directed type; try G.to_undirected()")
    if method not in _METHODS:
        raise ArgumentError(f"{method} is not a valid choice for an algorithm.")
    terminals = _checked_terminals(G, terminal_nodes)
    if not terminals:
        return G.subgraph([])

    nodes = list(G)
    number_of = {node: number for number, node in enumerate(nodes)}
    prizes = np.zeros(len(nodes))
    prizes[[number_of[node] for node in terminals]] = TERMINAL
    # An edge is its two ends, its key if the graph is a multigraph, and its attributes.
    edges = list(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
    ends = np.array([(number_of[u], number_of[v]) for u, v, *_ in edges], np.int64).reshape(-1, 2)
    costs = np.array([_weight_of(edge, weight) for edge in edges], float)
    try:
        tree_nodes, tree_edges = best_tree(ends, costs, prizes, NO_ROOT, effort)
    except ApartError as error:
        one, other = error.args
        raise NoTreeError(str(ApartError(nodes[one], nodes[other]))) from None

    if len(tree_edges):
        return G.edge_subgraph(edges[number][:-1] for number in tree_edges.tolist())
    # A plain subgraph of the one terminal would keep its self-loops.
    lone_node = nx.filters.show_nodes([nodes[tree_nodes[0]]])
    return nx.subgraph_view(G, filter_node=lone_node, filter_edge=lambda *_: False)


def _checked_terminals(graph: Any, given: Any) -> list[Hashable]:
    if not isinstance(given, Iterable):
        raise ArgumentError(f"terminal_nodes must be a collection of nodes, not {given!r}")
    terminals = list(given)
    absent = [node for node in terminals if node not in graph]
    if absent:
        examples = ", ".join(map(repr, absent[:3]))
        raise AbsentTerminalError(
            f"the graph lacks {counted(len(absent), 'terminal')}, such as {examples}"
        )
    return terminals


def _weight_of(edge: tuple[Any, ...], weight: Any) -> float:
    """Read and check one edge's weight. It is infinite if the user's function hides the edge."""
    u, v, *key, attributes = edge
    if weight is None:
        return 1.0
    if callable(weight):
        # On a multigraph, networkx gives such a function the attributes by key.
        value = weight(u, v, {key[0]: attributes} if key else attributes)
        if value is None:
            return math.inf
    else:
        value = attributes.get(weight, 1)
    with suppress(TypeError, ValueError, ArithmeticError):  # Text compares with no number.
        if 0 <= value <= MAX_AMOUNT or value == math.inf:
            return float(value)
    raise ArgumentError(f"the edge {edge[:-1]!r} has the weight {value!r}; it must be 0 or more")
