"""`tabuaco fetch`: download and verify the published files."""

from argparse import ArgumentParser
from collections.abc import Sequence


def main(parser: ArgumentParser, arguments: Sequence[str]) -> int:
    parser.add_argument("--from", dest="origin", metavar="DIR|URL", help="default: a public copy")
    options = parser.parse_args(arguments)

    from tabuaco.catalogue.fetch import PUBLIC_COPY, fetch_published

    for path, fetched in fetch_published(PUBLIC_COPY if options.origin is None else options.origin):
        print(f"{path}: {'fetched and verified' if fetched else 'already there, and intact'}")
    return 0
