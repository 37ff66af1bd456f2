"""Matrix Market files, through scipy: the entry in row i and column j is an edge."""

import io
import re
from typing import Any

import numpy as np

from tabuaco.errors import counted
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import (
    NO_COSTS,
    EntryError,
    check_amounts,
    check_size,
    directed,
    quoted,
)
from tabuaco.formats.text import Text

SIGN = r"(?i)\s*%+ ?MatrixMarket"  # Collections often drop one %.
_NUMBER = rb"[-+]?+(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?+\d++)?+"
_ROWS = rb"(?:%%.*+\n|[ \t]*+(?:%b(?:[ \t]++%b){0,%d}+[ \t]*+)?+\n)*+"


def read(text: Text) -> Draft:
    """Read a square matrix. Of a symmetric one, only the lower triangle gives undirected edges."""
    matrix = _matrix(text)
    rows = matrix.row
    columns = matrix.col
    values = np.ones(len(rows)) if text.dialect.costs else matrix.data.astype(np.float64)
    check_amounts(values, "cost", lambda i: f"{text.path}, entry {rows[i] + 1} {columns[i] + 1}")
    if not text.dialect.keeps_directions and _is_symmetric(rows, columns, values):
        is_lower = rows >= columns
        rows = rows[is_lower]
        columns = columns[is_lower]
        values = values[is_lower]
    elif not text.dialect.directions:
        raise directed("this general matrix is not symmetric")
    draft = Draft(str(text.path), range(1, matrix.shape[0] + 1))
    draft.set_edges(np.column_stack([rows, columns]), values)
    if text.dialect.keeps_directions:
        draft.direct_forward()
    return draft


def _matrix(text: Text) -> Any:
    """Check the file, and let scipy read it as a sparse matrix."""
    from scipy.io import mminfo, mmread
    from scipy.sparse import coo_array

    # Integers are declared as reals, since scipy would read an integer's 1.5 as 1.
    banner, _, body = re.sub(SIGN.encode(), b"%%MatrixMarket", text.utf8, count=1).partition(b"\n")
    content = re.sub(rb"(?i)(unsigned-)?integer", b"real", banner) + b"\n" + body + b"\n"
    try:
        height, width, entries, layout, field, _ = mminfo(io.BytesIO(content))
        check_size(height, entries)
        if height != width or field == "complex":
            raise EntryError(
                f"this Matrix Market file is no graph: it has {height:,} x {width:,} {field} "
                "entries, and a graph is a square of real ones"
            )
        lacks_costs = field == "pattern" and not text.dialect.costs
        if layout == "array":
            _check_entries(content, cells=1)
        else:
            _check_entries(content, cells=2 if lacks_costs else 3)
        if lacks_costs:
            raise EntryError(NO_COSTS)
        return coo_array(mmread(io.BytesIO(content), spmatrix=False))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise EntryError(f"this Matrix Market file is damaged or cut off ({error})") from None


def _check_entries(content: bytes, cells: int) -> None:
    """Refuse a row with more than `cells` plain numbers, since scipy would read 1,5 as 1."""
    after_size = re.sub(rb"\A(%.*\n|\s)*+.*\n", b"", content)
    fitting = re.match(_ROWS % (_NUMBER, _NUMBER, cells - 1), after_size)
    assert fitting is not None  # The pattern matches no rows too.
    stray = after_size[fitting.end() :].partition(b"\n")[0].decode()
    if stray:
        raise EntryError(
            f"the entry {quoted(stray)} is not the {counted(cells, 'plain number')} that the "
            "first line declares"
        )


def _is_symmetric(rows: Any, columns: Any, values: Any) -> bool:
    """Tell whether the entries, sorted by row, mirror the entries sorted by column."""
    by_row = np.lexsort((values, columns, rows))
    by_column = np.lexsort((values, rows, columns))
    mirrored = ((rows, columns), (columns, rows), (values, values))
    return all(np.array_equal(one[by_row], other[by_column]) for one, other in mirrored)
