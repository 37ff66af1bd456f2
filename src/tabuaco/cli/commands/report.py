"""`tabuaco report`: tables, figures and the page from stored results."""

from argparse import ArgumentParser
from collections.abc import Sequence


def main(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    parser.add_argument("folders", nargs="+", metavar="DIR", help="several are merged")
    parser.add_argument(
        "--out", metavar="DIR", help="default: DIR itself, or a new folder to merge"
    )
    parser.add_argument("--baseline", metavar="SOLVER", help="default: that of the run")
    options = parser.parse_args(arguments)

    from tabuaco.cli.terminal import show_results
    from tabuaco.workflow.publishing import rebuild

    show_results(rebuild(options.folders, options.out, options.baseline))
    return 0
