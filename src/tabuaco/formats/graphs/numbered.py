"""Entries of the formats that number their nodes from 1: STP, OR-Library and DIMACS."""

from tabuaco.errors import counted
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import COSTS_ADVICE, EntryError, amount, check_size, quoted

_SHORT_NUMBER = 20  # A word of fewer digits needs no check of its size, which saves much time.


def whole(word: str, what: str) -> int:
    """Read a whole number of 0 or more."""
    if not (word.isascii() and word.isdigit() and len(word) < 100):
        raise EntryError(f"{what} must be a whole number of 0 or more, not {quoted(word)}")
    return int(word)


def set_counts(draft: Draft, words: list[str]) -> int:
    """Take the line `nodes edges`, and return the number of edges."""
    nodes, edges = (whole(word, "a count") for word in words)
    check_size(nodes, edges)
    draft.ids = range(1, nodes + 1)
    return edges


def check_count(what: str, listed: int, declared: int) -> None:
    """Refuse a file that lists more or fewer entries than it declares."""
    if listed != declared:
        raise EntryError(
            f"the file is cut off or miscounted: it lists {counted(listed, what)}, not {declared:,}"
        )


def node_at(word: str, node_count: int) -> int:
    """Read a node's id, from 1, and return its number, from 0."""
    is_plain = word.isdecimal() and len(word) < _SHORT_NUMBER
    number = int(word) if is_plain else whole(word, "a node id")
    if not 1 <= number <= node_count:
        raise EntryError(f"node id {number} is out of range: the ids run from 1 to {node_count}")
    return number - 1


def add_edge(draft: Draft, words: list[str], dialect: Dialect) -> None:
    """Add the edge `u v cost`."""
    if len(words) != 3:
        words = _with_stand_in_cost(words, dialect)
    u, v, cost = words
    node_count = len(draft.ids)
    draft.ends.append(node_at(u, node_count))
    draft.ends.append(node_at(v, node_count))
    if cost.isdecimal() and len(cost) < _SHORT_NUMBER:
        draft.costs.append(float(cost))
    else:
        draft.costs.append(amount(cost, "cost"))


def _with_stand_in_cost(words: list[str], dialect: Dialect) -> list[str]:
    """Complete the edge `u v`, if the user has said what an edge costs. Refuse anything else."""
    if len(words) < 2:
        raise EntryError("a node is missing: an edge has two nodes and a cost")
    if len(words) > 2:
        raise EntryError("there are too many values: an edge has two nodes and a cost")
    if not dialect.costs:
        raise EntryError(f"the cost is missing or cut off; {COSTS_ADVICE}")
    return [*words, "1"]
