"""Compile every kernel of the engine ahead of time. A search compiles only those that it calls."""

import random

import numpy as np

from tabuaco.steiner.blocks import outermost_parts
from tabuaco.steiner.bounds.relaxation import Relaxation
from tabuaco.steiner.branch_and_cut import BranchAndCut
from tabuaco.steiner.context import SearchContext
from tabuaco.steiner.dreyfus_wagner import best_tiny_tree
from tabuaco.steiner.dynamic_programme import DynamicProgramme
from tabuaco.steiner.heuristics.colony import TreeColony
from tabuaco.steiner.heuristics.directed_colony import DirectedColony
from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.problem import NO_TREE, TERMINAL, TreeProblem, new_problem
from tabuaco.steiner.reductions import REDUCTIONS, reduce
from tabuaco.steiner.settings import DEFAULT_SETTINGS
from tabuaco.steiner.subproblem import lift, whole


def compile_engine() -> None:
    """Run each method once on a small problem, which compiles its kernels or loads them."""
    problem = _problem_with_a_gap()
    sub = whole(problem)
    incumbent = Incumbent(problem)
    limits = Limits()
    search = SearchContext(incumbent, limits, random.Random(0), REDUCTIONS, DEFAULT_SETTINGS)
    incumbent.offer(best_tiny_tree(problem), sub)
    TreeColony(problem, seed=0).adopt(incumbent.tree, work=1)

    # A poor incumbent leaves every method some work to do.
    incumbent.tree = incumbent.tree._replace(value=100.0)
    relaxation = Relaxation(sub, limits, DEFAULT_SETTINGS)
    relaxation.ascend()
    relaxation.review(incumbent.cutoff)
    relaxation.rule_out(incumbent.cutoff)
    for reduction in REDUCTIONS:
        reduced, _ = reduce(sub, [reduction], limits, DEFAULT_SETTINGS, relaxation.bounds)
        lift(reduced, NO_TREE.nodes, NO_TREE.edges, problem)
    for method in (BranchAndCut(sub, search), DynamicProgramme(sub, search)):
        method.step()

    outermost_parts(sub)

    directed = whole(problem._replace(directed=True, built_arcs=[]))
    DirectedColony(directed.problem, seed=0).advance(1)
    reduce(directed, REDUCTIONS, limits, DEFAULT_SETTINGS)


def _problem_with_a_gap() -> TreeProblem:
    """Make three terminals around a triangle, on which a first dual ascent leaves a gap."""
    edges = np.array([(0, 3), (0, 4), (1, 4), (1, 5), (2, 5), (2, 3), (6, 3), (6, 4), (6, 5)])
    costs = np.full(len(edges), 2.0)
    prizes = np.array([TERMINAL, TERMINAL, TERMINAL, 0, 0, 0, TERMINAL])
    return new_problem(edges, costs, prizes, root=6, origin=np.arange(len(edges)))
