"""python -m experiments.run: the same program as `tabuaco run`."""

import sys

try:
    from tabuaco.cli.main import main
except ModuleNotFoundError:
    sys.exit("tabuaco is not installed here: `make run` sets up .venv, or use `pip install .`")

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]], run_command="python -m experiments.run"))
