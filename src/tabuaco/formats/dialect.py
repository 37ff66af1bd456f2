"""The settings that settle what a file leaves ambiguous."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from tabuaco.errors import TabuacoError, flag, one_of

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}
EDGE_COSTS = {"unit": 1.0, "zero": 0.0}  # The setting `costs` gives one of these to every edge.
DIRECTIONS = ("ignore", "keep")
Columns = Sequence[str | int]  # A column goes by its header, or by its place from 1.


@dataclass(frozen=True)
class Dialect:
    """What the user said of a file. `load_puzzle` explains each setting.

    None means that the reader works it out from the file, and refuses where it cannot.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    columns: Columns | None = None
    prize_columns: Columns | None = None
    header: bool | None = None
    prize_header: bool | None = None
    costs: str | None = None
    directions: str | None = None
    skip_absent: bool | None = None
    negative_prizes: bool | None = None

    def __post_init__(self) -> None:
        self._settle_mark("delimiter", DELIMITERS)
        self._settle_mark("decimal", DECIMAL_MARKS)
        if self.costs is not None:
            one_of("puzzle.costs", self.costs, EDGE_COSTS)
        if self.directions is not None:
            one_of("puzzle.directions", self.directions, DIRECTIONS)
        if self.header is not None:
            flag("puzzle.header", self.header)
        if self.prize_header is not None:
            flag("puzzle.prize_header", self.prize_header)
        self._settle_switch("skip_absent")
        self._settle_switch("negative_prizes")
        self._settle_columns("columns", least=2 if self.costs else 3, most=3)
        self._settle_columns("prize_columns", least=2, most=2)
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise TabuacoError(f"unknown puzzle.encoding {self.encoding!r}") from None

    @property
    def keeps_directions(self) -> bool:
        return self.directions == "keep"

    def settings(self) -> dict[str, str]:
        """Return the settings that were given, as columns of the results."""
        return {
            f"puzzle_{name}": ", ".join(value) if isinstance(value, tuple) else str(value)
            for name, value in asdict(self).items()
            if value is not None
        }

    def _settle_mark(self, setting: str, marks: dict[str, str]) -> None:
        """Keep a mark by its name, though the user may have given the mark itself."""
        value = getattr(self, setting)
        if value is not None:
            name = next((name for name, mark in marks.items() if mark == value), value)
            object.__setattr__(self, setting, one_of(f"puzzle.{setting}", name, marks))

    def _settle_switch(self, setting: str) -> None:
        """Keep False as None, so that a default makes no column of the results."""
        value = getattr(self, setting)
        if value is not None and not flag(f"puzzle.{setting}", value):
            object.__setattr__(self, setting, None)

    def _settle_columns(self, setting: str, least: int, most: int) -> None:
        """Keep a list of different columns as a tuple of text."""
        value = getattr(self, setting)
        if value is None:
            return
        names = tuple(map(str, value)) if isinstance(value, list | tuple) else ()
        if len(set(names)) < len(names) or not least <= len(names) <= most:
            raise TabuacoError(f"puzzle.{setting} must list {most} different columns")
        object.__setattr__(self, setting, names)
