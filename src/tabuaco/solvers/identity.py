"""What tells one solver from another: its name, its parameters and its version."""

import dataclasses
import hashlib
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from tabuaco.errors import TabuacoError
from tabuaco.solvers.ant_systems import AntSystem, BestWorst, Elitist, RankBased
from tabuaco.solvers.colonies import Aco, RandomAnts, RepulsiveAco, TabuAco
from tabuaco.solvers.gw import Gw
from tabuaco.solvers.own_code import own_code
from tabuaco.solvers.protocol import LATER, Solver
from tabuaco.solvers.signpost import Signpost
from tabuaco.solvers.textbook import Acs, AcsTabu, Mmas, MmasTabu
from tabuaco.solvers.tree_colonies import TreeAco, TreeRandomAnts, TreeRepulsiveAco, TreeTabuAco
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.compiler.recipe import own_sources
from tabuaco.solvers.walking.memory import Memory
from tabuaco.solvers.walking.name_clashes import is_unshadowed, own_rules_of

_BUILT_IN_CLASSES = (
    Aco,
    RandomAnts,
    RepulsiveAco,
    TabuAco,
    Gw,
    Signpost,
    Acs,
    AcsTabu,
    Mmas,
    MmasTabu,
    AntSystem,
    Elitist,
    RankBased,
    BestWorst,
    TreeAco,
    TreeRandomAnts,
    TreeRepulsiveAco,
    TreeTabuAco,
)
BUILT_IN: dict[str, type] = {solver.name: solver for solver in _BUILT_IN_CLASSES}
# No plug-in may take these. The others came later, when plug-ins may have had their names.
RESERVED_NAMES = {"random", "aco", "repulsive", "tabu", "signpost"}


def is_built_in(solver: Solver) -> bool:
    """Tell whether the solver's class is one of ours, and no subclass of one."""
    return type(solver) in _BUILT_IN_CLASSES


def is_changed_colony(solver: Solver) -> bool:
    """Tell whether the solver is a walking colony of which a user's class overrides a rule."""
    return isinstance(solver, WalkingColony) and bool(own_rules_of(type(solver)))


def solver_name(solver: Solver) -> str:
    """Return the solver's own `name`, or else the name of its class."""
    name = getattr(solver, "name", None)
    is_inherited = name in BUILT_IN and isinstance(solver, BUILT_IN[name])
    if not name or (is_inherited and not is_built_in(solver)):
        return type(solver).__name__
    return str(name)


def solver_parameters(solver: Solver, *, for_seeds: bool = False) -> dict[str, Any]:
    """Return the solver's public attributes as JSON values, which is how they go into seeds."""
    # A subclass without rules of its own may have trials from before the colonies' later settings.
    # It records them only where they are set, so that its old and new trials are one variant.
    may_predate_settings = (
        isinstance(solver, WalkingColony)
        and not is_built_in(solver)
        and not is_changed_colony(solver)
    )
    return {
        name: _plain(value, f"{solver_name(solver)}'s parameter {name!r}", for_seeds)
        for name, value in _attributes(solver, for_seeds or may_predate_settings).items()
        if _is_parameter(solver, name, value)
    }


def solver_version(solver: Solver) -> str:
    """Return a built-in's declared version. A plug-in's also has a digest of its code."""
    declared = str(getattr(solver, "version", ""))
    if is_built_in(solver):
        return declared
    code = type(solver).__qualname__.encode() + own_code(solver)
    if isinstance(solver, WalkingColony):
        code += own_sources(type(solver)).digest.encode()
    digest = hashlib.sha256(code).hexdigest()[:12]
    return f"{declared}+{digest}" if declared else f"code-{digest}"


def _is_parameter(solver: Solver, name: str, value: object) -> bool:
    if name.startswith("_") or name in ("name", "version"):
        return False
    return not (isinstance(value, Memory) or is_unshadowed(type(solver), name))


def _attributes(instance: object, skips_later_defaults: bool) -> dict[str, Any]:
    """Return a dataclass's fields, with the later ones last, or else all attributes."""
    if not dataclasses.is_dataclass(instance):
        slots = (name for cls in type(instance).__mro__ for name in getattr(cls, "__slots__", ()))
        held = {name: getattr(instance, name) for name in slots if hasattr(instance, name)}
        return held | getattr(instance, "__dict__", {})
    attributes = {}
    for field in sorted(dataclasses.fields(instance), key=lambda field: field.metadata == LATER):
        value = getattr(instance, field.name)
        is_later_default = field.metadata == LATER and value == field.default
        if not (skips_later_defaults and is_later_default):
            attributes[field.name] = value
    return attributes


def _plain(value: Any, label: str, for_seeds: bool) -> Any:
    """Convert a value to what JSON can hold, or refuse it under this label."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, PurePath):
        return str(value)
    if isinstance(value, list | tuple):
        return [_plain(item, label, for_seeds) for item in value]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = _attributes(value, for_seeds)
    if isinstance(value, Mapping):
        return {str(key): _plain(item, label, for_seeds) for key, item in value.items()}
    raise TabuacoError(
        f"{label} is a {type(value).__name__}, which cannot be recorded; use numbers, text, lists, "
        "dicts or dataclasses, or start its name with an underscore if it is no parameter"
    )
