from dataclasses import replace

import numpy as np
import pytest

from tabuaco import Aco, Pheromone, Rules, Solution, TabuacoError, load_puzzle, solve
from tabuaco.objectives.paths.answer import FIND
from tabuaco.objectives.paths.checker import check
from tests.helpers import puzzle_of

PUZZLE = puzzle_of([(0, 1, 1), (1, 2, 2), (0, 2, 7), (2, 3, 1)], {2: 9})
RULES = Rules(sorties=5, max_steps=4)


def answer(*finds):
    """Each find is (sortie, step, nest, prize, cost, edges)."""
    return Solution(
        finds=np.array([(*find[:5], len(find[5])) for find in finds], FIND),
        path_edges=np.array([edge for find in finds for edge in find[5]], np.int64),
        sorties_used=2,
        steps=6,
    )


GOOD = answer((1, 1, 0, 2, 7, [2]), (2, 3, 0, 2, 3, [0, 1]))


def test_a_true_answer_passes_and_its_nodes_are_traced():
    assert check(PUZZLE, RULES, GOOD)[1].tolist() == [2, 1, 2]


@pytest.mark.parametrize(
    ("solution", "fault"),
    [
        (answer((1, 1, 1, 2, 2, [1])), "does not start at a nest"),
        (answer((1, 1, -4, 2, 7, [2])), "does not start at a nest"),
        (answer((1, 1, 0, 1, 1, [0])), "does not name a prize"),
        (answer((1, 1, 0, 2, 2, [1])), "does not continue"),
        (answer((1, 1, 0, 2, 2, [99])), "does not exist"),
        (answer((1, 3, 0, 2, 9, [2, 3, 3])), "visits a node twice"),
        (answer((1, 1, 0, 2, 1, [0])), "does not end at its prize"),
        (answer((1, 1, 0, 2, 6, [2])), "does not cost"),
        (answer((1, 1, 0, 2, np.nan, [2])), "does not cost"),
        (answer((1, 2, 0, 2, 3, [0, 1]), (2, 3, 0, 2, 7, [2])), "no cheaper"),
        (answer((3, 1, 0, 2, 7, [2])), "dated"),
        (replace(GOOD, sorties_used=6), "sorties_used is 6"),
        (replace(GOOD, steps=9), "steps is 9"),
        (replace(GOOD, path_edges=np.array([2])), "do not add up"),
        (None, "returned NoneType"),
    ],
)
def test_a_false_answer_is_caught(solution, fault):
    with pytest.raises(TabuacoError, match=fault):
        check(PUZZLE, RULES, solution)


def test_max_steps_follows_the_puzzle_and_warns_when_too_small(caplog):
    line = puzzle_of([(node, node + 1, 1) for node in range(50)], {50: 1})
    assert [Rules().for_puzzle(p).max_steps for p in (line, PUZZLE)] == [200, 30]
    assert Rules(max_steps=50).for_puzzle(line).max_steps == 50
    assert not caplog.text
    solve(line, Aco(), Rules(max_steps=49, sorties=1))
    assert "max_steps=49 is too small to reach 1 prize" in caplog.text
    assert Rules().for_puzzle(load_puzzle("K196c100.2")).max_steps == 30


def test_a_constant_schedule_records_the_rho_that_it_uses():
    assert Pheromone(schedule="constant", start=0.2).end == 0.2
