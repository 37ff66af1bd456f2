"""Under NUMBA_DISABLE_JIT=1 the kernels run as Python, and give the same results."""

import os
from pathlib import Path

import numpy as np

from tabuaco import Rules, generate_hard_puzzle, generate_puzzle, solve, solve_tree
from tabuaco.kernels.compiling import inlined
from tabuaco.kernels.uncompiled import run_as_python
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.steiner.warm_up import compile_engine
from tests.helpers import ROOT, process
from tests.solvers.pinned import digest

RECORD = np.dtype([("size", np.int32), ("bits", np.int64)])


def unlike_numpy(records, narrow, hashes, flags):
    record = records[0]
    record.size = narrow[0] * 0x9E3779B1 >> 20
    record.bits |= 1 << narrow[1]
    narrow[0] = 1 << 31
    hashes[0] *= hashes[0]
    return record.size, record.bits, narrow[0], hashes[0], flags[0] + flags[0], ~flags[0]


def test_records_and_integers_behave_as_when_compiled():
    compiled, uncompiled = (
        kernel(np.zeros(1, RECORD), np.int32([7, 63]), np.uint64([2**40 + 1]), np.ones(1, bool))
        for kernel in (inlined(unlike_numpy), run_as_python(unlike_numpy))
    )
    assert repr(uncompiled) == repr(compiled)


def results():
    """Return a line for a trial of each solver, and one for the exact search."""
    puzzle = generate_puzzle(nodes=12, tree_fraction=0, prize_count=5)
    lines = []
    for name, solver in BUILT_IN.items():
        objective = getattr(solver, "objective", "paths")
        rules = Rules(sorties=6, ants=2, objective=objective, stop_at_optimum=False)
        lines.append(f"{name} {digest(solve(puzzle, solver(), rules, seed=1))}")
    tree = solve_tree(generate_hard_puzzle(family="sparse", nodes=60))
    return [*lines, f"exact {tree.value} {tree.lower_bound}"]


def test_every_solver_and_the_exact_search_give_the_same_results():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONWARNINGS": "error::RuntimeWarning"}
    with process("tests.kernels.test_uncompiled", log="log", env=environment, cwd=ROOT) as run:
        expected = results()
        assert run.wait(180) == 0, Path("log").read_text()
    assert Path("log").read_text().splitlines() == expected


if __name__ == "__main__":
    compile_engine()  # This calls every kernel of the engine.
    print(*results(), sep="\n")
