"""The settings that settle what a file leaves ambiguous."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from tabuaco.errors import TabuacoError, one_of

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Dialect:
    """None means that the reader works it out from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    columns: Sequence[str | int] | None = None  # source, target, cost: headers, or places from 1
    prize_columns: Sequence[str | int] | None = None  # node, prize

    def __post_init__(self) -> None:
        for setting, marks in (("delimiter", DELIMITERS), ("decimal", DECIMAL_MARKS)):
            if (value := getattr(self, setting)) is not None:
                name = next((name for name, mark in marks.items() if mark == value), value)
                object.__setattr__(self, setting, one_of(f"puzzle.{setting}", name, marks))
        for setting, count in (("columns", 3), ("prize_columns", 2)):
            if (value := getattr(self, setting)) is not None:
                if (
                    not isinstance(value, list | tuple)
                    or not len(set(value)) == len(value) == count
                ):
                    raise TabuacoError(f"puzzle.{setting} must list {count} different columns")
                object.__setattr__(self, setting, tuple(map(str, value)))
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise TabuacoError(f"unknown puzzle.encoding {self.encoding!r}") from None

    def settings(self) -> dict[str, str]:
        return {
            f"puzzle_{name}": value if isinstance(value, str) else ", ".join(value)
            for name, value in asdict(self).items()
            if value is not None
        }
