"""The textbook colonies of docs/colonies/algorithm.md in plain, slow Python."""

from collections import defaultdict
from itertools import accumulate

from tabuaco import Mmas
from tests.solvers.reference import Reference


class TextbookReference(Reference):
    def __init__(self, puzzle, rules, solver, draw, relocations):
        super().__init__(puzzle, rules, None, getattr(solver, "repulsion", None), draw, relocations)
        self.solver, self.max_min = solver, isinstance(solver, Mmas)
        arcs = [(edge, int(end)) for edge, ends in enumerate(puzzle.edges) for end in ends]
        self.tau = {(nest, *arc): 1.0 for nest in puzzle.nests.tolist() for arc in arcs}
        self.best_paths = defaultdict(list)  # by prize: the keys of tau

    def sortie(self, nest):
        self.entered = set()
        super().sortie(nest)

    def choose(self, nest, nodes, path):
        here = nodes[-1]
        self.entered.add(here)
        exits = [(edge, other) for edge, other in self.exits(here) if other not in self.entered]
        if exits:
            edge, node = self.draw_from(exits, [self.weight(nest, e, here) for e, _ in exits])
        elif path:
            edge, node = path[-1], nodes[-2]
        else:
            return None
        if not self.max_min:
            tau = self.tau[nest, edge, here]
            self.tau[nest, edge, here] += (1 - self.solver.local_keep) * (1 - tau)
        return edge, node

    def weight(self, nest, edge, start):
        least = min((cost for cost in self.puzzle.costs if cost), default=1)
        visibility = (least / max(self.puzzle.costs[edge], least)) ** self.solver.beta
        repulsion = min(max(1 + self.seen("r", nest, edge, start), 0.01), 1)
        return self.tau[nest, edge, start] * visibility * repulsion

    def draw_from(self, exits, weights):
        if not self.max_min and self.solver.q0 and self.draw() < self.solver.q0:
            weights = [int(weight == max(weights)) for weight in weights]
        cdf = list(accumulate(weights))
        point = self.draw() * cdf[-1]
        return next(chosen for chosen, upto in zip(exits, cdf, strict=True) if point < upto)

    def claim(self, nest, nodes, path, cost):
        if cost < self.best[nodes[-1]]:
            self.best_paths[nodes[-1]] = [(nest, *arc) for arc in zip(path, nodes, strict=False)]
        super().claim(nest, nodes, path, cost)

    def relocate(self, left, reached):
        super().relocate(left, reached)
        self.best_paths[left] = []

    def end_iteration(self):
        solver, tau, sorties = self.solver, self.tau, len(self.routes)
        if sorties % self.rules.ants == 0:
            super().end_iteration()
        if sorties % (self.rules.ants * solver.update_every):
            return
        for key in tau if self.max_min else ():
            tau[key] = max(solver.keep * tau[key], solver.tau_min)
        for key in (key for path in self.best_paths.values() for key in path):
            if self.max_min:
                tau[key] = min(tau[key] + 1 - solver.keep, 1)
            else:
                tau[key] += (1 - solver.keep) * (solver.tau_max - tau[key])
