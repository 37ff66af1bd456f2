"""`tabuaco tune`: search on some puzzles, and compare on the others."""

import shlex
from argparse import Namespace
from pathlib import Path

from tabuaco.cli.config.composer import Composer
from tabuaco.cli.config.grid import compose_sweep
from tabuaco.cli.config.tuning import build_tuning, ranges_among
from tabuaco.cli.previews import print_conditions, print_configs
from tabuaco.cli.progress import ProgressDisplay
from tabuaco.cli.terminal import conclude
from tabuaco.errors import counted
from tabuaco.formats.files import with_home
from tabuaco.store.folder import choose_folder, peek_folder
from tabuaco.tuning.sampling import Search, require_optuna
from tabuaco.workflow.sweeping import check_sweep
from tabuaco.workflow.tuning import Tuning, check_folder, tune


def main(options: Namespace) -> int:
    """Tune the solvers and compare them, or preview that under --cfg or --dry-run."""
    require_optuna()
    composer = Composer(options.folders, options.multirun)
    overrides = composer.parse(options.settings)
    ranges = ranges_among(overrides)
    not_tuned = {key: override for key, override in overrides.items() if key not in ranges}
    composition = compose_sweep(composer, not_tuned)
    if options.cfg:
        print_configs(composer, composition.overrides, options)
        return 0
    command = f"{options.prog} {shlex.join(options.arguments)}"
    tuning, tunables = build_tuning(composer, composition, ranges, command)
    check_sweep(tuning.sweep)
    if options.dry_run:
        _print_plan(tuning, composition.out)
        return 0
    folder = choose_folder(composition.out)
    files: list[Path] = []

    def save_config(search: Search) -> None:
        files.append(tunables[search.name].save(search, folder / "conf"))

    with ProgressDisplay(tuning.outline(), folder, options) as progress:
        published, outcome = tune(tuning, folder, progress, save_config)
    _print_tuned(tuning, files)
    return conclude(published, outcome)


def _print_plan(tuning: Tuning, out: str | None) -> None:
    """Print what each search would try, and the conditions of the comparison that follows."""
    if out is not None:
        folder = with_home(out)
        if folder.exists():
            check_folder(peek_folder(folder), folder)
    trials_per_solver = tuning.evaluations * len(tuning.split.training) * tuning.trials
    print(f"{_describe_effort(tuning)}, which is up to {counted(trials_per_solver, 'trial')}:")
    ranges = {search.name: ", ".join(search.ranges) for search in tuning.searches}
    for name in tuning.solvers:
        print(f"  {name}: {ranges.get(name, 'untuned')}")
    print("\nThe tuned solvers then join these, on the held-out puzzles:")
    print_conditions(tuning.sweep_of(tuning.on_held_out(tuning.solvers)), out)


def _print_tuned(tuning: Tuning, files: list[Path]) -> None:
    """Print each solver's best settings, and the command that uses their config `files`."""
    print(f"{_describe_effort(tuning)}:")
    outcomes = {search.name: _describe_best(search) for search in tuning.searches}
    for name in tuning.solvers:
        print(f"  {outcomes.get(name, f'{name} is untuned')}")
    config_folder = shlex.quote(str(files[0].parents[1]))
    solvers = shlex.quote(",".join(path.stem for path in files))
    print(f"To use them: tabuaco run --config-dir {config_folder} solver={solvers}")
    print(f"Below are the results on {counted(len(tuning.split.held_out), 'held-out puzzle')}.")


def _describe_effort(tuning: Tuning) -> str:
    """Say for which metric the solvers are tuned, and with how much work."""
    return (
        f"Tuned for {tuning.searches[0].metric.name}, by "
        f"{counted(tuning.evaluations, 'evaluation')} of each solver on "
        f"{counted(len(tuning.split.training), 'training puzzle')}"
    )


def _describe_best(search: Search) -> str:
    """Give a search's best settings, and say if they are the defaults or never met them."""
    chosen = " ".join(f"{key}={value}" for key, value in search.best.settings.items())
    if search.best.settings == search.defaults:
        chosen += " (nothing beat the defaults)"
    elif not search.holds_defaults:
        chosen += " (the defaults lie outside the ranges)"
    return f"{search.tuned_name}: {chosen}"
