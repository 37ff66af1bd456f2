"""What people call the columns of a table, and the attributes of a graph."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tabuaco.formats.draft import EntryError, quoted

_UNIT = re.compile(r"(?<=.)[(\[].*")
_UNNAMED = re.compile(r"|unnamed\d+|index")
_KEY = re.compile(
    r"(?i:(edge|link|arc|row|osm|object|[fgou]|su|uu)?(id|key|index|idx)s?)"
    r"|(?i:.*[\W_](id|key|index|idx)s?|(id|key)[\W_].*)|.*[a-z](Id|ID|Key)"
)
_CONFIDENCE = re.compile(
    "score|conf|prob|likel|similar|corr|strength|affinity|reliab|support|evidence|trust|rating"
)
_OPPOSITES = {"1": "2", "a": "b", "i": "j", "from": "to", "source": "target", "src": "dst"}
_OPPOSITES |= {"start": "end", "init": "term", "origin": "destination"}


@dataclass(frozen=True)
class TableKind:
    name: str
    prefix: str  # of the settings `columns` and `header`
    synonyms: dict[str, list[str]]  # by role; the last role is the amount

    @property
    def roles(self) -> list[str]:
        return list(self.synonyms)

    @property
    def amount(self) -> str:
        return self.roles[-1]

    @property
    def id_count(self) -> int:
        return len(self.synonyms) - 1

    def knows(self, header: str) -> bool:
        return any(plain(header) in words for words in self.synonyms.values())

    @property
    def unknown(self) -> str:
        return f"this is not {self.name} ({', '.join(self.roles)}) or another known format"

    @property
    def advice(self) -> str:
        return (
            f"set {self.prefix}columns=[{','.join(self.roles)}] to the columns' headers or numbers"
        )


def _node_words(words: str) -> list[str]:
    forms = ("{}", "{}id", "{}node", "node{}", "{}nodeid", "{}vertex", "{}name")
    return [form.format(word) for word in words.split() for form in forms]


EDGE_TABLE = TableKind(
    "an edge table",
    "puzzle.",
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
    "puzzle.prize_",
    {
        "node": _node_words("node vertex terminal id name v"),
        "prize": ["prize", "prizes", "value", "profit", "reward", "revenue", "weight", "penalty"],
    },
)


def plain(header: object) -> str:
    """A header without case, punctuation or a unit in brackets: "Cost (EUR)" gives "cost"."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", str(header))).casefold()


def is_unnamed(header: str) -> bool:
    """As the column of a data frame's index is."""
    return bool(_UNNAMED.fullmatch(plain(header)))


def is_key(header: str) -> bool:
    """Such a column tells rows apart, and measures nothing."""
    return is_unnamed(header) or bool(_KEY.fullmatch(header))


def recognise(headers: Sequence[object], kind: TableKind) -> list[int | None]:
    """The column of each role, if any."""
    return [column_of(role, headers, kind) for role in kind.roles]


def column_of(role: str, headers: Sequence[object], kind: TableKind) -> int | None:
    """A role's own name wins over its synonyms."""
    names = [plain(header) for header in headers]
    found = [i for i, name in enumerate(names) if name == role]
    found = found or [i for i, name in enumerate(names) if name in kind.synonyms[role]]
    return only_one(found, headers, role, kind)


def only_one(found: list[int], headers: Sequence[object], role: str, kind: TableKind) -> int | None:
    if len(found) > 1:
        rivals = " and ".join(quoted(headers[i]) for i in found)
        raise EntryError(f"the columns {rivals} could each be the {role}; {kind.advice}")
    return found[0] if found else None


def twin_columns(headers: Sequence[str]) -> list[int] | None:
    """The two ends of an edge, if the table opens with a pair such as protein1 and protein2."""
    for place in range(len(headers) - 1):
        one, other = plain(headers[place]), plain(headers[place + 1])
        for first, second in _OPPOSITES.items():
            if (one.startswith(first) and other == second + one.removeprefix(first)) or (
                one.endswith(first) and other == one.removesuffix(first) + second
            ):
                return [place, place + 1]
        if not is_key(headers[place]):
            break
    return None


def cost_notices(header: str, costs: Sequence[float], chosen: bool) -> list[str]:
    """Say which column is the cost where the user may not expect it."""
    if plain(header) in EDGE_TABLE.synonyms["cost"]:
        return []
    notice = f"took {quoted(header)} as the cost"
    like_chances = max(costs, default=0) <= 1 and any(0 < cost < 1 for cost in costs)
    if _CONFIDENCE.search(plain(header)) or (like_chances and not chosen):
        return [
            f"{notice}, but it looks like a confidence, for which high means strong, whereas a "
            "high cost is avoided; if it is one, convert it first, such as to 1 - confidence"
        ]
    return [] if chosen else [notice]
