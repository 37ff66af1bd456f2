"""Formats that are recognised only to be refused by their name."""

import re

from tabuaco.errors import TabuacoError
from tabuaco.formats.text import Text

SEVERAL_INSTANCES = "the file holds several instances; give each a file of its own"
_BY_OPENING = {
    "Graphviz DOT": r"\s*(strict\s+)?(di)?graph\s*(\"[^\"\n]*\"|\w+)?\s*\{",
    "XGMML": r"(?s)\s*<.*?<graph\b[^>]*XGMML",
    "TSPLIB": r"(?s)(?=.*^DIMENSION\s*:)(?=.*^(EDGE_WEIGHT_TYPE|TYPE)\s*:)",
    "LEDA": r"(\s|#.*\n)*+LEDA\.GRAPH",
    "UCINET DL": r"(?i)\s*dl[\s,]+n\s*=",
    "GDF": r"(?i)\s*nodedef>",
    "Tulip": r"\s*\(tlp\b",
    "graph6": r">>(di)?(graph|sparse)6<<",
    "DIMACS flow": r"(\s|c\b.*\n)*+p\s+(max|min|asn)\s+\d+\s+\d+",
}
_METIS_HEADER = re.compile(
    rb"(?:\s|%.*\n)*+(\d{1,9})[ \t]+(\d{1,9})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,4}))?)?[ \t]*\n"
)


def refuse_known_strangers(text: Text) -> None:
    names = (name for name, sign in _BY_OPENING.items() if re.match(sign, text.head, re.MULTILINE))
    if name := next(names, "METIS" if _is_metis(text) else None):
        raise TabuacoError(
            f"{text.path} is in the {name} format, which is not read; convert it to an edge table, "
            "STP or GraphML"
        )


def _is_metis(text: Text) -> bool:
    """After `nodes edges [flags [weights]]`, line i lists node i's neighbours, and they list it."""
    header = _METIS_HEADER.match(text.utf8)
    if header is None:
        return False
    nodes, edges = int(header[1]), int(header[2])
    has_size, has_weights, has_costs = (flag == "1" for flag in f"{int(header[3] or 0):03}")
    leading = has_size + has_weights * int(header[4] or 1)
    body = text.utf8[header.end() :].rstrip()
    if body.count(b"\n") - body.count(b"%") >= nodes:
        return False
    arcs = set()
    for node, line in enumerate((line for line in body.split(b"\n") if line[:1] != b"%"), 1):
        neighbours = line.split()[leading :: 1 + has_costs]
        if not all(word.isdigit() and len(word) < 10 for word in neighbours):
            return False
        arcs |= {(node, int(word)) for word in neighbours}
    return 0 < len(arcs) == 2 * edges and all((v, u) in arcs for u, v in arcs)
