"""A signal that arrives while LLVM works is not lost."""

import signal
import sys

import pytest
from llvmlite.binding import ExecutionEngine

from tabuaco.kernels.compiling import inlined
from tests.kernels.scratch import fresh_kernel


@pytest.fixture
def send_from_llvm(monkeypatch):
    """Give a function after which a signal arrives in LLVM's next callback into Python."""
    waiting = []
    find_module = ExecutionEngine._find_module_ptr

    def interrupted(*arguments):
        if waiting:
            signal.raise_signal(waiting.pop())
        return find_module(*arguments)

    monkeypatch.setattr(ExecutionEngine, "_find_module_ptr", interrupted)
    return waiting.append


@pytest.fixture
def set_handler():
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    yield signal.signal
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.mark.parametrize("work", ["compiling", "loading", "compiling a small function"])
def test_ctrl_c_raises_and_the_kernel_works_afterwards(send_from_llvm, set_handler, work):
    set_handler(signal.SIGINT, signal.default_int_handler)
    hook = sys.unraisablehook
    if work == "loading":
        fresh_kernel()(1)
    kernel = inlined(lambda number: 2 * number) if "small" in work else fresh_kernel()
    send_from_llvm(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        kernel(1)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert sys.unraisablehook is hook
    assert kernel(1) == 2


def test_the_callers_handler_runs_once_and_may_set_another(send_from_llvm, set_handler):
    heard = []

    def handler(number, _frame):
        heard.append(number)
        signal.signal(number, signal.SIG_IGN)

    set_handler(signal.SIGTERM, handler)
    send_from_llvm(signal.SIGTERM)
    assert fresh_kernel()(1) == 2
    assert heard == [signal.SIGTERM]
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_IGN
