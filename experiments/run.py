"""python -m experiments.run: the same program as `tabuaco run`."""

import sys

from tabuaco.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]], run_command="python -m experiments.run"))
