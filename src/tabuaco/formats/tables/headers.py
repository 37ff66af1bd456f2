"""What people call the columns of a table, and the attributes of a graph."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import product

from tabuaco.formats.tables.amounts import is_number
from tabuaco.formats.tables.rows import Cells

# These patterns are for names that `plain` has stripped.
DIRECTED_FLAG = re.compile(r"(is|edge)?(directed|direction|directional|directionality|dir|oneway)")
UNDIRECTED_FLAG = re.compile(r"(is)?(undirected|bidirectional|bidirected|twoway)")
REVERSE_COST = re.compile(r"(reverse|rev|r)cost|cost(reverse|rev)")
CONFIDENCE = re.compile(
    "score|conf|prob|likel|similar|corr|strength|affinity|reliab|support|evidence|trust|rating"
)
COST_LIKE = re.compile(
    r".*(cost|weight|length|distance|price|traveltime|duration).*"
    r"|dist|time|km|miles|met(re|er)s|minutes|hours|seconds"
)
PRIZE_LIKE = re.compile(r".*prize.*")
MEASURE = re.compile(r"[xyz]|lat(itude)?|lon(g|gitude)?|.*score|value|capacity|count|year")
NODE_WORD = re.compile(
    r".*(node|vertex|vertices|terminal|gene|protein|seed|symbol|target|name|label)s?(id)?|ids?"
    r"|(hgnc|uniprot|entrez|ensembl|accession).*"
)
# A column of this name matters to the tree, so a notice says that it was left out.
NODE_CONDITION = re.compile(r"(is)?(terminal|required|mandatory|root)|(node)?cost")
_UNNAMED = re.compile(r"|unnamed\d+|index")

# These patterns are for names as they are written.
_UNIT = re.compile(r"(?<=.)[(\[].*")
_KEY = re.compile(
    r"(?i:(edge|link|arc|row|osm|object|[fgou]|su|uu)?(id|key|index|idx)s?)"
    r"|(?i:.*[\W_](id|key|index|idx)s?|(id|key)[\W_].*)|.*[a-z](Id|ID|Key)"
)

# Two names that differ only in one of these pairs are twins, such as bus0 and bus1.
_TWIN_AFFIXES = (
    ("0", "1"),
    ("1", "2"),
    ("a", "b"),
    ("i", "j"),
    ("u", "v"),
    ("from", "to"),
    ("source", "target"),
    ("src", "dst"),
    ("start", "end"),
    ("init", "term"),
    ("origin", "destination"),
)


@dataclass(frozen=True)
class TableKind:
    """The roles that a table's columns play: first the ids of nodes, and last the amount."""

    name: str
    prefix: str  # The settings `columns` and `header` start with this.
    synonyms: dict[str, list[str]]  # Each role has its list.
    is_frame: bool = False  # A DataFrame has no settings, so its advice differs.

    @property
    def roles(self) -> list[str]:
        return list(self.synonyms)

    @property
    def amount(self) -> str:
        return self.roles[-1]

    @property
    def id_count(self) -> int:
        return len(self.synonyms) - 1

    @property
    def lists_edges(self) -> bool:
        return self.id_count == 2

    def knows(self, name: str) -> bool:
        """Tell whether a name is a synonym of any role."""
        return any(plain(name) in words for words in self.synonyms.values())

    def called(self, role: str, header: Cells) -> list[int]:
        """Find the columns that bear the role's name or a synonym."""
        return [column for column, name in enumerate(header) if plain(name) in self.synonyms[role]]

    def best_called(self, role: str, header: Cells) -> list[int]:
        """Find the columns that bear the role's own name or, failing that, a synonym."""
        found = self.called(role, header)
        return [column for column in found if plain(header[column]) == role] or found

    def is_header(self, cells: Cells) -> bool:
        """Tell whether a row names every role."""
        return all(self.called(role, cells) for role in self.roles)

    def is_row(self, cells: Cells) -> bool:
        """Tell whether a row has a cell for each role, and holds a number or is a header."""
        if len(cells) < len(self.roles):
            return False
        return any(map(is_number, cells)) or self.is_header(cells)

    def named_ids(self, header: Cells) -> list[tuple[int, ...]]:
        """List each way in which the header names the nodes, by synonyms or else as twins."""
        found = list(product(*(self.called(role, header) for role in self.roles[:-1])))
        if found or not self.lists_edges:
            return found
        return [(i, i + 1) for i in range(len(header) - 1) if are_twins(header[i], header[i + 1])]

    @property
    def unknown(self) -> str:
        """Word the refusal of a file that is no such table."""
        return f"this is not {self.name} ({', '.join(self.roles)}) or another known format"

    @property
    def advice(self) -> str:
        """Say how the user can choose the columns."""
        if self.is_frame:
            return f"name the columns {', '.join(self.roles)}"
        roles = ",".join(self.roles).upper()
        return f"set puzzle.{self.prefix}columns ({self.flag} {roles}) to headers or numbers"

    @property
    def flag(self) -> str:
        """Name the command line's flag that chooses the columns."""
        return f"--{self.prefix}columns".replace("_", "-")


def _node_words(words: str) -> list[str]:
    """Expand each word into its usual compounds: "from" also gives "fromid" and "nodefrom"."""
    forms = ("{}", "{}id", "{}node", "node{}", "{}nodeid", "{}vertex", "{}name")
    return [form.format(word) for word in words.split() for form in forms]


EDGE_TABLE = TableKind(
    name="an edge table",
    prefix="",
    synonyms={
        "source": _node_words("source from src u start tail origin node1 n1 v1 nodea vertex1"),
        "target": _node_words(
            "target to dst dest destination v end head node2 n2 v2 nodeb vertex2"
        ),
        "cost": ["cost", "costs", "weight", "length", "distance", "dist", "len", "w", "edgecost"],
    },
)
PRIZE_TABLE = TableKind(
    name="a prize table",
    prefix="prize_",
    synonyms={
        "node": _node_words("node vertex terminal id name v"),
        "prize": ["prize", "prizes", "value", "profit", "reward", "revenue", "weight", "penalty"],
    },
)


def plain(name: object) -> str:
    """Strip a name of case, punctuation and a unit in brackets: "Cost (EUR)" gives "cost"."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", str(name))).casefold()


def is_unnamed(name: str) -> bool:
    """Tell whether a name is blank, or is what pandas calls an index."""
    if any(unicodedata.category(character) == "Sc" for character in name):
        return False  # A currency's sign alone names a column of amounts.
    return bool(_UNNAMED.fullmatch(plain(name)))


def is_key(name: str) -> bool:
    """Tell whether a name, such as edge_id, is that of a column that only tells rows apart."""
    return is_unnamed(name) or bool(_KEY.fullmatch(name))


def tells_direction(name: str) -> bool:
    """Tell whether a column of this name can mark an edge as directed."""
    patterns = (DIRECTED_FLAG, UNDIRECTED_FLAG, REVERSE_COST)
    return any(words.fullmatch(plain(name)) for words in patterns)


def are_twins(one: str, other: str) -> bool:
    """Tell whether two names form a pair, as bus0 and bus1 or from_town and to_town do."""
    one = plain(one)
    other = plain(other)
    for first, second in _TWIN_AFFIXES:
        if one.startswith(first) and other == second + one.removeprefix(first):
            return True
        if one.endswith(first) and other == one.removesuffix(first) + second:
            return True
    return False


def only_counts(header: Cells) -> bool:
    """Tell whether the names, such as V1, V2, V3 or A, B, C, say no more than the places do."""
    names = [plain(name) for name in header if not is_unnamed(name)]
    stems = {name.rstrip("0123456789") for name in names}
    if stems <= {""}:
        return True
    in_series = len(stems) == 1 or "abcdefghij".startswith("".join(names))
    return len(names) > 2 and in_series
