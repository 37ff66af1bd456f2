"""Pajek's networks.

networkx's reader takes one section of edges, and misplaces what follows missing coordinates.
"""

import re
from itertools import dropwhile

from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import SEVERAL_INSTANCES, EntryError, check_size, quoted
from tabuaco.formats.graphs.attributes import AttributedGraph, merged
from tabuaco.formats.graphs.numbered import whole
from tabuaco.formats.tables.amounts import is_number
from tabuaco.formats.text import Text

SIGN = r"(?i)(\s|%.*\n)*+\*(network|vertices)\b"
_WORD = re.compile(r""""((?:\\"|[^"])*)"|'([^']*)'(?!\S)|(\S+)""")
_TIME_SPAN = re.compile(r"\[[-\d,*]+\]")
_LINE_WIDTH = "w"  # This is one of an edge's options for drawing, and no weight.


def read(text: Text) -> Draft:
    """Read a network, whose nodes go by their labels."""
    count, rows = _sections(text)
    graph = AttributedGraph()
    labels = _add_vertices(graph, rows["vertices"], count)
    graph.check_nodes(count)
    for section in ("edges", "arcs"):
        for words in rows[section]:
            if len(words) < 2:
                raise EntryError("the file is cut off: an edge lacks a node")
            u, v, *options = words
            starts_with_weight = options and (len(options) % 2 or is_number(options[0]))
            if starts_with_weight:
                options.insert(0, "weight")
            attributes = _pairs(options)
            attributes.pop(_LINE_WIDTH, None)
            graph.add_edge(labels.get(u, u), labels.get(v, v), attributes, section == "arcs")
    graph.check_nodes(count)
    return graph.draft(text)


def _add_vertices(graph: AttributedGraph, rows: list[list[str]], count: int) -> dict[str, str]:
    """Add all `count` vertices, though some may have no row. Return their labels by number."""
    vertices = {words[0]: words[1:] for words in rows}
    if len(vertices) < len(rows):
        raise EntryError("two vertex lines have the same number")
    numbers = [str(number) for number in range(1, count + 1)]
    if not vertices.keys() <= {*numbers}:  # networkx writes any ids that the nodes have.
        if len(vertices) != count:
            raise EntryError(f"a node id is out of range: the ids run from 1 to {count}")
        numbers = list(vertices)
    labels = {}
    for number in numbers:
        label, *rest = vertices.get(number) or [number]
        labels[number] = label
        # After the coordinates there may be a shape, and then come pairs of a name and a value.
        options = [word for word in dropwhile(is_number, rest) if not _TIME_SPAN.fullmatch(word)]
        if len(options) % 2:
            del options[0]
        graph.add_node(label, _pairs(options) | {"id": number})
    return labels


def _sections(text: Text) -> tuple[int, dict[str, list[list[str]]]]:
    """Return the number of vertices, and the words of the rows of each section."""
    rows: dict[str, list[list[str]]] = {"vertices": [], "edges": [], "arcs": []}
    count = None
    section = ""
    for line in map(str.strip, text.lines()):
        if not line or line.startswith("%"):
            continue
        words = _words(line)
        if line.startswith("*"):
            section = re.split(r"\W", line[1:].lower())[0]
            if section == "vertices":
                if count is not None:
                    raise EntryError(SEVERAL_INSTANCES)
                count = whole("".join(words[1:2]), "the number of vertices")
                check_size(count)
        elif section in ("edgeslist", "arcslist"):
            rows[section.removesuffix("list")] += ([words[0], other] for other in words[1:])
        elif section in rows:
            rows[section].append(words)
        else:
            raise EntryError(f"Pajek's section {quoted(f'*{section}')} is not read")
    if count is None:
        raise EntryError("the file is cut off: it has no *Vertices line")
    return count, rows


def _words(line: str) -> list[str]:
    """Split a line at the blanks that are outside quotes."""
    if '"' not in line and "'" not in line:
        return line.split()
    words = _WORD.findall(line)
    if any(bare.startswith('"') for *_, bare in words):
        raise EntryError(f"a quote is not closed in {quoted(line)}")
    return ["".join(parts).replace('\\"', '"') for parts in words]


def _pairs(words: list[str]) -> dict[str, str]:
    """Read words that are by turns a name and its value."""
    return merged(zip(words[::2], words[1::2], strict=False))
