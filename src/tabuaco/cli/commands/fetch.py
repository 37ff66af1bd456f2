"""`tabuaco fetch`: download and verify the published files."""

from argparse import Namespace

from tabuaco.catalogue.fetch import PUBLIC_COPY, fetch_published


def main(options: Namespace) -> int:
    """Fetch the published files that are missing, and print the state of each."""
    origin = PUBLIC_COPY if options.origin is None else options.origin
    for path, was_fetched in fetch_published(origin):
        state = "fetched and verified" if was_fetched else "already there, and intact"
        print(f"{path}: {state}")
    return 0
