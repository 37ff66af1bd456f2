"""`tabuaco run`: compose, validate, run one pool, summarise."""

import shlex
from argparse import ArgumentParser
from collections.abc import Sequence

from tabuaco.cli.run_arguments import print_help, read_options, run_parser
from tabuaco.cli.startup import heavy_imports
from tabuaco.errors import TabuacoError

_DESCRIPTION = "Run trials. Commas, globs and range(a,b) sweep any setting of a trial."
_SETTINGS = """\
settings, with their defaults (docs/running.md has them all):
  puzzle=K196c100.2  solver=tabu  objective=paths (or tree)  trials=10  seed=0
  budgets:  sorties=5000 (null lifts it)  step_budget (none)  time_budget (none; seconds)
  ants:     max_steps (30 on the paper's puzzles, else auto)  ants=1  claim=improving
            stop_at_optimum=true  schedule=linear  schedule.start=0.9  schedule.end=0.5
            solver.attraction.keep=0.99  solver.repulsion.keep=1.0
  puzzles:  puzzle.seed=0  puzzle.path=FILES  puzzle.prizes=FILE  puzzle.nests=[ID]
  trees:    rooted (if a nest is named)  optima=FILE  reference_effort=10
  the run:  out (a new folder under outputs/)  report=false  baseline (aco)
            analysis.unit (trial)  backend=threads  jobs (all cores)

examples:
  {command} solver=aco,tabu puzzle=K196c100.2 sorties=1000,5000
  {command} solver=aco,tabu 'puzzle=K1c*' trials=100 'out=runs/${{now:%F}}'
  {command} experiment=paper --dry-run
  {command} puzzle.path=net.stp solver=aco,tabu
  {command} objective=tree 'puzzle.path=nets/*.stp' solver=tree_aco,tree_tabu
"""


def main(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    parser = run_parser(parser.prog, _DESCRIPTION)
    options, folders = read_options(parser, arguments)
    if options.help:
        print_help(parser, folders, _SETTINGS)
        return 0

    with heavy_imports():  # they take a second, which --help need not wait for
        from tabuaco.cli.building import build_points, build_sweep
        from tabuaco.cli.composing import Composer
        from tabuaco.cli.grids import compose_sweep
        from tabuaco.cli.previews import print_conditions, print_configs
        from tabuaco.cli.terminal import show_results
        from tabuaco.cli.watching import exit_code, watched
        from tabuaco.store.folder import choose_folder
        from tabuaco.workflow.sweeping import check_sweep, execute

    composer = Composer(folders, options.multirun)
    overrides = composer.parse(options.settings)
    if misplaced := [key for key in overrides if key.partition(".")[0] == "tune"]:
        raise TabuacoError(f"{misplaced[0]} is a setting of `tabuaco tune`")
    composition = compose_sweep(composer, overrides)
    if options.cfg:
        print_configs(composer, composition.overrides, options)
        return 0
    command = f"{parser.prog} {shlex.join(arguments)}".strip()
    sweep = build_sweep(composition, build_points(composition), command)
    check_sweep(sweep)
    if options.dry_run:
        print_conditions(sweep, composition.out)
        return 0
    folder = choose_folder(composition.out)
    with watched(sweep, folder, parser.prog, arguments) as progress:
        published, outcome = execute(sweep, folder, progress)
    show_results(published)
    return exit_code(published, outcome)
