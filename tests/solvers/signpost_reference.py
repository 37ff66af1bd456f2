"""Signpost, as docs/colonies/algorithm.md describes it, in plain, slow Python."""

import math
from collections import Counter
from dataclasses import replace

from tests.solvers.reference import Reference


class SignpostReference(Reference):
    def __init__(self, puzzle, rules, solver, draw, relocations):
        super().__init__(puzzle, replace(rules, claim="improving"), solver, draw, relocations)
        self.nests = set(puzzle.nests.tolist())
        self.cost_home = dict.fromkeys(self.nests, 0)
        self.way_home = {}  # by node: an edge and its far end
        self.crossings = Counter()
        self.closed = {}  # by edge: the end from which no ant may cross it

    def weights(self, nest, here, edges, shares):
        is_open = [self.closed.get(edge) != here for edge in edges]
        options = [(e, share * o) for e, share, o in zip(edges, shares, is_open, strict=True)]
        fewest = min((self.crossings[edge] for edge, share in options if share), default=0)
        return [share * (1 if self.crossings[edge] == fewest else 0.01) for edge, share in options]

    def after_step(self, nest, edge, start, end):
        self.crossings[edge] += 1
        for node, other in ((start, end), (end, start)):
            cost = self.cost_home.get(other, math.inf) + self.puzzle.costs[edge]
            if cost < self.cost_home.get(node, math.inf):
                self.cost_home[node] = cost
                self.way_home[node] = (edge, other)

    def arrive(self, nest, nodes, path, came_back):
        node = nodes[-1]
        if node in self.best and self.cost_home[node] < self.best[node]:
            self.claim_by_signposts(node)
            return True
        if node not in self.best and node not in self.nests:
            others = [(edge, other) for edge, other in self.exits(node) if edge != path[-1]]
            if all(self.closed.get(edge) == node for edge, _ in others):
                self.closed[path[-1]] = nodes[-2]
        return False

    def claim_by_signposts(self, prize):
        node, path = prize, []
        while node not in self.nests:
            edge, node = self.way_home[node]
            path.insert(0, edge)
        self.best[prize] = cost = self.cost_of(path)
        self.finds.append((len(self.routes), self.steps, node, prize, cost, len(path)))
