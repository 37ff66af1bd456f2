"""LGL, which is not read, but would otherwise pass for an edge list with comments."""

import re

from tabuaco.formats.text import Text


def fits(text: Text) -> bool:
    """Recognise LGL, in which each line `# node` is followed by that node's neighbours."""
    if not re.match(r"# \S+\n", text.head):
        return False
    rows = [words for words in map(str.split, text.head.splitlines()) if words]
    neighbours = set()
    for words in rows:
        if words[0] != "#":
            neighbours.add(words[0])
        elif len(words) == 2 and words[1] in neighbours:
            return max(map(len, rows)) == 2
    return text.path.suffix == ".lgl"
