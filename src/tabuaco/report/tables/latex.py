"""A table as LaTeX floats that need booktabs alone, and stay legible in one column or two."""

import math
import re
import textwrap
from dataclasses import replace

from tabuaco.report.tables.table import Column, Table, groups_of
from tabuaco.report.wording import joined

LINES_PER_FLOAT = 50
LINES_OF_GROUPS = 6  # what groups of columns take, for headings and longer notes
ROOM = 124  # A table with more characters in a row would shrink too far, and is split.
COLUMN_ROOM = 52  # A table with more characters in a row spans both columns of a page.
SMALL_UP_TO_LINES = 25  # A longer table is set in footnote size at most, to fit the page.
# TeX takes the first of these settings in which the table fits the line.
_SIZES = (
    r"\small\tabcolsep=5pt",
    r"\footnotesize\tabcolsep=4pt\def\arraystretch{0.95}",
    r"\footnotesize\tabcolsep=2.5pt\def\arraystretch{0.95}",
    r"\scriptsize\tabcolsep=2.5pt",
    r"\scriptsize\tabcolsep=2pt",
)
WRAP_AT = {"key": 22, "setting": 22, "prose": 15}  # characters
_ESCAPES = str.maketrans(
    {character: rf"\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': "''",
        "±": r"$\pm$",
        "≈": r"$\approx$",
        "†": r"$^\dagger$",
        "‡": r"$^\ddagger$",
        # At the start of a row these would be read as arguments of the \\ before them.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)


def to_latex(table: Table) -> str:
    """Write a table as a float, or as several of about equal size if it is long or wide."""
    table = _with_summaries(table)
    title = re.sub(r"^Table [\d.]+: (.)", lambda match: match[1].upper(), table.title)
    heading = [rf"\caption{{{_escaped(title)}.}}", rf"\label{{tab:{table.name}}}"]
    # As a caption, in the size of the text, the notes would take more room than the table.
    notes = [rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {_escaped(table.note)}}}"]
    height = _row_height(table)
    blocks = table.blocks(ROOM, _width)
    # All floats are of one kind, since LaTeX might otherwise print them out of order.
    widest = max(sum(_width(column) + 2 for column in columns) for columns in blocks)
    environment = "table" if widest <= COLUMN_ROOM else "table*"
    lines = [r"% Needs \usepackage{booktabs}. With \usepackage{graphicx} it can shrink further."]
    for columns in blocks:
        for rows in _rows_of_floats(table):
            lines += [
                rf"\begin{{{environment}}}[!htbp]",
                r"\centering",
                *heading,
                r"\smallskip",
                *_fitted(_tabular(columns, rows, table.length - table.totals), len(rows) * height),
                *notes,
                rf"\end{{{environment}}}",
            ]
            notes = []
            heading = [r"\addtocounter{table}{-1}", rf"\caption{{{_escaped(title)} (continued).}}"]
    return "\n".join(lines) + "\n"


def _with_summaries(table: Table) -> Table:
    """Replace each column that has a summary by that summary, in the notes."""
    caption = joined(table.caption, *(column.summary for column in table.columns))
    columns = [column for column in table.columns if not column.summary]
    return replace(table, caption=caption, columns=columns)


def _rows_of_floats(table: Table) -> list[range]:
    """Deal the rows evenly onto floats that fit a page. The totals go with the last."""
    body = table.length - table.totals
    room = LINES_PER_FLOAT
    if any(column.group for column in table.columns):
        room -= LINES_OF_GROUPS
    size = math.ceil(body / math.ceil(body * _row_height(table) / room))
    starts = range(0, body, size)
    return list(map(range, starts, [*starts[1:], table.length]))


def _row_height(table: Table) -> int:
    """Count the lines of the tallest cell."""
    heights = [len(_lines(column, cell)) for column in table.shown for cell in set(column.cells)]
    return max([1, *heights])


def _fitted(tabular: list[str], lines: int) -> list[str]:
    """Set a tabular in the largest size that fits the line, and scale it only if none does."""
    largest, *smaller = _SIZES if lines <= SMALL_UP_TO_LINES else _SIZES[1:]
    return [
        r"\def\tablebody{%",
        *tabular,
        "}%",
        rf"\sbox0{{{largest}\tablebody}}%",
        *(rf"\ifdim\wd0>\linewidth\sbox0{{{size}\tablebody}}\fi" for size in smaller),
        r"\ifdim\wd0>\linewidth\ifdefined\resizebox"
        r"\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi",
        r"\makebox[\linewidth]{\usebox0}",
    ]


def _tabular(columns: list[Column], rows: range, first_total: int) -> list[str]:
    """Write some rows of some columns as a tabular, with a rule above the totals."""
    alignment = "".join(map(_alignment, columns))
    lines = [
        rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}",
        r"\toprule",
        *_group_headings(columns),
        " & ".join(map(_header, columns)) + r" \\",
    ]
    for row in rows:
        if row in (rows.start, first_total):
            lines.append(r"\midrule")
        lines.append(" & ".join(_cell(column, row) for column in columns) + r" \\")
    return [*lines, r"\bottomrule", r"\end{tabular}%"]


def _group_headings(columns: list[Column]) -> list[str]:
    """Write the row of headings that span several columns, if there are any."""
    headings = []
    rules = ""
    first = 1
    for heading, run in groups_of(columns):
        lines = textwrap.wrap(
            heading, sum(_width(column) + 1 for column in run), break_long_words=False
        )
        text = _stacked(list(map(_escaped, lines)), "b", "c")
        headings.append(rf"\multicolumn{{{len(run)}}}{{c}}{{{text}}}")
        if heading:
            rules += rf"\cmidrule(l){{{first}-{first + len(run) - 1}}}"
        first += len(run)
    return [" & ".join(headings) + r" \\", rules] if rules else []


def _width(column: Column) -> int:
    """Count the characters across a column, whose header wraps to the width of its cells."""
    if column.kind in WRAP_AT:
        widest = min(max(map(len, column.cells)), WRAP_AT[column.kind])
    else:
        widest = max(len(line) for cell in column.cells for line in _lines(column, cell))
    return max(widest, *map(len, _pieces(column.header)))


def _pieces(header: str) -> list[str]:
    """Split a header where it may break: after a blank or underscore, and before an `=`."""
    return re.split(r"(?<=[ _])|(?==)", " ".join(header.split()))


def _lines(column: Column, cell: str) -> list[str]:
    """Break a cell into lines: words as they fit, and a number before its `(k of n)`."""
    if column.kind == "number":
        return re.split(r" (?=\()", cell)
    if column.kind not in WRAP_AT:
        return [cell]
    return textwrap.wrap(cell, WRAP_AT[column.kind], break_long_words=False, break_on_hyphens=False)


def _alignment(column: Column) -> str:
    return "r" if column.kind == "number" else "l"


def _header(column: Column) -> str:
    """Write a column's header, in as many lines as the column's width asks for."""
    lines = [""]
    width = _width(column)
    for piece in _pieces(column.header):
        if lines[-1] and len((lines[-1] + piece).strip()) > width:
            lines.append("")
        lines[-1] += piece
    return _stacked(list(map(_escaped, lines)), "b", _alignment(column))


def _cell(column: Column, row: int) -> str:
    """Write one cell. A number gets a true minus sign, and its deviation a smaller font."""
    lines = _lines(column, column.cells[row])
    if column.kind != "number":
        return _stacked(list(map(_escaped, lines)), "t", "l")
    mean, _, deviation = _escaped(lines[0]).replace("-", "$-$").partition(r" $\pm$ ")
    text = rf"\textbf{{{mean}}}" if row in column.bold else mean
    if deviation:
        text += rf"{{\scriptsize$\pm${deviation}}}"
    return _stacked([text, *map(_escaped, lines[1:])], "t", "r")


def _stacked(lines: list[str], anchor: str, alignment: str) -> str:
    """Put lines of LaTeX one above the other, aligned with their row at the top or the bottom."""
    if len(lines) < 2:
        return "".join(lines)
    stack = r"\\".join(lines)
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{alignment}@{{}}}}{stack}\end{{tabular}}"


def _escaped(text: str) -> str:
    return " ".join(text.split()).translate(_ESCAPES)
