"""Branch and bound: tighten a subproblem while that pays, then split it on one node."""

import heapq
import itertools
from dataclasses import dataclass, field

import numpy as np

from tabuaco.objectives.tree.problem import NO_ROOT, TERMINAL
from tabuaco.solvers.ascent import ascend, new_ascent
from tabuaco.solvers.exact.allowance import SLICE, Allowance
from tabuaco.solvers.exact.bounding import drawn_to, eliminate, surcharges
from tabuaco.solvers.exact.detours import drop_long_edges
from tabuaco.solvers.exact.incumbent import Incumbent
from tabuaco.solvers.exact.merging import contract, peel
from tabuaco.solvers.exact.subproblem import Subproblem, finish, leave_out, new_draft
from tabuaco.solvers.spanning import span_and_prune


@dataclass(order=True)
class Branch:
    bound: float
    number: int
    parent: Subproblem = field(compare=False)
    node: int | None = field(default=None, compare=False)
    holds: bool = field(default=True, compare=False)


class Branching:
    def __init__(self, sub: Subproblem, incumbent: Incumbent, allowance: Allowance) -> None:
        self._incumbent, self._allowance = incumbent, allowance
        self._open = [Branch(sub.offset, 0, sub)]
        self._numbers = itertools.count(-1, -1)
        self._random = np.random.RandomState(0)

    @property
    def bound(self) -> float:
        return min((branch.bound for branch in self._open), default=np.inf)

    @property
    def done(self) -> bool:
        return not self._open or self._open[0].bound >= self._incumbent.cutoff

    def step(self) -> None:
        branch = self._open[0]
        split = self._tighten(branch)
        heapq.heappop(self._open)
        if split:
            for holds in (True, False):
                heapq.heappush(self._open, Branch(branch.bound, next(self._numbers), *split, holds))

    def _tighten(self, branch: Branch) -> tuple[Subproblem, int] | None:
        incumbent, allowance = self._incumbent, self._allowance
        sub, draft = branch.parent, new_draft(branch.parent)
        if branch.node is not None:
            if branch.holds:
                draft.prizes[branch.node] = TERMINAL
            else:
                leave_out(draft, drawn_to(sub.problem, branch.node))
        size = np.inf
        while True:
            drop_long_edges(draft, 100, allowance)
            scratch = np.empty((2, len(draft.prizes)), np.int64)
            peel(draft, *scratch)
            contract(draft, scratch[0])
            if draft.paid[0] >= incumbent.cutoff:
                return None
            sub = finish(draft, sub)
            allowance.spend(10 * sub.size)
            problem, draft, guide, best = sub.problem, new_draft(sub), None, None
            terminals = np.flatnonzero(problem.prizes == TERMINAL)
            if len(terminals) == len(problem.prizes) or not len(problem.costs):
                incumbent.offer(span_and_prune(problem, np.arange(len(problem.prizes))), sub)
                return None
            for _ in range(2 if len(terminals) else 1):
                root = int(self._random.choice(terminals)) if len(terminals) else NO_ROOT
                ascent = new_ascent(problem, root, guide)
                while ascent.line.size[0]:
                    allowance.spend(ascend(problem.arcs, ascent, 1.25, SLICE))
                bound = sub.offset + ascent.bound[0]
                if root == NO_ROOT:
                    bound -= ascent.load.max() * (1 + incumbent.tolerance)
                branch.bound = max(branch.bound, bound)
                if branch.bound >= incumbent.cutoff:
                    return None
                extra = surcharges(problem, root, ascent, incumbent.cutoff - bound)
                tree = span_and_prune(problem, np.flatnonzero(extra.node <= 0))
                allowance.spend(10 * sub.size)
                incumbent.offer(tree, sub)
                if branch.bound >= incumbent.cutoff:
                    return None
                eliminate(draft, problem.arcs, extra, incumbent.cutoff - bound)
                if tree and (best is None or tree.value < best.value):
                    best = tree
                    if len(tree.edges):
                        guide = np.zeros(len(problem.costs), bool)
                        guide[tree.edges] = True
            if sub.size > 0.9 * size:
                break
            size = sub.size
        if root == NO_ROOT:
            return sub, int(np.lexsort((problem.prizes, ascent.load))[-1])
        score = np.bincount(problem.arcs.tail[:-1], (extra.arc <= 0), len(problem.prizes))
        score += np.bincount(problem.arcs.head, (extra.arc <= 0), len(problem.prizes))
        if best:
            score = score / 100 + np.bincount(
                problem.edges[best.edges].ravel(), minlength=len(score)
            )
        score[terminals] = -1
        return sub, int(score.argmax())
