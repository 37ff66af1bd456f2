"""METIS, which is not read, but would otherwise pass for an edge list."""

import re

from tabuaco.formats.text import Text

_HEADER = re.compile(
    rb"(?:\s|%.*\n)*+(\d{1,9})[ \t]+(\d{1,9})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,4}))?)?[ \t]*\n"
)


def fits(text: Text) -> bool:
    """Recognise METIS.

    After `nodes edges [flags [weights]]`, line i lists node i's neighbours, and they list it.
    """
    header = _HEADER.match(text.utf8)
    if header is None:
        return False
    nodes = int(header[1])
    edges = int(header[2])
    has_size, has_weights, has_costs = (flag == "1" for flag in f"{int(header[3] or 0):03}")
    words_before_neighbours = has_size + has_weights * int(header[4] or 1)
    body = text.utf8[header.end() :].rstrip()
    if body.count(b"\n") - body.count(b"%") >= nodes:
        return False
    arcs = set()
    lines = (line for line in body.split(b"\n") if not line.startswith(b"%"))
    for node, line in enumerate(lines, 1):
        neighbours = line.split()[words_before_neighbours :: 1 + has_costs]
        if not all(word.isdigit() and len(word) < 10 for word in neighbours):
            return False
        arcs |= {(node, int(word)) for word in neighbours}
    return 0 < len(arcs) == 2 * edges and all((v, u) in arcs for u, v in arcs)
