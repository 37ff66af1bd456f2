"""A seed gives the rows that it gave when its solver was released."""

import pytest

from tabuaco.solvers.identity import BUILT_IN
from tests.solvers.pinned import CASES, pinned_line, stored_lines


@pytest.mark.parametrize(("solver", "setting"), CASES)
def test_a_seed_keeps_its_row(solver, setting):
    assert pinned_line(solver, setting) == stored_lines()[solver, setting]


def test_every_built_in_solver_and_every_line_of_the_table_is_tried():
    assert set(BUILT_IN) <= {solver for solver, _ in CASES}
    assert set(stored_lines()) == set(CASES)
