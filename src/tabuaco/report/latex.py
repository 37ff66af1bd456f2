"""A table as LaTeX floats that need booktabs alone, and stay legible on A4."""

import math
import re
import textwrap

from tabuaco.report.markup import PROSE_WIDTH, Column, Table, width_of

ROWS_PER_FLOAT = 40
ROOM = 118  # characters in a row; more would have to shrink too far, so the table is split
SMALL_UP_TO = 72  # characters in a row; a longer one is set in footnote size
KEY_WIDTH = 26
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
        # At the start of a row these would be read as arguments of the \\ before them.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)


def to_latex(table: Table) -> str:
    """Many rows or columns give several floats of about equal size."""
    body = table.length - table.totals
    size = math.ceil(body / math.ceil(body / ROWS_PER_FLOAT))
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
            heading = [rf"\caption{{{_escaped(title)} (continued).}}"]
    return "\n".join(lines) + "\n"


def _tabular(columns: list[Column], rows: range, first_total: int) -> list[str]:
    is_small = sum(_width(column) + 2 for column in columns) <= SMALL_UP_TO
    font, gap = (r"\small", 4) if is_small else (r"\footnotesize", 2.5)
    alignment = "".join(map(_alignment, columns))
    lines = [
        rf"\sbox0{{{font}\setlength{{\tabcolsep}}{{{gap}pt}}\begin{{tabular}}{{@{{}}{alignment}@{{}}}}",
        r"\toprule",
        " & ".join(map(_header, columns)) + r" \\",
    ]
    for row in rows:
        if row in (rows.start, first_total):
            lines.append(r"\midrule")
        lines.append(" & ".join(_cell(column, row) for column in columns) + r" \\")
    return [*lines, r"\bottomrule", r"\end{tabular}}"]


def _width(column: Column) -> int:
    return min(width_of(column), KEY_WIDTH) if column.kind == "key" else width_of(column)


def _alignment(column: Column) -> str:
    return "r" if column.kind == "number" else "l"


def _header(column: Column) -> str:
    return _stacked(column.header, _width(column), "b", _alignment(column))


def _cell(column: Column, row: int) -> str:
    if column.kind != "number":
        width = PROSE_WIDTH if column.kind == "prose" else KEY_WIDTH
        return _stacked(column.cells[row], width, "t", "l")
    mean, _, deviation = column.cells[row].partition(" ± ")
    mean, deviation = (_escaped(text).replace("-", "$-$") for text in (mean, deviation))
    if row in column.bold:
        mean = rf"\textbf{{{mean}}}"
    return rf"{mean}{{\scriptsize$\pm${deviation}}}" if deviation else mean


def _stacked(text: str, width: int, anchor: str, alignment: str) -> str:
    """On several lines, if it is wider than `width` and has blanks."""
    lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
    if len(lines) < 2:
        return _escaped(text)
    stack = r"\\".join(map(_escaped, lines))
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{alignment}@{{}}}}{stack}\end{{tabular}}"


def _escaped(text: str) -> str:
    return " ".join(text.split()).translate(_ESCAPES)
