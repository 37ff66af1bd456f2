"""Sets of small numbers as bits, for kernels: in one integer, or in an array of 64-bit words."""

from tabuaco.kernels.arrays import Ints
from tabuaco.kernels.compiling import called

WORD_BITS = 64
_WORD_SHIFT = 6  # shifting by this divides by WORD_BITS


@called
def has_bit(bits: int, place: int) -> bool:
    return bool(bits >> place & 1)


@called
def with_bit(bits: int, place: int) -> int:
    return bits | 1 << place


@called
def without_bit(bits: int, place: int) -> int:
    return bits & ~(1 << place)


@called
def count_bits(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1  # This clears the lowest bit that is set.
        count += 1
    return count


@called
def next_subset(subset: int, whole: int) -> int:
    """Return the next smaller subset of `whole`. Starting from `whole`, this lists them all."""
    return (subset - 1) & whole


@called
def word_of(place: int) -> int:
    """Return the number of the word that holds this bit."""
    return place >> _WORD_SHIFT


@called
def row_has_bit(rows: Ints, row: int, place: int) -> bool:
    """Test one bit in a table whose rows are arrays of words."""
    return bool(rows[row, place >> _WORD_SHIFT] >> (place & (WORD_BITS - 1)) & 1)


@called
def set_row_bit(rows: Ints, row: int, place: int) -> None:
    """Set one bit in a table whose rows are arrays of words."""
    rows[row, place >> _WORD_SHIFT] |= 1 << (place & (WORD_BITS - 1))
