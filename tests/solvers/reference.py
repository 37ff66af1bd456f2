"""docs/colonies/algorithm.md in plain, slow Python. It shares only the draws with the kernel."""

import math
from collections import defaultdict
from itertools import accumulate


class Reference:
    def __init__(self, puzzle, rules, solver, draw, relocations):
        self.puzzle, self.rules, self.draw, self.relocations = puzzle, rules, draw, relocations
        self.solver = solver
        self.settings = {
            "a": getattr(solver, "attraction", None),
            "r": getattr(solver, "repulsion", None),
        }
        self.values = {"a": defaultdict(float), "r": defaultdict(float)}  # by (nest, edge)
        self.best = dict.fromkeys(puzzle.prize_nodes.tolist(), math.inf)
        self.routes, self.finds, self.waiting = [], [], []
        for nest in puzzle.nests.tolist():
            if nest in self.best:
                self.best[nest] = 0
                self.finds.append((0, 0, nest, nest, 0, 0))

    def run(self):
        rules, nests = self.rules, self.puzzle.nests.tolist()
        while not self.is_over():
            number = len(self.routes)
            if rules.move_every and number and number % rules.move_every == 0:
                self.relocate(*next(self.relocations))
            self.progress = number / max(rules.sorties - 1, 1)
            if rules.step_budget:
                self.progress = max(self.progress, self.steps / rules.total_steps)
            self.routes.append([])
            self.sortie(nests[number % len(nests)])
            if len(self.routes) % rules.ants == 0 or self.is_over():
                self.end_iteration()
        return self

    def relocate(self, left, reached):
        del self.best[left]
        self.best[reached] = math.inf

    @property
    def steps(self):
        return sum(map(len, self.routes))

    def is_over(self):
        reachable = [prize for prize in self.best if self.puzzle.optimum.distance[prize] < math.inf]
        may_stop = self.rules.stop_at_optimum and not self.rules.move_every
        solved = may_stop and all(map(self.is_optimal, reachable))
        return (
            solved or len(self.routes) == self.rules.sorties or self.steps == self.rules.total_steps
        )

    def is_optimal(self, prize):
        return self.best[prize] <= self.puzzle.optimum.distance[prize] * (1 + 1e-12)

    def has_prize(self, node):
        return node in self.best and not (
            self.rules.claim == "until_solved" and self.is_optimal(node)
        )

    def exits(self, node):
        pairs = enumerate(self.puzzle.edges.tolist())
        return [(edge, u + v - node) for edge, (u, v) in pairs if node in (u, v)]

    def sign(self, edge, start):
        return 1 if self.puzzle.edges[edge, 0] == start else -1

    def seen(self, kind, nest, edge, start):
        return self.values[kind][nest, edge] * self.sign(edge, start)

    def rho(self, kind):
        pheromone = self.settings[kind]
        if pheromone.schedule == "geometric":
            return pheromone.start * (pheromone.end / pheromone.start) ** self.progress
        return pheromone.start + (pheromone.end - pheromone.start) * self.progress

    def deposit(self, kind, nest, edge, start, rho, target):
        value = rho * self.seen(kind, nest, edge, start) + (1 - rho) * target
        self.values[kind][nest, edge] = value * self.sign(edge, start)

    def sortie(self, nest):
        nodes, path = [nest], []
        self.entered = {nest}
        for _ in range(min(self.rules.max_steps, self.rules.total_steps - self.steps)):
            if (chosen := self.next_step(nest, nodes, path)) is None:
                return
            edge, node = chosen
            start, goes_back = nodes[-1], path[-1:] == [edge]
            self.routes[-1].append(edge)
            self.entered.add(node)
            nodes, path = (nodes[:-1], path[:-1]) if goes_back else ([*nodes, node], [*path, edge])
            self.after_step(nest, edge, start, node)
            if self.arrive(nest, nodes, path, goes_back):
                return

    def next_step(self, nest, nodes, path):
        """Return an edge and its far end, or None for an ant that cannot leave its nest."""
        here = nodes[-1]
        exits = self.exits(here)
        shares = [self.share(edge, other, nodes, path) for edge, other in exits]
        weights = self.weights(nest, here, [edge for edge, _ in exits], shares)
        if not any(weights):
            return (path[-1], nodes[-2]) if path else None
        cdf = list(accumulate(self.chances(weights)))
        point = self.draw() * cdf[-1]
        return next(chosen for chosen, upto in zip(exits, cdf, strict=True) if point < upto)

    def share(self, edge, other, nodes, path):
        """Return what the walk leaves of an edge's weight."""
        if self.solver.walk == "tour":
            return other not in self.entered
        return 0.5 if path[-1:] == [edge] else other not in nodes

    def weights(self, nest, here, edges, shares):
        return [self.weight(nest, e, here) * share for e, share in zip(edges, shares, strict=True)]

    def weight(self, nest, edge, start):
        a, r = (self.seen(kind, nest, edge, start) for kind in "ar")
        return min(max((1 + a + r) / 2, 0.01), 1)

    def chances(self, weights):
        return weights

    def after_step(self, nest, edge, start, end):
        pass

    def cost_of(self, path):
        return [0, *accumulate(self.puzzle.costs[path])][-1]

    def arrive(self, nest, nodes, path, came_back):
        """Claim a prize or mark a dead end, and tell whether the sortie is over."""
        node, cost = nodes[-1], self.cost_of(path)
        if self.has_prize(node):
            if cost < self.best[node] or self.rules.claim == "until_solved":
                self.claim(nest, nodes, path, cost)
                return True
        elif self.settings["r"] and path:
            self.repel_if_dead_end(nest, node, path[-1])
        return False

    def claim(self, nest, nodes, path, cost):
        prize = nodes[-1]
        if cost < self.best[prize]:
            self.best[prize] = cost
            self.finds.append((len(self.routes), self.steps, nest, prize, cost, len(path)))
        if self.settings["a"]:
            quality = self.best[prize] / cost if cost else 1
            rho = 1 - (1 - self.rho("a")) * quality
            self.waiting += [
                (nest, edge, start, rho) for edge, start in zip(path, nodes, strict=False)
            ]

    def repel_if_dead_end(self, nest, node, home):
        others = [(edge, other) for edge, other in self.exits(node) if edge != home]
        if all(
            self.seen("r", nest, e, node) < 0 and self.seen("a", nest, e, node) <= 0.01
            for e, _ in others
        ):
            for edge, other in self.exits(node):
                self.deposit("r", nest, edge, other if edge == home else node, self.rho("r"), -1)

    def end_iteration(self):
        for drop in self.waiting:
            self.deposit("a", *drop, 1)
        self.waiting = []
        for kind, pheromone in self.settings.items():
            for key in self.values[kind] if pheromone else ():
                self.values[kind][key] *= pheromone.keep
