"""`tabuaco watch`: film the trials that `run` would make, as a page or a GIF."""

import sys
import time
from argparse import Namespace
from pathlib import Path

from tabuaco.cli.config.composer import Composer
from tabuaco.cli.config.grid import compose_sweep
from tabuaco.cli.config.instantiate import build_points, build_sweep
from tabuaco.cli.previews import print_configs
from tabuaco.errors import counted, whole_number
from tabuaco.report.film.film import Film, checked_destination
from tabuaco.report.film.texts import colony_labels
from tabuaco.runner.conditions import MAX_TRIALS
from tabuaco.workflow.filming import Take, check_takes, shoot


def main(options: Namespace) -> int:
    """Film one trial of each condition, or preview that under --cfg or --dry-run."""
    composer = Composer(options.folders, options.multirun)
    composition = compose_sweep(composer, composer.parse(options.settings))
    if options.cfg:
        print_configs(composer, composition.overrides, options)
        return 0
    trial = whole_number("--trial", options.trial, 0, MAX_TRIALS - 1)
    dated = Path("outputs", time.strftime("film_%Y-%m-%d_%H-%M-%S.html"))
    file = checked_destination(composition.out or dated)

    points = build_points(composition)
    sweep = build_sweep(composition, points, options.prog)
    names_as_typed = [point.name for point in points]
    conditions = sorted(sweep.conditions, key=lambda each: names_as_typed.index(each.entry.solver))
    takes = [Take(each.solver, each.entry, each.seed_of(trial)) for each in conditions]
    check_takes(takes)
    if options.dry_run:
        labels = colony_labels([take.entry for take in takes], sweep.plan.labels)
        for label, take in zip(labels, takes, strict=True):
            print(f"{label}: trial {trial}, with the seed {take.seed}")
        print(f"The film would go to {file}.")
        return 0

    print(f"Filming {counted(len(takes), 'trial')}", file=sys.stderr)
    footage = shoot(conditions[0].puzzle, takes, sweep.plan.labels)
    Film(footage).save(file)
    for look, stills in footage.reels:
        print(f"{look.label}: {stills[-1].caption}")
    print(f"Film: {file}")
    return 0
