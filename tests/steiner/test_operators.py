"""Each operator with an ant that has no noise, on a graph that can be checked by hand."""

import numpy as np
import pytest

from tabuaco.kernels.compiling import compiled, unsigned
from tabuaco.kernels.random_stream import new_stream
from tabuaco.steiner.heuristics.ant import new_ant
from tabuaco.steiner.heuristics.change import begin_change, new_change
from tabuaco.steiner.heuristics.dynamic_tree import link, new_tree
from tabuaco.steiner.heuristics.graph import sorted_graph
from tabuaco.steiner.heuristics.local_search import eliminate, exchange, insert, rebuild
from tabuaco.steiner.heuristics.repair import repair
from tabuaco.steiner.problem import TERMINAL
from tests.steiner.graphs import problem_from

T = TERMINAL
EXCHANGE, ELIMINATE, INSERT, REBUILD = range(4)


@compiled
def apply(graph, tree, change, ant, edges, operator, node, size):
    for edge in range(edges):
        link(graph, tree, graph.forward[edge])
    begin_change(change)
    if operator == EXCHANGE:
        exchange(graph, tree, change, unsigned(node))
    elif operator == ELIMINATE:
        eliminate(graph, tree, change, unsigned(node))
    elif operator == INSERT:
        insert(graph, tree, change, unsigned(node), size)
    else:
        rebuild(graph, tree, change, unsigned(node), size)
    repair(graph, tree, change, ant)


def moved(used, spare, prizes, operator, node, size=3, horizon=100):
    """Make one move on the tree of the `used` edges, rooted at 0. Return its edges and the work."""
    problem = problem_from(used + spare, prizes, root=0)
    graph, _ = sorted_graph(problem)
    tree = new_tree(graph, 0)
    change = new_change(graph)
    ant = new_ant(graph, new_stream(0), horizon)
    tree.holds[problem.edges[: len(used)]] = True
    apply(graph, tree, change, ant, len(used), operator, node, size)
    every_edge = used + spare
    return [every_edge[edge] for edge in np.flatnonzero(tree.uses)], change.state[0]["work"]


@pytest.mark.parametrize(("cost", "taken"), [(2, True), (3, True), (4, False)])
def test_exchange_takes_another_path_unless_it_is_dearer(cost, taken):
    path, other = [(0, 1, 3), (1, 2, 3)], [(0, 3, 3), (3, 2, cost)]
    assert moved(path, other, [0, 0, T, 0], EXCHANGE, 1)[0] == (other if taken else path)


@pytest.mark.parametrize(("prize", "edges"), [(1, 0), (5, 2)])
def test_exchange_drops_a_branch_that_does_not_pay(prize, edges):
    branch, trunk = [(0, 1, 5), (1, 2, 1)], [(0, 3, 1), (3, 4, 1), (4, 5, 1)]
    kept, _ = moved(branch + trunk, [], [0, prize, 3, T, T, T], EXCHANGE, 0)
    assert kept == branch[:edges] + trunk


@pytest.mark.parametrize(("prize", "eliminated"), [(0, True), (2, False), (T, False)])
def test_elimination_does_without_a_fork_unless_its_prize_pays(prize, eliminated):
    star, rim = [(0, 3, 3), (1, 3, 3), (2, 3, 3)], [(0, 1, 4), (1, 2, 4)]
    assert moved(star, rim, [0, T, T, prize], ELIMINATE, 3)[0] == (rim if eliminated else star)


def test_insertion_makes_a_new_fork():
    rim, star = [(0, 1, 5), (1, 2, 5)], [(0, 3, 3), (1, 3, 3), (2, 3, 3)]
    assert moved(rim, star, [0, T, T, 0], INSERT, 3)[0] == star


@pytest.mark.parametrize(("prize", "edges"), [(1, 0), (3, 3)])
def test_insertion_fetches_far_prizes_that_pay_together(prize, edges):
    path = [(0, 1, 2), (1, 2, 2), (2, 3, 2)]
    assert len(moved([], path, [0, 0, prize, 4], INSERT, 3)[0]) == edges


def test_rebuilding_replaces_two_forks_at_once():
    old = [(0, 4, 2), (1, 4, 2), (4, 5, 2), (2, 5, 2), (3, 5, 2)]
    star = [(leaf, 6, 2) for leaf in range(4)]
    assert moved(old, star, [0, T, T, T, 0, 0, 0], REBUILD, 4, size=4)[0] == star


def test_a_piece_is_not_joined_to_itself_beyond_the_horizon():
    """Freeing both ends of the path leaves one piece, whose ends 1 and 20 are neighbours."""
    path = [(0, 22, 1), (22, 23, 1), (23, 24, 1), (24, 25, 1), (0, 1, 9), (20, 21, 9)]
    path += [(node, node + 1, 1) for node in range(1, 20)]
    spare = [(1, 20, 1), (0, 26, 1), (21, 26, 1), (1, 26, 2)]
    edges, _ = moved(path, spare, [0] + [T] * 25 + [0], INSERT, 26, size=2, horizon=3)
    assert edges == path


@pytest.mark.parametrize("operator", [EXCHANGE, ELIMINATE, REBUILD])
def test_a_move_costs_no_more_in_a_larger_tree(operator):
    def work(size):
        path = [(node, node + 1, 1) for node in range(size)]
        return moved(path, [], [0] + [T] * size, operator, size // 2)[1]

    assert work(500) == work(5000)
