import pytest

from tabuaco import generate_hard_puzzle
from tabuaco.puzzles.hard import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("nodes", [16, 100])
def test_a_seed_names_one_connected_puzzle_of_that_size(family, nodes):
    first, again, other = (
        generate_hard_puzzle(family=family, nodes=nodes, seed=seed) for seed in (0, 0, 1)
    )
    assert first.checksum == again.checksum != other.checksum
    assert (first.node_count, len(first.terminals), first.rooted) == (nodes, 0, True)
    assert first.optimum.reachable_prizes == len(first.prize_nodes) > 2
