"""A flag may be cut short, and a short form keeps the meaning that it had in any release."""

from collections.abc import Iterator, Sequence
from pathlib import Path

_PUZZLE = "help prizes nest construction seed encoding delimiter decimal columns prize-columns"
_DIALECT = "header prize-header costs directions"
_HYDRA = "dry-run cfg resolve package config-name config-path run conf config"
# The long flags that each release added, by subcommand. A release appends its own.
_FLAGS_BY_RELEASE = (
    {
        "tabuaco": "help version",
        "run": "help multirun config-dir",
        "report": "help out baseline",
        "inspect": f"{_PUZZLE} json",
        "export": _PUZZLE,
        "fetch": "help from",
    },
    {
        "run": _HYDRA,
        "tune": f"help multirun config-dir {_HYDRA}",
        "report": "select where unit metric test alpha",
        "inspect": _DIALECT,
        "export": _DIALECT,
        "solve": f"{_PUZZLE} {_DIALECT} unrooted seconds out plot json",
    },
)


def spelled_out(command: str, arguments: Sequence[str]) -> Iterator[str]:
    """Yield the arguments, with each abbreviated flag of a release written in full.

    An abbreviation that no release could read is left to argparse, which knows today's flags.
    """
    for place, argument in enumerate(arguments):
        if argument == "--":
            yield from arguments[place:]
            return
        flag, sign, value = argument.partition("=")
        if flag.startswith("--"):
            flag = _released_meaning(command, flag)
        elif command == "run" and flag == "-c":
            # The first release read -c as -cd, and later ones read it as Hydra's --cfg.
            operand = value or "".join(arguments[place + 1 : place + 2])
            if operand not in ("", "job") and Path(operand).is_dir():
                flag = "-cd"
        yield flag + sign + value


def _released_meaning(command: str, prefix: str) -> str:
    """Return the flag that `prefix` meant in the first release that could read it, or `prefix`."""
    flags: list[str] = []
    for added in _FLAGS_BY_RELEASE:
        flags += [f"--{name}" for name in added.get(command, "").split()]
        matches = [flag for flag in flags if flag.startswith(prefix)]
        if len(matches) == 1:
            return matches[0]
    return prefix
