"""The STP format of SteinLib, DIMACS and PACE."""

import re

from tabuaco.formats.draft import BOTH, FORWARD, Draft
from tabuaco.formats.entries import (
    SEVERAL_INSTANCES,
    EntryError,
    amount,
    check_size,
    directed,
    quoted,
)
from tabuaco.formats.graphs.numbered import add_edge, check_count, node_at, whole
from tabuaco.formats.text import Text

_SAYS_MWCS = re.compile(r"(?im)^[ \t]*problem.*(weight connected|\bR?MWCSP?\b)")
_FREE_EDGE = re.compile(r"(?im)^[ \t]*E[ \t]+\d+[ \t]+\d+([ \t]+[0.]+)?[ \t]*$")
_WEIGHTED_NODE = re.compile(rb"(?im)^[ \t]*TR?[ \t]+\d+[ \t]+[^\s#]")
_SAYS_NODE_COSTS = re.compile(r"(?im)^[ \t]*problem.*with node costs")
# A keyword or a section of one of these names belongs to a problem that is not solved here.
_OTHER_PROBLEMS = {
    "budget": "a budget problem",
    "profitablevertices": "a budget problem",
    "hoplimit": "a problem with a hop limit, and perhaps a budget",
    "hopconstraint": "a problem with a hop limit",
    "maximumdegrees": "a problem with limits on the nodes' degrees",
    "obstacles": "a geometric problem with obstacles",
}
_NOTE = re.compile(r"(opt|best|known|solution|objective|upper|lower|bound|name|remark|comment).*")
_COUNTS = {"nodes", "edges", "arcs"}
_HARMLESS_SECTIONS = ("comment", "comments", "coordinates", "tree decomposition")


def fits(text: Text) -> bool:
    """Recognise STP by its first line, or by an early section."""
    lines = [" ".join(words).partition("#")[0].strip().lower() for words in text.opening]
    if lines and lines[0].startswith(("33d32945", "stp file")):
        return True
    return "section graph" in lines or "section comment" in lines


def read(text: Text) -> Draft:
    """Read an STP file, line by line."""
    reader = _StpReader(text)
    with text.without_remarks().entries() as rows:
        for words in rows:
            reader.take(words)
        reader.finish()
    return reader.draft


def _is_mwcs(text: Text) -> bool:
    """Recognise a maximum-weight connected subgraph problem: by name, or by what has weights."""
    if _SAYS_MWCS.search(text.head):
        return True
    return bool(_FREE_EDGE.search(text.head) and _WEIGHTED_NODE.search(text.utf8))


def _with_zero_cost(edge: list[str]) -> list[str]:
    """Give an edge of an MWCS problem the cost of 0, and refuse any other."""
    if len(edge) < 2:
        return edge
    if len(edge) > 3 or any(amount(weight, "cost", signed=True) for weight in edge[2:]):
        raise EntryError("weights on the edges of an MWCS problem are not supported")
    return [*edge[:2], "0"]


class _StpReader:
    """The state between one line of a file and the next."""

    def __init__(self, text: Text) -> None:
        self.draft = Draft(str(text.path))
        self.dialect = text.dialect
        self.is_mwcs = _is_mwcs(text)
        declares_node_costs = self.is_mwcs or bool(_SAYS_NODE_COSTS.search(text.head))
        self.signed = declares_node_costs or self.dialect.negative_prizes
        self.section: str | None = None
        self.closed: set[str] = set()
        self.declared_counts: dict[str, int] = {}
        self.terminal_lines = 0
        self.reverse_arcs = 0  # These share their lines with other arcs.
        self.node_weights: list[float] = []

    def take(self, words: list[str]) -> None:
        """Read one line. Edges come first, since nearly all lines are edges."""
        keyword = words[0].lower()
        values = words[1:]
        if keyword == "e" and self.section == "graph" and self.draft.ids:
            if self.is_mwcs:
                values = _with_zero_cost(values)
            add_edge(self.draft, values, self.dialect)
            self.draft.ways.append(BOTH)
            return
        subject = "".join(values).lower() if keyword == "section" else keyword
        if subject in _OTHER_PROBLEMS:
            raise EntryError(f"this is {_OTHER_PROBLEMS[subject]}, which is not supported")
        if keyword == "section":
            self._open(" ".join(values).lower())
        elif keyword == "end":
            self._close()
        elif self.section in ("graph", "terminals") and _NOTE.fullmatch(keyword):
            self.draft.notices.append(f"ignored the note {quoted(' '.join(words))}")
        elif self.section == "graph":
            self._take_graph_line(keyword, values)
        elif self.section == "terminals":
            self._take_terminal_line(keyword, values)
        elif self.section == "nodeweights":
            if keyword != "nw" or len(values) != 1:
                raise EntryError("section NodeWeights has a line `NW weight` for each node in turn")
            self.node_weights.append(amount(values[0], "node weight"))
        elif self.section is None and keyword == "eof":
            self.closed.add("file")
        elif self.section is None and keyword in ("e", "a", "t", "tp", "tr", "root", "rootp"):
            raise EntryError(f"this {words[0]} line stands outside any section")

    def finish(self) -> None:
        """Refuse a file that is cut off, and add the costs of the nodes."""
        if self.section is not None:
            raise EntryError(f"the file is cut off: section {quoted(self.section)} has no END")
        if "graph" not in self.closed:
            raise EntryError("the file is cut off: it has no Graph section")
        if self.closed.isdisjoint({"terminals", "file"}):
            raise EntryError("the file is cut off: it has no Terminals section")
        if any(self.node_weights):
            self._add_node_costs()

    def _add_node_costs(self) -> None:
        """Turn the section NodeWeights into negative prizes."""
        check_count("node weight", len(self.node_weights), len(self.draft.ids))
        for node, weight in enumerate(self.node_weights):
            if not weight:
                continue
            if self.draft.values.get(node):
                raise EntryError(
                    f"node {node + 1} has both a prize and a weight in NodeWeights; give it the "
                    "difference as its prize, and pass --negative-prizes"
                )
            self.draft.values[node] = -weight

    def _open(self, section: str) -> None:
        """Start a section, and give notice if it is an unknown one."""
        if self.section is not None:
            raise EntryError(f"section {quoted(self.section)} has no END")
        if section in ("graph", "terminals", "nodeweights"):
            if section in self.closed:
                raise EntryError(f"this is a second {section} section, so {SEVERAL_INSTANCES}")
        elif section not in _HARMLESS_SECTIONS:
            self.draft.notices.append(f"ignored section {quoted(section)}")
        self.section = section

    def _close(self) -> None:
        """End a section, and check that it lists as many entries as it declares."""
        if self.section == "graph":
            declared_edges = self._declared_edges()
            if declared_edges is not None:
                check_count("edge", len(self.draft.costs) - self.reverse_arcs, declared_edges)
        elif self.section == "terminals":
            declared = self.declared_counts.get("terminals", self.terminal_lines)
            counts_roots_too = declared == self.terminal_lines + len(self.draft.roots)
            if not counts_roots_too:
                check_count("terminal", self.terminal_lines, declared)
        self.closed.add(self.section or "")
        self.section = None

    def _take_graph_line(self, keyword: str, values: list[str]) -> None:
        """Read a line of the section Graph that is no ordinary edge."""
        if keyword in ("a", "aa", "arcs") and not self.dialect.directions:
            raise directed(f"this is an {keyword.title()} line")
        if keyword in ("a", "aa"):
            self._take_arc(values)
        elif keyword == "root":  # Budget problems name the root here, ahead of their budget.
            self._take_terminal_line(keyword, values)
        elif keyword == "e":
            raise EntryError("an edge comes before the Nodes line that counts the nodes")
        elif keyword in _COUNTS.difference(self.declared_counts) and len(values) == 1:
            self.declared_counts[keyword] = whole(values[0], f"the number of {keyword}")
            nodes = self.declared_counts.get("nodes", 0)
            check_size(nodes, self._declared_edges() or 0)
            self.draft.ids = range(1, nodes + 1)
        else:
            raise EntryError(f"unexpected {quoted(keyword)} line in the Graph section")

    def _take_arc(self, values: list[str]) -> None:
        """Read `u v cost`. In SCIP-Jack's files, a second cost is that of the opposite arc."""
        arcs = [values]
        if len(values) == 4:
            u, v, cost, reverse_cost = values
            arcs = [[u, v, cost], [v, u, reverse_cost]]
            self.reverse_arcs += 1
        for arc in arcs:
            self.take(["e", *arc])
            self.draft.ways[-1] = FORWARD

    def _declared_edges(self) -> int | None:
        """Add up the lines Edges and Arcs. Return None if the file has neither."""
        names = self.declared_counts.keys() & {"edges", "arcs"}
        return sum(self.declared_counts[name] for name in names) if names else None

    def _take_terminal_line(self, keyword: str, values: list[str]) -> None:
        """Read a line of the section Terminals."""
        node_count = len(self.draft.ids)
        match keyword, values:
            case "terminals", [count]:
                self.declared_counts[keyword] = whole(count, "the number of terminals")
            case "root" | "rootp" | "tr", [node]:
                self.draft.roots.append(node_at(node, node_count))
            case "tr", [node, weight]:  # SCIP-Jack writes the roots of an MWCS problem so.
                root = node_at(node, node_count)
                self.draft.roots.append(root)
                self.draft.add_prize(root, amount(weight, "prize", self.signed))
            case "t", [node]:
                self.draft.add_terminal(node_at(node, node_count))
                self.terminal_lines += 1
            case "tp" | "t", [node, prize] if keyword == "tp" or self.is_mwcs:
                self.draft.add_prize(node_at(node, node_count), amount(prize, "prize", self.signed))
                self.terminal_lines += 1
            case "tp", [_]:
                raise EntryError("the prize is missing")
            case "t", [_, _]:
                raise EntryError("a T line takes no weight; a prize belongs on a TP line")
            case _:
                raise EntryError(f"unexpected {quoted(keyword)} line in the Terminals section")
