"""What tabuaco does not take over from Hydra, and what to use in its place."""

from tabuaco.errors import TabuacoError

_WORKERS = "use jobs=N, backend=processes or backend=dask"
_ONE_FOLDER = "all conditions share one folder, which `out` names"
_INSTEAD = {
    "hydra.launcher": _WORKERS,
    "hydra.sweeper": "commas, range() and an experiment's grid sweep, and `tabuaco tune` searches",
    "hydra.mode": "commas always sweep",
    "hydra.searchpath": "use --config-dir DIR",
    "hydra.sweep.subdir": _ONE_FOLDER,
    "hydra.output_subdir": "the settings are recorded in run.json, inside `out`",
    "hydra.job.chdir": "the working folder never changes",
    "hydra.job.name": _ONE_FOLDER,
    "hydra.job.env": "set variables in the shell",
    "hydra.callbacks": "call tabuaco.run_sweep from a script of your own",
    "hydra.verbose": "--dry-run and --cfg job show what would run",
    "hydra.job_logging": "notices go to standard error, and no log file is written",
    "hydra.hydra_logging": "notices go to standard error, and no log file is written",
    "hydra": "of its own settings only hydra.run.dir and hydra.sweep.dir apply, both as `out`",
    "--cfg": "use --cfg job",
    "--info": "--help lists the choices, and --cfg job shows the config",
    "-i": "--help lists the choices, and --cfg job shows the config",
    "--hydra-help": "use --help",
    "--shell-completion": "--help lists the choices",
    "-sc": "--help lists the choices",
    "--experimental-rerun": "the same command with the same `out` resumes a run",
}


def refuse_if_hydras_own(name: str) -> None:
    """Refuse a setting, config group or flag of Hydra's that we lack, and say what to use."""
    dotted = name.replace("/", ".")
    for prefix, instead in _INSTEAD.items():
        if dotted == prefix or dotted.startswith((f"{prefix}.", f"{prefix}_", f"{prefix} ")):
            raise TabuacoError(f"Hydra's {name} is not supported: {instead}")
    if "@" in name:
        raise TabuacoError(
            f"Hydra's group@package, as in {name}, is not supported: put it in a config's defaults"
        )
