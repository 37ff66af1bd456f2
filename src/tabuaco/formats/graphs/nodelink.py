"""Resende's and Ljubic's files: `id x y prize` rows, then `id u v cost` rows."""

from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import SEVERAL_INSTANCES, EntryError, amount, quoted
from tabuaco.formats.text import Text


def fits(text: Text) -> bool:
    """Tell whether the first line is the word `node`."""
    return [" ".join(words).lower() for words in text.opening[:1]] == ["node"]


def read(text: Text) -> Draft:
    """Read the section of nodes, and then the section of links."""
    ids: list[str] = []
    node_by_id: dict[str, int] = {}
    draft = Draft(str(text.path), ids)
    section = ""
    with text.entries() as rows:
        for words in rows:
            if len(words) == 1 and words[0].lower() in ("node", "link", "ring"):
                section = words[0].lower()
                if section == "node" and draft.costs:
                    raise EntryError(SEVERAL_INSTANCES)
            elif section == "link":
                _add_link(draft, node_by_id, words)
            elif section == "node":
                _check_node_row(words)
                node = node_by_id.setdefault(words[0], len(ids))
                if node == len(ids):
                    ids.append(words[0])
                draft.add_prize(node, amount(words[3], "prize", text.dialect.negative_prizes))
            else:
                raise EntryError("rings are not supported")
        if not draft.costs:
            raise EntryError("the file is cut off: it has no links")
    if section == "link" and not text.utf8[-1:].isspace():
        line = text.utf8.count(b"\n") + 1
        draft.notices.append(f"line {line} has no line end; check that the file is not cut off")
    return draft


def _check_node_row(words: list[str]) -> None:
    """Refuse a row that is not `id x y prize`, with nothing but NA after it."""
    if len(words) < 4:
        raise EntryError("the prize is missing: a node row is id, x, y, prize")
    if any(word.lower() != "na" for word in words[4:]):
        raise EntryError("there are too many values: a node row is id, x, y, prize")


def _add_link(draft: Draft, node_by_id: dict[str, int], words: list[str]) -> None:
    """Add the edge of the row `id u v cost`."""
    if len(words) < 4:
        raise EntryError("the cost is missing or cut off: a link row is id, u, v, cost")
    for node_id in words[1:3]:
        if node_id not in node_by_id:
            raise EntryError(f"node id {quoted(node_id)} is out of range: no node row has it")
        draft.ends.append(node_by_id[node_id])
    draft.costs.append(amount(words[3], "cost"))
