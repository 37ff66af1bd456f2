"""Which nodes a tree can reach, along arcs or along undirected edges."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from tabuaco.kernels.arrays import Flags, Ints
from tabuaco.kernels.matrices import components

_MOST_NAMED = 5


class Obstacle(NamedTuple):
    """Terminals that no root reaches or, without roots, that no answer holds together."""

    terminals: list[int]
    rooted: bool
    directed: bool
    trees: int

    def describe(self, name_of: Callable[[int], str], root_name: str) -> str:
        """Say why there is no answer, in the user's names for the terminals and the root."""
        names = list(map(name_of, self.terminals[:_MOST_NAMED]))
        if len(self.terminals) > len(names):
            names.append(f"{len(self.terminals) - len(names):,} more")
        if self.trees > 1:
            return (
                f"no forest of {self.trees:,} trees holds all terminals, because no path joins "
                f"any two of {', '.join(names)}"
            )
        if self.directed and self.rooted:
            cause = f"no path leads from {root_name} to {' or '.join(names)}"
        elif self.directed:
            cause = f"no one node has paths to {' and '.join(names)}"
        elif self.rooted:
            cause = f"no path joins {' or '.join(names)} to {root_name}"
        else:
            cause = f"no path joins {names[1]} to {names[0]}"
        return f"no tree holds all terminals, because {cause}"


class Reach:
    """The links of a graph, without their costs."""

    def __init__(self, node_count: int, edges: Ints, directed: bool) -> None:
        self._directed = directed
        tails, heads = edges.T.astype(np.int32)
        self._links = csr_array((np.ones(len(edges)), (tails, heads)), (node_count, node_count))

    def components(self) -> Ints:
        """Label each node with its connected component, whatever the directions."""
        return components(self._links)

    def from_roots(self, roots: Ints) -> Flags:
        """Flag the nodes to which a path leads from any of the roots."""
        if not self._directed:
            component = self.components()
            return np.isin(component, component[roots])
        return _reached(self._links, roots)

    def obstacle(self, terminals: Ints, roots: Ints, trees: int = 1) -> Obstacle | None:
        """Find what keeps so many trees from holding all terminals. `roots` may be empty.

        For several directed trees that is a covering problem, and None then proves nothing.
        """
        if len(roots):
            at_fault = terminals[~self.from_roots(roots)[terminals]].tolist()
        else:
            at_fault = self._terminals_apart(terminals, trees)
        return Obstacle(at_fault, len(roots) > 0, self._directed, trees) if at_fault else None

    def covering_roots(self, terminals: Ints, most: int) -> Ints:
        """Choose up to `most` roots that reach all terminals, or as many as they can.

        If one root is enough, or the graph is undirected, no smaller set of roots reaches all.
        """
        if not self._directed:
            _, firsts = np.unique(self.components()[terminals], return_index=True)
            return terminals[firsts[:most]]
        roots: list[int] = []
        while len(terminals) and len(roots) < most:
            root, _ = self._common_root(terminals)
            roots.append(root)
            terminals = terminals[~self.from_roots(np.array([root]))[terminals]]
        return np.array(roots, np.int64)

    def _terminals_apart(self, terminals: Ints, trees: int) -> list[int]:
        """List terminals that so many trees cannot hold together, wherever their roots are."""
        _, firsts = np.unique(self.components()[terminals], return_index=True)
        if len(firsts) > trees:
            return list(terminals[np.sort(firsts)[: trees + 1]].tolist())
        if self._directed and trees == 1:
            return self._common_root(terminals)[1]
        return []

    def _common_root(self, terminals: Ints) -> tuple[int, list[int]]:
        """Try a root, and narrow the candidates to those that reach a terminal which it misses.

        Return the last root tried and, unless it reaches all, terminals that no root has in common.
        """
        root = int(terminals[0])
        reversed_links = self._links.T.tocsr()
        is_candidate = np.ones(self._links.shape[0], bool)
        witnesses: list[int] = []
        missed = terminals
        while len(missed):
            witnesses.append(int(missed[0]))
            is_candidate &= _reached(reversed_links, missed[:1])
            if not is_candidate.any():
                return root, witnesses
            # A node above a candidate reaches at least as much, so the farthest one is tried.
            tried = int(is_candidate.argmax())
            above = csgraph.breadth_first_order(reversed_links, tried, return_predecessors=False)
            root = int(above[-1])
            missed = terminals[~_reached(self._links, above[-1:])[terminals]]
        return root, []


def _reached(links: csr_array, roots: Ints) -> Flags:
    hops = csgraph.dijkstra(links, indices=roots, min_only=True, unweighted=True)
    return np.asarray(hops < np.inf)
