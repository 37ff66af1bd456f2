"""Reading OR-Library's Steiner files: `nodes edges`, the edges, a count, the terminals."""

from tabuaco.formats.dialect import Dialect
from tabuaco.formats.draft import Draft, EntryError, check_size
from tabuaco.formats.numbered import add_edge, node_at, whole
from tabuaco.formats.refusals import SEVERAL_INSTANCES
from tabuaco.formats.text import Text


def is_orlib(text: Text) -> bool:
    """Two counts and then an edge. A count of instances may come first."""
    widths = [len(words) for words in text.opening[:3]]
    counts = text.opening[: 2 if widths[:1] == [1] else 1]
    shaped = widths == [1, 2, 3] or (widths[:1] == [2] and widths[1:2] != [2])
    return shaped and all(word.isdigit() for words in counts for word in words)


def read_orlib(text: Text, dialect: Dialect) -> Draft:
    draft = Draft(str(text.path))
    rows = text.without_remarks().words()
    line, header = next(rows)
    terminal_count, listed = None, 0
    try:
        if len(header) == 1:
            if header != ["1"]:
                raise EntryError(SEVERAL_INSTANCES)
            line, header = next(rows)
        nodes, edges = (whole(word, "a count") for word in header)
        check_size(nodes, edges)
        draft.ids = range(1, nodes + 1)
        for line, words in rows:  # noqa: B007 (the handler reports the line)
            if len(draft.costs) < edges:
                add_edge(draft, words, dialect)
                continue
            if terminal_count is None:
                if len(words) == 2:
                    raise EntryError(SEVERAL_INSTANCES)
                if len(words) != 1:
                    raise EntryError(f"the count of terminals should follow the {edges:,} edges")
                terminal_count = whole(words[0], "the count of terminals")
                continue
            if listed == terminal_count and len(words) == 2 and next(rows, None):
                raise EntryError(SEVERAL_INSTANCES)
            for word in words:
                draft.add_target(node_at(word, nodes))
            listed += len(words)
        if terminal_count is None:
            raise EntryError(
                f"the file is cut off: it has {len(draft.costs):,} of the {edges:,} edges that its "
                "OR-Library header declares, and no terminals"
            )
        if listed != terminal_count:
            raise EntryError(
                f"the file is cut off or miscounted: it lists {listed:,} terminals, "
                f"not {terminal_count:,}"
            )
    except EntryError as error:
        raise text.error(line, error) from None
    return draft
