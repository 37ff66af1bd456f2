"""The call of networkx's `approximation.steiner_tree`."""

import math
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from tabuaco.errors import TabuacoError, counted
from tabuaco.kernels.arrays import Ints
from tabuaco.kernels.reach import Reach
from tabuaco.steiner.drop_ins.search import (
    DEFAULT_EFFORT,
    ApartError,
    ArgumentError,
    CheckedTree,
    Request,
    best_tree,
    checked_effort,
    warn_unless_proven,
)
from tabuaco.steiner.problem import NO_ROOT, TERMINAL

_METHODS = (None, "kou", "mehlhorn")
# These go by whether a graph is a multigraph, and whether it is directed.
_EDGE_FILTERS = {
    (False, False): nx.filters.show_edges,
    (False, True): nx.filters.show_diedges,
    (True, False): nx.filters.show_multiedges,
    (True, True): nx.filters.show_multidiedges,
}


# Each of these errors is also the one that networkx raises, which its callers may catch.
class AbsentTerminalError(TabuacoError, nx.NodeNotFound):  # type: ignore[misc]
    pass


class NoTreeError(TabuacoError, nx.NetworkXNoPath, nx.NetworkXError):  # type: ignore[misc]
    pass


class _Part(NamedTuple):
    """One component's request, with the numbers that its nodes and edges have in the whole."""

    request: Request
    nodes: Ints
    edges: Ints


def steiner_tree(
    G: Any,  # noqa: N803
    terminal_nodes: Iterable[Hashable],
    weight: Hashable | Callable[..., float | None] = "weight",
    method: str | None = None,
    *,
    root: Hashable | None = None,
    effort: float = DEFAULT_EFFORT,
) -> Any:
    """Find the lightest tree that joins the terminals, called as networkx's `steiner_tree` is.

    Without a root, each component of the graph that has terminals gets a tree of its own.

    Parameters
    ----------
    G : networkx.Graph, MultiGraph, DiGraph or MultiDiGraph
        In a directed graph, the tree points away from its root.
    terminal_nodes : iterable of nodes
    weight : str, None or function
        The attribute that holds an edge's weight, which is 1 where it is missing. With None all
        are 1. A function is called as by networkx's shortest paths, and hides an edge by None.
    method : {None, "kou", "mehlhorn"}
        Each gives the best tree.
    root : node, optional
        The node at which the tree starts. By default a directed tree may start at any node.
    effort : float
        The limit, in counted work, of which 1 takes about a second. `math.inf` is no limit.

    Returns
    -------
    networkx graph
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
    if method not in _METHODS:
        raise ArgumentError(f"{method} is not a valid choice for an algorithm.")
    terminals = _checked_terminals(G, terminal_nodes)
    if root is not None:
        if root not in G:
            raise AbsentTerminalError(f"the graph lacks the root {root!r}")
        terminals.append(root)
    effort = checked_effort(effort)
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
    root_number = NO_ROOT if root is None else number_of[root]
    request = Request(ends, costs, prizes, root_number, G.is_directed())

    answers = _best_trees(request, effort, nodes)
    warn_unless_proven(answers, effort)
    tree_nodes = [nodes[number] for answer in answers for number in answer.nodes.tolist()]
    tree_edges = [edges[number][:-1] for answer in answers for number in answer.edges.tolist()]
    shown_edges = _EDGE_FILTERS[G.is_multigraph(), G.is_directed()](tree_edges)
    shown_nodes = nx.filters.show_nodes(tree_nodes)
    return nx.subgraph_view(G, filter_node=shown_nodes, filter_edge=shown_edges)


def _best_trees(request: Request, effort: float, names: list[Hashable]) -> list[CheckedTree]:
    """Find one tree or, if there is none and no root, a tree in each component with terminals."""
    try:
        return [best_tree(request, effort)]
    except ApartError as error:
        parts = sorted(_parts(request), key=lambda part: len(part.edges))
        is_rooted = request.root != NO_ROOT
        if is_rooted or len(parts) == 1:
            root_name = f"the root {names[request.root]!r}" if is_rooted else ""
            words = error.obstacle.describe(lambda node: repr(names[node]), root_name)
            raise NoTreeError(words) from None

    # The components share the effort. The small ones go first, and leave what they do not need.
    answers = []
    for place, part in enumerate(parts):
        share = effort / (len(parts) - place)
        [answer] = _best_trees(part.request, share, [names[node] for node in part.nodes])
        effort -= min(answer.effort_spent, share)
        answers.append(
            answer._replace(nodes=part.nodes[answer.nodes], edges=part.edges[answer.edges])
        )
    return answers


def _parts(request: Request) -> Iterator[_Part]:
    """Yield each component that has terminals, without a root."""
    ends, costs, prizes, _, directed, _ = request
    is_usable = costs < np.inf
    component = Reach(len(prizes), ends[is_usable], directed).components()
    wanted = np.unique(component[prizes == TERMINAL])
    component_of_edge = np.where(is_usable, component[ends[:, 0]], -1)
    for nodes, edges in zip(
        _grouped(component, wanted), _grouped(component_of_edge, wanted), strict=True
    ):
        own_ends = np.searchsorted(nodes, ends[edges])
        yield _Part(Request(own_ends, costs[edges], prizes[nodes], directed=directed), nodes, edges)


def _grouped(labels: Ints, wanted: Ints) -> Iterator[Ints]:
    """Yield for each wanted label the places that have it, in ascending order."""
    order = np.argsort(labels, kind="stable")
    for start, stop in np.searchsorted(labels[order], np.column_stack([wanted, wanted + 1])):
        yield order[start:stop]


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
        if value >= 0:
            return _as_float(value)
    raise ArgumentError(f"the edge {edge[:-1]!r} has the weight {value!r}; it must be 0 or more")


def _as_float(weight: Any) -> float:
    try:
        return float(weight)
    except OverflowError:  # Python's integers have no limit.
        return sys.float_info.max
