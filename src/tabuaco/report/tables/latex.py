"""A table as LaTeX floats that need booktabs alone, and stay legible on A4."""

import math
import re
import textwrap

from tabuaco.report.tables.table import Column, Table, groups_of

LINES_PER_FLOAT = 50
LINES_OF_GROUPS = 6  # what groups of columns take, for headings and a longer caption
ROOM = 124  # A table with more characters in a row would shrink too far, and is split.
SMALL_UP_TO = 72  # A table with more characters in a row is set in footnote size.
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
    body = table.length - table.totals
    height = max(len(_lines(column, cell)) for column in table.shown for cell in set(column.cells))
    room = LINES_PER_FLOAT
    if any(column.group for column in table.columns):
        room -= LINES_OF_GROUPS
    size = math.ceil(body / math.ceil(body * max(height, 1) / room))
    title = re.sub(r"^Table [\d.]+: (.)", lambda match: match[1].upper(), table.title)
    heading = [rf"\caption{{{_escaped(f'{title}. {table.note}')}}}", rf"\label{{tab:{table.name}}}"]
    lines = [r"% Needs \usepackage{booktabs}. With \usepackage{graphicx} it shrinks to the line."]
    for columns in table.blocks(ROOM, _width):
        for start in range(0, body, size):
            rows = range(start, start + size if start + size < body else table.length)
            lines += [
                r"\begin{table}[!htbp]",
                r"\centering",
                *heading,
                r"\smallskip",
                *_tabular(columns, rows, body),
                r"\ifdim\wd0>\linewidth\ifdefined\resizebox"
                r"\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi",
                r"\makebox[\linewidth]{\usebox0}",
                r"\end{table}",
            ]
            heading = [r"\addtocounter{table}{-1}", rf"\caption{{{_escaped(title)} (continued).}}"]
    return "\n".join(lines) + "\n"


def _tabular(columns: list[Column], rows: range, first_total: int) -> list[str]:
    """Set some rows of some columns into box 0, with a rule above the totals."""
    is_small = sum(_width(column) + 2 for column in columns) <= SMALL_UP_TO and len(rows) <= 25
    font, gap = (r"\small", 4) if is_small else (r"\footnotesize\def\arraystretch{0.95}", 2.5)
    alignment = "".join(map(_alignment, columns))
    lines = [
        rf"\sbox0{{{font}\setlength{{\tabcolsep}}{{{gap}pt}}%",
        rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}",
        r"\toprule",
        *_group_headings(columns),
        " & ".join(map(_header, columns)) + r" \\",
    ]
    for row in rows:
        if row in (rows.start, first_total):
            lines.append(r"\midrule")
        lines.append(" & ".join(_cell(column, row) for column in columns) + r" \\")
    return [*lines, r"\bottomrule", r"\end{tabular}}"]


def _group_headings(columns: list[Column]) -> list[str]:
    """Write the row of headings that span several columns, if there are any."""
    headings = []
    rules = ""
    first = 1
    for heading, run in groups_of(columns):
        lines = textwrap.wrap(
            heading, sum(_width(column) + 1 for column in run), break_long_words=False
        )
        headings.append(rf"\multicolumn{{{len(run)}}}{{c}}{{{_stacked(lines, 'b', 'c')}}}")
        if heading:
            rules += rf"\cmidrule(l){{{first}-{first + len(run) - 1}}}"
        first += len(run)
    return [" & ".join(headings) + r" \\", rules] if rules else []


def _width(column: Column) -> int:
    """Count the characters across a column, whose header wraps to the width of its cells."""
    cells = max(map(len, column.cells))
    widest = min(cells, WRAP_AT.get(column.kind, cells))
    return max(widest, *map(len, _pieces(column.header)))


def _pieces(header: str) -> list[str]:
    """Split a header where it may break: after a blank or underscore, and before an `=`."""
    return re.split(r"(?<=[ _])|(?==)", " ".join(header.split()))


def _lines(column: Column, cell: str) -> list[str]:
    """Break a cell into lines, if its kind of column wraps."""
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
    return _stacked(lines, "b", _alignment(column))


def _cell(column: Column, row: int) -> str:
    """Write one cell. A number gets a true minus sign, and its deviation a smaller font."""
    if column.kind != "number":
        return _stacked(_lines(column, column.cells[row]), "t", "l")
    mean, _, deviation = column.cells[row].partition(" ± ")
    mean, deviation = (_escaped(text).replace("-", "$-$") for text in (mean, deviation))
    if row in column.bold:
        mean = rf"\textbf{{{mean}}}"
    return rf"{mean}{{\scriptsize$\pm${deviation}}}" if deviation else mean


def _stacked(lines: list[str], anchor: str, alignment: str) -> str:
    """Write lines one above the other, aligned with their row at the top or the bottom."""
    if len(lines) < 2:
        return _escaped("".join(lines))
    stack = r"\\".join(map(_escaped, lines))
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{alignment}@{{}}}}{stack}\end{{tabular}}"


def _escaped(text: str) -> str:
    return " ".join(text.split()).translate(_ESCAPES)
