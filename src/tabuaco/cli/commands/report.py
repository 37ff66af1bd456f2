"""`tabuaco report`: tables, figures and the page from stored results."""

import json
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import suppress

from tabuaco.cli.startup import heavy_imports
from tabuaco.errors import TabuacoError


def main(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    add = parser.add_argument
    add("folders", nargs="+", metavar="DIR", help="several are merged")
    add("--out", metavar="DIR", help="default: DIR itself, or a new folder to merge")
    add(
        "--select",
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=A,B",
        help="only the conditions with these values in trials.csv; may be repeated",
    )
    add("--baseline", metavar="SOLVER", help="this and the next four default to the run's own")
    add("--unit", help="what gives a sample one value: trial, puzzle_seed or puzzle")
    add("--metric", metavar="A,B", help="the metrics to test, the leading one first")
    add("--test", help="the one that decides: auto, student, welch or permutation")
    add("--alpha", type=float, help="the level of significance")
    options = parser.parse_intermixed_args(arguments)

    with heavy_imports():
        from tabuaco.cli.terminal import show_results
        from tabuaco.workflow.publishing import Choices, rebuild

    plan = {name: getattr(options, name) for name in ("baseline", "unit", "test", "alpha")}
    plan["metric"] = options.metric.split(",") if options.metric else None
    choices = Choices(dict(map(_selection, options.select)), plan)
    show_results(rebuild(options.folders, options.out, choices))
    return 0


def _selection(text: str) -> tuple[str, list[object]]:
    """A word stands for itself, and for the number, truth value or null that it spells."""
    column, sign, words = text.partition("=")
    if not sign:
        raise TabuacoError(f"--select takes COLUMN=VALUE, such as solver=aco,tabu, not {text!r}")
    values: list[object] = []
    for word in words.split(","):
        values.append(word)
        with suppress(ValueError):
            values.append(json.loads(word))
    return column.removeprefix("solver.").replace(".", "_"), values
