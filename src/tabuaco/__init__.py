"""Compare ant colony solvers on rooted prize-collecting Steiner puzzles.

The names here are the public interface, described in docs/python.md; submodules are private.
Each is imported on first use, so that no command waits for libraries that it does not need.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from tabuaco._version import __version__ as __version__

if TYPE_CHECKING:
    from tabuaco.analysis.comparisons import compare as compare
    from tabuaco.analysis.figures.maps import plot_map as plot_map
    from tabuaco.analysis.figures.progress import plot_curve as plot_curve
    from tabuaco.analysis.figures.progress import plot_final_values as plot_final_values
    from tabuaco.analysis.summary import summarise as summarise
    from tabuaco.errors import TabuacoError as TabuacoError
    from tabuaco.puzzles.catalogue import load_puzzle as load_puzzle
    from tabuaco.puzzles.formats.stp_writer import write_stp as write_stp
    from tabuaco.puzzles.generated import generate_puzzle as generate_puzzle
    from tabuaco.puzzles.puzzle import Puzzle as Puzzle
    from tabuaco.runner.replay import replay as replay
    from tabuaco.solvers.colonies import Aco as Aco
    from tabuaco.solvers.colonies import RandomAnts as RandomAnts
    from tabuaco.solvers.colonies import RepulsiveAco as RepulsiveAco
    from tabuaco.solvers.colonies import TabuAco as TabuAco
    from tabuaco.solvers.logbook import Logbook as Logbook
    from tabuaco.solvers.parameters import Pheromone as Pheromone
    from tabuaco.solvers.parameters import Rules as Rules
    from tabuaco.solvers.protocol import Solution as Solution
    from tabuaco.solvers.protocol import Solver as Solver
    from tabuaco.solvers.signpost import Signpost as Signpost
    from tabuaco.solvers.trial import Trial as Trial
    from tabuaco.solvers.trial import solve as solve
    from tabuaco.store.results import Results as Results
    from tabuaco.store.results import load_results as load_results
    from tabuaco.workflow import run_sweep as run_sweep
    from tabuaco.workflow import write_report as write_report

_MODULES = {
    "analysis.comparisons": ["compare"],
    "analysis.figures.maps": ["plot_map"],
    "analysis.figures.progress": ["plot_curve", "plot_final_values"],
    "analysis.summary": ["summarise"],
    "errors": ["TabuacoError"],
    "puzzles.catalogue": ["load_puzzle"],
    "puzzles.formats.stp_writer": ["write_stp"],
    "puzzles.generated": ["generate_puzzle"],
    "puzzles.puzzle": ["Puzzle"],
    "runner.replay": ["replay"],
    "solvers.colonies": ["Aco", "RandomAnts", "RepulsiveAco", "TabuAco"],
    "solvers.logbook": ["Logbook"],
    "solvers.parameters": ["Pheromone", "Rules"],
    "solvers.protocol": ["Solution", "Solver"],
    "solvers.signpost": ["Signpost"],
    "solvers.trial": ["Trial", "solve"],
    "store.results": ["Results", "load_results"],
    "workflow": ["run_sweep", "write_report"],
}
_MODULE_OF = {name: module for module, names in _MODULES.items() for name in names}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'tabuaco' has no attribute {name!r}")
    return getattr(import_module(f"tabuaco.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
