"""The textbook colonies of docs/colonies/algorithm.md in plain, slow Python."""

from typing import NamedTuple

from tests.solvers.reference import Reference


class Walked(NamedTuple):
    cost: float
    keys: list  # of tau, each (nest, edge, start), from the prize back to the nest


class TextbookReference(Reference):
    least_tau = 1e-12

    def __init__(self, puzzle, rules, solver, draw, relocations):
        super().__init__(puzzle, rules, solver, draw, relocations)
        arcs = [(edge, node) for node in range(puzzle.node_count) for edge, _ in self.exits(node)]
        self.tau = {(nest, *arc): 1.0 for nest in puzzle.nests.tolist() for arc in arcs}
        self.best_paths = {}  # by prize
        self.arrivals = {}  # by prize: the paths since the last update
        self.idle_since = 0

    def weight(self, nest, edge, start):
        costs = self.puzzle.costs
        least_here = min((costs[e] for e, _ in self.exits(start) if costs[e]), default=1)
        least = min((cost for cost in costs if cost), default=1)
        visibility = (least / (costs[edge] or least_here)) ** self.solver.beta
        repulsion = min(max(1 + self.seen("r", nest, edge, start), 0.01), 1)
        return self.tau[nest, edge, start] ** self.solver.alpha * visibility * repulsion

    def walked(self, nest, nodes, path):
        keys = [(nest, *arc) for arc in zip(path, nodes, strict=False)]
        return Walked(self.cost_of(path), keys[::-1])

    def arrive(self, nest, nodes, path, came_back):
        if self.has_prize(nodes[-1]) and not came_back:
            self.arrivals.setdefault(nodes[-1], []).append(self.walked(nest, nodes, path))
        return super().arrive(nest, nodes, path, came_back)

    def claim(self, nest, nodes, path, cost):
        if cost < self.best[nodes[-1]]:
            self.best_paths[nodes[-1]] = self.walked(nest, nodes, path)
            self.idle_since = len(self.routes)
        super().claim(nest, nodes, path, cost)

    def relocate(self, left, reached):
        super().relocate(left, reached)
        self.best_paths.pop(left, None)
        self.arrivals.pop(left, None)

    def ranked(self):
        """Yield each prize with its paths since the last update, cheapest first."""
        for prize in sorted(self.arrivals):
            yield prize, sorted(self.arrivals[prize], key=lambda path: path.cost)

    def quality(self, prize, path):
        return self.best[prize] / path.cost if path.cost else 1

    def change(self, keys, new_tau):
        for key in keys:
            self.tau[key] = max(new_tau(self.tau[key]), self.least_tau)

    def add(self, path, ants):
        self.change(path.keys, lambda tau: tau + (1 - self.solver.keep) * ants)

    def end_iteration(self):
        sorties = len(self.routes)
        if sorties % self.rules.ants == 0:
            super().end_iteration()
        if sorties % (self.rules.ants * self.solver.update_every) == 0:
            self.evaporate()
            self.reward()
            self.arrivals = {}
            if 0 < getattr(self.solver, "restart_after", 0) <= sorties - self.idle_since:
                self.restart()

    def evaporate(self):
        self.change(self.tau, lambda tau: self.solver.keep * tau)

    def restart(self):
        self.change(self.tau, lambda tau: 1.0)
        self.idle_since = len(self.routes)


class MmasReference(TextbookReference):
    @property
    def least_tau(self):
        return self.solver.tau_min

    def reward(self):
        cheapest = [paths[0] for _, paths in self.ranked()]
        for path in cheapest if self.solver.iteration_best else self.best_paths.values():
            self.change(path.keys, lambda tau: min(tau + (1 - self.solver.keep), 1))


class AcsReference(TextbookReference):
    def chances(self, weights):
        if self.solver.q0 and self.draw() < self.solver.q0:
            return [int(weight == max(weights)) for weight in weights]
        return weights

    def after_step(self, nest, edge, start, end):
        wear = 1 - self.solver.local_keep
        self.change([(nest, edge, start)], lambda tau: tau + wear * (1 - tau))

    def evaporate(self):
        pass

    def reward(self):
        rate, most = 1 - self.solver.keep, self.solver.tau_max
        for path in self.best_paths.values():
            self.change(path.keys, lambda tau: tau + rate * (most - tau))


class AntSystemReference(TextbookReference):
    def reward(self):
        for prize, paths in self.ranked():
            for path in paths:
                self.add(path, self.quality(prize, path))
        for path in self.best_paths.values():
            self.add(path, getattr(self.solver, "elite", 0))


class RankBasedReference(TextbookReference):
    def reward(self):
        for path in self.best_paths.values():
            self.add(path, self.solver.ranks)
        for prize, paths in self.ranked():
            for share, path in zip(range(self.solver.ranks - 1, 0, -1), paths, strict=False):
                self.add(path, share * self.quality(prize, path))


class BestWorstReference(TextbookReference):
    restarted = 0

    def reward(self):
        for path in self.best_paths.values():
            self.add(path, 1)
        for prize, (*_, worst) in self.ranked():
            on_best = {key[1:] for key in self.best_paths.get(prize, worst).keys}
            off_best = [key for key in worst.keys if key[1:] not in on_best]
            self.change(off_best, lambda tau: self.solver.keep * tau)
        on_best = [self.tau[key] for path in self.best_paths.values() for key in path.keys]
        if on_best and self.solver.mutation_rate and self.restarted < 1:
            share = (self.progress - self.restarted) / (1 - self.restarted)
            self.mutate(self.solver.mutation_power * share * sum(on_best) / len(on_best))

    def mutate(self, size):
        for key in self.tau:
            draw = self.draw()
            if draw < self.solver.mutation_rate:
                shift = size if draw < self.solver.mutation_rate / 2 else -size
                self.tau[key] = min(max(self.tau[key] + shift, self.least_tau), 1e12)

    def restart(self):
        super().restart()
        self.restarted = self.progress
