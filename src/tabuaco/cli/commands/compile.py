"""`tabuaco compile`: fill the cache of compiled kernels ahead of time."""

import time
from argparse import Namespace
from contextlib import suppress

from tabuaco.errors import MissingExtraError, TabuacoError
from tabuaco.kernels.compiling import cache_folder
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.generated import generate_puzzle
from tabuaco.solvers.identity import BUILT_IN
from tabuaco.solvers.trials.running import solve
from tabuaco.steiner.drop_ins.for_pcst_fast import pcst_fast
from tabuaco.steiner.warm_up import compile_engine


def main(_options: Namespace) -> int:
    """Compile every kernel, and say how long that took and where they are cached."""
    folder = cache_folder()
    if not folder:
        raise TabuacoError("no cache folder is writable; name one in NUMBA_CACHE_DIR")
    for name, job in (
        ("the solvers of trials", _compile_solvers),
        ("the exact solver", _compile_exact_solver),
    ):
        print(f"Compiling {name} ...", end=" ", flush=True)
        began = time.perf_counter()
        job()
        print(f"{time.perf_counter() - began:.0f} s")
    print(f"The kernels are cached under {folder}")
    return 0


def _compile_solvers() -> None:
    """Run each built-in solver on a tiny puzzle, unless it needs an extra that is missing."""
    puzzle = generate_puzzle(nodes=12, tree_fraction=0, prize_count=5)
    for solver_class in BUILT_IN.values():
        with suppress(MissingExtraError):
            objective = getattr(solver_class, "objective", "paths")
            solve(puzzle, solver_class(), Rules(sorties=20, max_steps=30, objective=objective))


def _compile_exact_solver() -> None:
    """Compile the engine, and the kernels with which a drop-in call settles a tie."""
    compile_engine()
    # Ties are sought only among prizes that the tree leaves out, as it does the second one here.
    pcst_fast(edges=[(0, 1)], prizes=[2, 1], costs=[5])
