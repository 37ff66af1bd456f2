"""`tabuaco tune`: search on some puzzles, and compare on the others."""

import shlex
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from tabuaco.cli.run_arguments import print_help, read_options, run_parser
from tabuaco.cli.startup import heavy_imports

_DESCRIPTION = (
    "Give each solver the same number of evaluations on a training share of the puzzles. Then "
    "compare the tuned and the default solvers on the rest."
)
_SETTINGS = """\
ranges, for solver.* and schedule settings:
  interval(0.8,1)  int(interval(1,20))  tag(log,interval(0.001,1))  choice(a,b,c)

settings, besides those of `tabuaco run` (docs/tuning.md explains them):
  tune.evaluations=50  tune.held_out=0.5  tune.metric (the objective's leading one)

example:
  {command} solver=aco,tabu puzzle=K196c100.2 'puzzle.seed=range(0,20)' sorties=1000 \\
      'solver.attraction.keep=interval(0.8,1)' 'solver.repulsion.start=interval(0,1)' out=tuned
"""


def main(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    parser = run_parser(parser.prog, _DESCRIPTION)
    options, folders = read_options(parser, arguments)
    if options.help:
        print_help(parser, folders, _SETTINGS)
        return 0

    with heavy_imports():
        from tabuaco.cli.composing import Composer
        from tabuaco.cli.grids import compose_sweep
        from tabuaco.cli.previews import print_configs
        from tabuaco.cli.terminal import show_results
        from tabuaco.cli.tunables import ranges_among
        from tabuaco.cli.tune_building import build_tuning
        from tabuaco.cli.tune_output import print_plan, print_tuned
        from tabuaco.cli.watching import exit_code, watched
        from tabuaco.store.folder import choose_folder
        from tabuaco.tuning.sampling import Search, require_optuna
        from tabuaco.workflow.sweeping import check_sweep
        from tabuaco.workflow.tuning import tune

    require_optuna()
    composer = Composer(folders, options.multirun)
    overrides = composer.parse(options.settings)
    ranges = ranges_among(overrides)
    composition = compose_sweep(composer, {k: o for k, o in overrides.items() if k not in ranges})
    if options.cfg:
        print_configs(composer, composition.overrides, options)
        return 0
    command = f"{parser.prog} {shlex.join(arguments)}"
    tuning, tunables = build_tuning(composer, composition, ranges, command)
    check_sweep(tuning.sweep)
    if options.dry_run:
        print_plan(tuning, composition.out)
        return 0
    folder, files = choose_folder(composition.out), dict[str, Path]()

    def keep(search: Search) -> None:
        files[search.name] = tunables[search.name].save(search, folder / "conf")

    with watched(tuning.outline(), folder, parser.prog, arguments) as progress:
        published, outcome = tune(tuning, folder, progress, keep)
    print_tuned(tuning, files)
    show_results(published)
    return exit_code(published, outcome)
