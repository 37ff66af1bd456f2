"""Which column of a prize table holds the nodes: the one whose cells the graph has."""

from collections.abc import Callable

from tabuaco.formats.tables.evidence import Evidence, Ids, prefer
from tabuaco.formats.tables.flags import is_flag_column
from tabuaco.formats.tables.headers import NODE_WORD, is_key, plain


def plausible_nodes(table: Evidence, is_node: Callable[[str], bool]) -> tuple[list[Ids], bool]:
    """Return the plausible columns of the nodes, and whether a name settles the matter."""
    candidates = _Candidates(table, is_node)
    named = candidates.named
    is_settled = False
    if len(named) == 1 and (candidates.hits[named[0]] or not candidates.known):
        places, is_settled = candidates.by_name()
    elif candidates.known:
        places = candidates.by_content()
    else:
        places = candidates.by_position()
    return [(place,) for place in places], is_settled


class _Candidates:
    """The columns that could hold the nodes.

    Attributes
    ----------
    named : list of int
        The columns that the header calls the node.
    hits : dict
        By column, except those of prizes or flags: how many nodes of the graph it holds.
    known, wholly_known : list of int
        The columns that hold some nodes, and those that hold a different node in each row.
    """

    def __init__(self, table: Evidence, is_node: Callable[[str], bool]) -> None:
        self.table = table
        columns = table.columns
        # A column called terminal may hold flags, and not the terminals themselves.
        flags = [
            place
            for place, column in enumerate(columns)
            if is_flag_column(column.name, column.cells)
        ]
        called_node = table.kind.best_called("node", table.names)
        self.named = [place for place in called_node if place not in flags]
        self.hits = {
            place: sum(map(is_node, column.values))
            for place, column in enumerate(columns)
            if place not in (*table.named_amounts, *flags)
        }
        self.known = [
            place
            for place, hits in self.hits.items()
            if hits and not columns[place].is_named_measure
        ]
        self.wholly_known = [
            place
            for place in self.known
            if self.hits[place] == len(columns[place].cells) and place != table.index
        ]

    def by_name(self) -> tuple[list[int], bool]:
        """Take the named column. If it is an `id` that only counts the rows, add its rivals."""
        [node] = self.named
        columns = self.table.columns
        if plain(columns[node].name) != "id" or not columns[node].counts_rows:
            return [node], True
        others = [
            place for place in self.wholly_known if columns[place].cells != columns[node].cells
        ]
        rivals = [
            place
            for place in others
            if self.hits[place] > self.hits[node] or self._is_called_id(place)
        ]
        return [node, *rivals], not others

    def by_content(self) -> list[int]:
        """Take the first column if it holds nodes, and otherwise those that hold them best."""
        table = self.table
        [first] = table.leading
        best = self._best_known()
        first_looks_right = table.is_in_usual_order() or not table.is_numeric(first)
        if self.hits.get(first) and first_looks_right and not self.named:
            may_be_row_number = table.columns[first].counts_rows and table.is_called_key(first)
            if first in best and not may_be_row_number:
                return [first]
            return list(dict.fromkeys([first, *self.wholly_known]))

        best = prefer(best, lambda place: not table.is_numeric(place))
        if not self.named:
            best = prefer(best, self._is_called_id)
        # Of several copies of a column, the first stands for all.
        first_copies = {tuple(table.columns[place].cells): place for place in reversed(best)}
        return sorted(first_copies.values())

    def by_position(self) -> list[int]:
        """Take the likeliest column though none holds a node, so that the reader can say so."""
        if self.named:
            return self.named
        columns = self.table.columns
        [first] = self.table.leading
        if columns[first].is_named_measure and len(columns) > 2:
            return []
        if first in self.hits:
            return [first]
        return list(self.hits)[:1]

    def _best_known(self) -> list[int]:
        """Narrow the columns that hold nodes down to the likeliest."""
        best = prefer(self.known, lambda place: place in self.named)
        best = prefer(best, lambda place: not self.table.columns[place].repeats)
        best = prefer(best, lambda place: place != self.table.index)
        most_hits = max(self.hits[place] for place in best)
        return [place for place in best if 2 * self.hits[place] > most_hits]

    def _is_called_id(self, place: int) -> bool:
        """Tell whether a column is named like an id, and does more than count the rows."""
        column = self.table.columns[place]
        if not column.name or column.counts_rows:
            return False
        return bool(NODE_WORD.fullmatch(plain(column.name))) or is_key(column.name)
