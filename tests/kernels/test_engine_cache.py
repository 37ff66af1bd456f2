"""The engine's kernels are compiled once. This file starts first, because that takes long."""

import subprocess
import sys

from tabuaco.steiner.warm_up import compile_engine

LATER_PROCESS = """
from numba.core import event
from tabuaco.steiner.warm_up import compile_engine
with event.install_recorder("numba:compile") as recorder:
    compile_engine()
print([compilation.data["dispatcher"].__name__ for _, compilation in recorder.buffer])
"""


def test_a_later_process_compiles_nothing():
    compile_engine()
    assert subprocess.check_output([sys.executable, "-c", LATER_PROCESS], text=True) == "[]\n"
