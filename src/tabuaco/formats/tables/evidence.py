"""What a table's names, order and content say of its columns.

`end_columns.py` and `node_column.py` draw the plausible readings from this evidence, and
`columns.py` takes one of them or refuses. A column goes by its place, from 0.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

from tabuaco.formats.tables.flags import are_word_flags
from tabuaco.formats.tables.headers import TableKind, are_twins, is_key, tells_direction
from tabuaco.formats.tables.profiles import ColumnProfile
from tabuaco.formats.tables.rows import Cells, cell_at

Ids = tuple[int, ...]  # These are the columns of an edge's two ends, or the one of a prize's node.
Option = TypeVar("Option")


def amount_columns(
    kind: TableKind, header: Cells, free: Iterable[int], is_numeric: Callable[[int], bool]
) -> list[int]:
    """Find the columns that are named as the amount, or else the `free` ones that measure."""

    def measures(column: int) -> bool:
        name = cell_at(header, column)
        if header and (is_key(name) or tells_direction(name)):
            return False
        return is_numeric(column)

    return kind.best_called(kind.amount, header) or list(filter(measures, free))


def prefer(options: list[Option], test: Callable[[Option], object]) -> list[Option]:
    """Keep the options that pass the test, or all of them if none does."""
    return list(filter(test, options)) or options


class Evidence:
    """A table's columns, seen together.

    Attributes
    ----------
    names : list of str
        The header. It is empty if there is none, or if it only counts the columns.
    named_amounts : list of int
        The columns that the header calls the cost or the prize.
    leading : tuple of int
        Where the nodes usually are: in the first columns, after any index of a data frame.
    index : int or None
        The column of a data frame's index, if it only numbers the rows.
    """

    def __init__(
        self, kind: TableKind, names: Cells, columns: list[ColumnProfile], opens_unnamed: bool
    ) -> None:
        self.kind = kind
        self.names = names
        self.columns = columns
        self.named_amounts = kind.best_called(kind.amount, names)

        # A data frame's index comes first, unnamed. It may number the rows, or hold the nodes.
        numbers_rows = all(map(str.isdigit, columns[0].cells)) and not columns[0].repeats
        skips_index = opens_unnamed and self._can_spare_first_column(numbers_rows)
        first = int(skips_index)
        self.leading = tuple(range(first, first + kind.id_count))
        self.index = 0 if skips_index and numbers_rows else None

    def amounts(self, ids: Ids) -> list[int]:
        """Find the columns that could hold the amount, if the nodes are in `ids`."""
        free = []
        for place, column in enumerate(self.columns):
            is_row_number = place < min(ids) and column.counts_rows and not column.is_named_measure
            if place not in ids and place != self.index and not is_row_number:
                free.append(place)
        found = amount_columns(self.kind, self.names, free, self.is_numeric)
        if found or self.kind.lists_edges:
            return found
        # Flags such as true and false may stand in the place of prizes.
        return [place for place in free if are_word_flags(self.columns[place].cells)]

    def is_in_usual_order(self) -> bool:
        """Tell whether the amount, or else nothing, comes straight after the leading columns."""
        after = self.leading[-1] + 1
        return after == len(self.columns) or self.amounts(self.leading) == [after]

    def speaks_against(self, ids: Ids, amount: int | None) -> bool:
        """Tell whether an edge table's cells suggest that an unused column was meant."""
        if not self.kind.lists_edges:
            return False
        unused = [
            column
            for place, column in enumerate(self.columns)
            if place not in (*ids, amount) and not (column.counts_rows or self.is_called_key(place))
        ]
        # In tf,target,source the source is where the row came from.
        source, target = (self.columns[place] for place in ids)
        if source.values.isdisjoint(target.values):
            for column in unused:
                if column.could_hold_nodes and any(map(column.shares_nodes, (source, target))):
                    return True
        # Gephi gives each edge a Weight of 1, beside the user's own column.
        is_all_ones = amount is not None and self.columns[amount].values <= {"1", "1.0"}
        return is_all_ones and any(other.is_numeric and len(other.values) > 1 for other in unused)

    def is_numeric(self, place: int) -> bool:
        return self.columns[place].is_numeric

    def is_called_key(self, place: int) -> bool:
        return bool(self.names) and is_key(self.columns[place].name)

    def are_words(self, ids: Ids) -> bool:
        return not any(map(self.is_numeric, ids))

    def are_alike(self, ids: Ids) -> bool:
        """Tell whether the columns all hold numbers, or all hold words."""
        return len(set(map(self.is_numeric, ids))) == 1

    def are_twins(self, ids: Ids) -> bool:
        return are_twins(*(self.columns[place].name for place in ids))

    def _can_spare_first_column(self, numbers_rows: bool) -> bool:
        """Tell whether the other columns are enough to hold the nodes."""
        id_count = self.kind.id_count
        if id_count in self.named_amounts:
            return False
        if len(self.columns) != id_count + 1:
            return len(self.columns) > id_count + 1
        # Without its first column the table has no amount, so that column must look like an index.
        return numbers_rows and (self.kind.lists_edges or not self.is_numeric(1))
