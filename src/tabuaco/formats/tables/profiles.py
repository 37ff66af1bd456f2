"""What one column's name and first cells tell of it. `evidence.py` weighs columns together."""

from tabuaco.formats.signs import with_plain_sign
from tabuaco.formats.tables.amounts import BLANKS, is_number
from tabuaco.formats.tables.headers import COST_LIKE, MEASURE, plain, tells_direction
from tabuaco.formats.tables.rows import SAMPLE_LINES, Cells


class ColumnProfile:
    """A column's name, its first cells, and what kind of values they are."""

    def __init__(self, name: str, cells: Cells) -> None:
        self.name = name
        self.cells = cells
        self.values = set(cells).difference(BLANKS)
        self.repeats = len(self.values) < len(cells)
        self.counts_rows = _counts_rows(cells)

        filled = [cell for cell in cells[:SAMPLE_LINES] if cell not in BLANKS]
        numbers = list(filter(is_number, filled))
        self.is_numeric = bool(filled) and 2 * len(numbers) >= len(filled)
        self.has_fractions = self.is_numeric and any(map(_is_fraction, numbers))
        self.is_named_measure = self.is_numeric and _names_a_measure(name)

    @property
    def could_hold_nodes(self) -> bool:
        """Tell whether the column is mostly filled, and is neither a measure nor a direction."""
        if self.has_fractions or self.is_named_measure or tells_direction(self.name):
            return False
        return 2 * self.cells.count("") < len(self.cells)

    def shares_nodes(self, other: "ColumnProfile") -> bool:
        """Tell whether two columns have values in common, as the two ends of edges do."""
        shared = len(self.values & other.values)
        if not shared:
            return False
        # A few numbers in common may be chance.
        most = max(len(self.values), len(other.values))
        if (self.is_numeric or other.is_numeric) and 3 * shared < most:
            return False
        # Two columns of kinds, or two copies of one column, give the same few edges over and over.
        edges = {frozenset(ends) for ends in zip(self.cells, other.cells, strict=True)}
        proper_edges = sum(len(ends) == 2 for ends in edges)
        return 3 * proper_edges > len(self.cells)

    def is_label_of(self, *ends: "ColumnProfile") -> bool:
        """Tell whether the column has only a few values, beside ends that look like a graph."""
        kinds = len(self.values)
        if kinds**2 > len(self.cells):
            return False
        return all(end.repeats and len(end.values) > kinds for end in ends)


def _counts_rows(cells: Cells) -> bool:
    """Tell whether the cells run 0, 1, 2 or 1, 2, 3."""
    if len(cells) < 2 or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(row) for row, cell in enumerate(cells, int(cells[0])))


def _names_a_measure(name: str) -> bool:
    return any(words.fullmatch(plain(name)) for words in (COST_LIKE, MEASURE))


def _is_fraction(number: str) -> bool:
    try:
        return not float(with_plain_sign(number).replace(",", ".")).is_integer()
    except ValueError:
        return True
