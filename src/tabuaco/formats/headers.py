"""What people call the columns of an edge table and of a prize table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tabuaco.formats.draft import EntryError

_UNIT = re.compile(r"(?<=.)[(\[].*")


@dataclass(frozen=True)
class TableKind:
    name: str
    setting: str  # names the columns by hand
    synonyms: dict[str, list[str]]  # by role; the last role is the amount

    @property
    def roles(self) -> list[str]:
        return list(self.synonyms)

    @property
    def advice(self) -> str:
        return f"set {self.setting}=[{','.join(self.roles)}] to the columns' headers or numbers"


def _node_words(words: str) -> list[str]:
    forms = ("{}", "{}id", "{}node", "node{}", "{}nodeid", "{}vertex", "{}name")
    return [form.format(word) for word in words.split() for form in forms]


EDGE_TABLE = TableKind(
    "an edge table",
    "puzzle.columns",
    {
        "source": _node_words("source from src u start tail origin node1 n1 v1 nodea vertex1"),
        "target": _node_words(
            "target to dst dest destination v end head node2 n2 v2 nodeb vertex2"
        ),
        "cost": ["cost", "costs", "weight", "length", "distance", "dist", "len", "w", "edgecost"],
    },
)
PRIZE_TABLE = TableKind(
    "a prize table",
    "puzzle.prize_columns",
    {
        "node": _node_words("node vertex terminal id name v"),
        "prize": ["prize", "prizes", "value", "profit", "reward", "revenue", "weight", "penalty"],
    },
)


def plain(header: object) -> str:
    """A header without case, punctuation or a unit in brackets: "Cost (EUR)" gives "cost"."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", str(header))).casefold()


def recognise(headers: Sequence[object], kind: TableKind) -> list[int | None]:
    """The column of each role, if any. A role's own name wins over its synonyms."""
    names = [plain(header) for header in headers]
    columns: list[int | None] = []
    for role, synonyms in kind.synonyms.items():
        found = [i for i, name in enumerate(names) if name == role]
        found = found or [i for i, name in enumerate(names) if name in synonyms]
        if len(found) > 1:
            rivals = " and ".join(repr(str(headers[i])) for i in found)
            raise EntryError(f"the columns {rivals} could each be the {role}; {kind.advice}")
        columns.append(found[0] if found else None)
    return columns
