"""Reading OR-Library's Steiner files: `nodes edges`, the edges, a count, the terminals."""

from tabuaco.formats.draft import Draft, EntryError, check_size
from tabuaco.formats.numbered import add_edge, node_at, whole
from tabuaco.formats.text import Text


def is_orlib(opening: list[list[str]]) -> bool:
    return len(opening[0]) == 2 and all(word.isdigit() for word in opening[0])


def read_orlib(text: Text) -> Draft:
    draft = Draft(str(text.path))
    rows = text.words()
    line, header = next(rows)
    terminal_count, listed = None, 0
    try:
        nodes, edges = (whole(word, "a count") for word in header)
        check_size(nodes, edges)
        draft.ids = range(1, nodes + 1)
        for line, words in rows:  # noqa: B007 (the handler reports the line)
            if len(draft.costs) < edges:
                add_edge(draft, words)
                continue
            if terminal_count is None:
                if len(words) != 1:
                    raise EntryError(f"the count of terminals should follow the {edges:,} edges")
                terminal_count = whole(words[0], "the count of terminals")
                continue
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
