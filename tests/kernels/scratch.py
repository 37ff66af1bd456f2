"""Kernels in scratch files, loaded as a new process would load them."""

import sys
from pathlib import Path
from types import ModuleType

from tabuaco.kernels import digest
from tabuaco.kernels.compiling import compiled
from tests.helpers import write

DOUBLE = "def kernel(number):\n    return 2 * number\n"


def forget_sources():
    for value in vars(digest).values():
        if hasattr(value, "cache_clear"):
            value.cache_clear()


def load_function(path):
    """Run a file as a module, and return its function `kernel`."""
    forget_sources()
    module = sys.modules["scratch_kernels"] = ModuleType("scratch_kernels")
    exec(compile(path.read_text(), path, "exec"), vars(module))
    return module.kernel


def fresh_kernel(text=DOUBLE, **options):
    return compiled(load_function(write(Path("kernels.py").absolute(), text)), **options)


def was_loaded(kernel):
    return bool(kernel.stats.cache_hits)
