"""The pheromones that a solver's config leaves unsaid: switched on by a flag, or inherited."""

import pkgutil
from typing import Any

from tabuaco.cli.config.interpolation import Config
from tabuaco.cli.config.settings import built_in_config
from tabuaco.cli.config.solver_configs import is_plug_in
from tabuaco.solvers.ant_systems import AntSystem
from tabuaco.solvers.pheromone import Pheromone
from tabuaco.solvers.walking.colony import WalkingColony
from tabuaco.solvers.walking.name_clashes import built_in_of, own_rules_of

SWITCH = "solver.repulsion"


def with_pheromones(config: Config, values: Config) -> Config:
    """Spell out the solver's pheromones, so that they follow `schedule` and take settings.

    `values` are the settings that are about to be assigned.
    """
    colony = _colony_of(config)
    if colony is None:
        return config
    solver = dict(config["solver"])
    if has_switch(config):
        if _wants_repulsion(config, values):
            solver["repulsion"] = _pheromone(solver, "repulsion")
        elif values.get(SWITCH) is False:
            solver["repulsion"] = False
    if own_rules_of(colony):
        for name in ("attraction", "repulsion"):
            default = getattr(colony, name, None)
            is_inherited = default and default is getattr(built_in_of(colony), name, None)
            if is_inherited and isinstance(solver.get(name, {}), dict):
                solver[name] = _pheromone(solver, name)
    return config | {"solver": solver}


def is_switching(config: Config, key: str, value: Any) -> bool:
    """Tell whether this setting asks a colony to switch its repulsion on or off.

    For any other solver, a flag of that name is a parameter like the rest.
    """
    if key != SWITCH or not isinstance(value, bool):
        return False
    return has_switch(config) or _always_repels(_colony_of(config))


def has_switch(config: Config) -> bool:
    """Tell whether the solver can run both with repulsion and without."""
    colony = _colony_of(config)
    return colony is not None and issubclass(colony, AntSystem) and not _always_repels(colony)


def _colony_of(config: Config) -> type | None:
    """Return the class of the config's solver, if that is a walking colony."""
    try:
        found = pkgutil.resolve_name(config["solver"]["_target_"])
    except (Exception, SystemExit):  # Building the solver reports such a fault.
        return None
    return found if isinstance(found, type) and issubclass(found, WalkingColony) else None


def _always_repels(colony: type | None) -> bool:
    return isinstance(getattr(colony, "repulsion", None), Pheromone)


def _wants_repulsion(config: Config, values: Config) -> bool:
    """Follow the switch if it is given. Otherwise a setting of repulsion switches it on."""
    if SWITCH in values:
        return bool(values[SWITCH])
    has_setting = any(key.startswith(f"{SWITCH}.") for key in values)
    own = config["solver"].get("repulsion")
    return has_setting or own is True or isinstance(own, dict)


def _pheromone(solver: Config, name: str) -> Config:
    """Lay the solver's own settings of a pheromone over those of TabuACO."""
    settings = {"_target_": "tabuaco.Pheromone"} if is_plug_in(solver) else {}
    settings |= built_in_config("solver/tabu")[name]
    if isinstance(solver.get(name), dict):
        settings |= solver[name]
    return settings
