"""Entries of the formats that number their nodes from 1: STP, OR-Library and DIMACS."""

from tabuaco.formats.dialect import Dialect
from tabuaco.formats.draft import UNIT_ADVICE, Draft, EntryError, amount, quoted


def whole(word: str, what: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 100):
        raise EntryError(f"{what} must be a whole number of 0 or more, not {quoted(word)}")
    return int(word)


def node_at(word: str, node_count: int) -> int:
    number = int(word) if word.isdecimal() and len(word) < 20 else whole(word, "a node id")
    if not 1 <= number <= node_count:
        raise EntryError(f"node id {number} is out of range: the ids run from 1 to {node_count}")
    return number - 1


def add_edge(draft: Draft, words: list[str], dialect: Dialect) -> None:
    """Add the edge `u v cost`."""
    if len(words) != 3:
        if len(words) != 2:
            fault = "a node is missing" if len(words) < 2 else "there are too many values"
            raise EntryError(f"{fault}: an edge has two nodes and a cost")
        if not dialect.costs:
            raise EntryError(f"the cost is missing or cut off; {UNIT_ADVICE}")
        words = [*words, "1"]
    (u, v, cost), node_count = words, len(draft.ids)
    draft.ends.append(node_at(u, node_count))
    draft.ends.append(node_at(v, node_count))
    draft.costs.append(float(cost) if cost.isdecimal() and len(cost) < 20 else amount(cost, "cost"))
