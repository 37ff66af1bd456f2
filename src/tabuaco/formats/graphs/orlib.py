"""OR-Library's Steiner files: `nodes edges`, the edges, a count, the terminals."""

from collections.abc import Iterator
from itertools import islice

from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import SEVERAL_INSTANCES, EntryError
from tabuaco.formats.graphs.numbered import add_edge, check_count, node_at, set_counts, whole
from tabuaco.formats.text import Text


def fits(text: Text) -> bool:
    """Recognise two counts and then an edge. A count of instances may come first."""
    widths = [len(words) for words in text.opening[:3]]
    if widths == [1, 2, 3]:
        counts = [*text.opening[0], *text.opening[1]]
    elif widths[:1] == [2] and widths[1:2] != [2]:
        counts = text.opening[0]
    else:
        return False
    return all(map(str.isdigit, counts))


def read(text: Text) -> Draft:
    """Read a file that holds one instance."""
    draft = Draft(str(text.path))
    with text.without_remarks().entries() as rows:
        counts = next(rows)
        if len(counts) == 1:
            if counts != ["1"]:
                raise EntryError(SEVERAL_INSTANCES)
            counts = next(rows)
        edges = set_counts(draft, counts)
        for words in islice(rows, edges):
            add_edge(draft, words, text.dialect)
        words = next(rows, [])
        if not words:
            raise EntryError(
                f"the file is cut off: it has {len(draft.costs):,} of the {edges:,} edges that its "
                "OR-Library header declares, and no terminals"
            )
        if len(words) == 2:
            raise EntryError(SEVERAL_INSTANCES)
        if len(words) > 2:
            raise EntryError(f"the count of terminals should follow the {edges:,} edges")
        _add_terminals(draft, rows, whole(words[0], "the count of terminals"))
    return draft


def _add_terminals(draft: Draft, rows: Iterator[list[str]], declared: int) -> None:
    """Add the terminals in the remaining rows. Two more numbers would start another instance."""
    listed = 0
    for words in rows:
        if listed == declared and len(words) == 2 and next(rows, None):
            raise EntryError(SEVERAL_INSTANCES)
        for word in words:
            draft.add_terminal(node_at(word, len(draft.ids)))
        listed += len(words)
    check_count("terminal", listed, declared)
