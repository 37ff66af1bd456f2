"""`tabuaco run`: compose, validate, run one pool, summarise."""

import shlex
from argparse import Namespace

from tabuaco.cli.config.composer import Composer
from tabuaco.cli.config.grid import compose_sweep
from tabuaco.cli.config.instantiate import build_points, build_sweep
from tabuaco.cli.previews import print_conditions, print_configs
from tabuaco.cli.progress import ProgressDisplay
from tabuaco.cli.terminal import conclude
from tabuaco.errors import TabuacoError
from tabuaco.store.folder import choose_folder
from tabuaco.workflow.sweeping import check_sweep, execute


def main(options: Namespace) -> int:
    """Run the sweep that the settings describe, or preview it under --cfg or --dry-run."""
    composer = Composer(options.folders, options.multirun)
    overrides = composer.parse(options.settings)
    for key in overrides:
        if key.partition(".")[0] == "tune":
            raise TabuacoError(f"{key} is a setting of `tabuaco tune`")
    composition = compose_sweep(composer, overrides)
    if options.cfg:
        print_configs(composer, composition.overrides, options)
        return 0
    command = f"{options.prog} {shlex.join(options.arguments)}".strip()
    sweep = build_sweep(composition, build_points(composition), command)
    check_sweep(sweep)
    if options.dry_run:
        print_conditions(sweep, composition.out)
        return 0
    folder = choose_folder(composition.out)
    with ProgressDisplay(sweep, folder, options) as progress:
        published, outcome = execute(sweep, folder, progress)
    return conclude(published, outcome)
