"""`tabuaco report`: tables, figures and the page from stored results."""

import json
from argparse import Namespace
from contextlib import suppress

from tabuaco.cli.terminal import show_results
from tabuaco.errors import TabuacoError
from tabuaco.workflow.publishing import Choices, rebuild


def main(options: Namespace) -> int:
    """Rebuild the report of some folders under the user's choices, and show its results."""
    plan = {name: getattr(options, name) for name in ("baseline", "unit", "test", "alpha")}
    plan["metric"] = options.metric.split(",") if options.metric else None
    plan["labels"] = dict(options.label)
    choices = Choices(dict(map(_selection, options.select)), plan)
    show_results(rebuild(options.folders, options.out, choices))
    return 0


def _selection(text: str) -> tuple[str, list[object]]:
    """Read `COLUMN=A,B` as the name of a column and the values that it may have.

    A word stands for itself, and for the number, truth value or null that it spells.
    """
    column, sign, words = text.partition("=")
    if not sign:
        raise TabuacoError(f"--select takes COLUMN=VALUE, such as solver=aco,tabu, not {text!r}")
    values: list[object] = []
    for word in words.split(","):
        values.append(word)
        with suppress(ValueError):
            values.append(json.loads(word))
    return column.removeprefix("solver.").replace(".", "_"), values
