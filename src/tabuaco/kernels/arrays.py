"""Names for the array types, and helpers on them."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]
Flags = NDArray[np.bool_]
AnyArray = NDArray[Any]

Array = TypeVar("Array", bound=AnyArray)

# numba compiles a function once for each type of integer that it is given. A caller that casts
# its arguments with this spares it the second time.
signed = cast(Callable[[Any], int], np.int64)


def frozen(array: Array) -> Array:
    """Make `array` read-only, so that no solver can change what other trials share."""
    array.flags.writeable = False
    return array


def spans(starts: Ints, lengths: Ints) -> Ints:
    """Concatenate `range(start, start + length)` for each start and its length."""
    ends = np.cumsum(lengths)
    positions: Ints = np.repeat(starts - ends + lengths, lengths) + np.arange(lengths.sum())
    return positions
