"""A table as Markdown, CSV and LaTeX, with every name kept as plain text."""

import csv
import io
import re
from dataclasses import dataclass, replace
from typing import Literal

from tabuaco.files import inert_cell

_MARKDOWN_SPECIAL = re.compile(r"[\\`*|<>\[\]$~&#]|(?<![^\W_])_|_(?![^\W_])")
_GROUPED_NUMBER = re.compile(r"-?\d{1,3}(,\d{3})+(\.\d+)?")
_LATEX = str.maketrans(
    {character: rf"\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': "''",
        # At the start of a row these would be read as arguments of the \\ before them.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)
LATEX_ROWS_PER_FLOAT = 30


@dataclass(frozen=True)
class Column:
    header: str
    cells: list[str]
    kind: Literal["key", "text", "number", "prose"] = "number"  # keys identify the row


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    caption: str
    columns: list[Column]
    sources: list[str]  # by row, for CSV, which has no caption

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def to_markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", _one_line(text))

    rows = [
        [escaped(column.header) for column in table.columns],
        ["---:" if column.kind == "number" else "---" for column in table.columns],
        *([escaped(cell) for cell in row] for row in table.rows),
    ]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"**{escaped(table.title)}**\n\n{body}\n\n{escaped(table.caption)}\n"


def to_csv(table: Table) -> str:
    def plain(cell: str, column: Column) -> str:
        is_number = column.kind == "number" and _GROUPED_NUMBER.fullmatch(cell)
        return inert_cell(cell.replace(",", "") if is_number else cell)

    if all(column.header != "Source" for column in table.columns):
        table = replace(table, columns=[*table.columns, Column("Source", table.sources, "text")])
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(inert_cell(column.header) for column in table.columns)
    writer.writerows(map(plain, row, table.columns) for row in table.rows)
    return output.getvalue()


def to_latex(table: Table) -> str:
    """Floats that need booktabs alone. A wide table shrinks to fit if graphicx is loaded."""

    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    def cell(text: str, column: Column) -> str:
        return _latex(text).replace("-", "$-$") if column.kind == "number" else _latex(text)

    alignment = "".join("r" if column.kind == "number" else "l" for column in table.columns)
    rows = [line(list(map(cell, row, table.columns))) for row in table.rows]
    lines = [r"% Needs \usepackage{booktabs}. With \usepackage{graphicx} it shrinks to the line."]
    for start in range(0, len(rows), LATEX_ROWS_PER_FLOAT):
        title = re.sub(r"^Table [\d.]+: (.)", lambda match: match[1].upper(), table.title)
        caption = f"{title} (continued)." if start else f"{title}. {table.caption}"
        lines += [
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{_latex(caption)}}}",
            *([] if start else [rf"\label{{tab:{table.name}}}"]),
            r"\smallskip",
            rf"\sbox0{{\small\setlength{{\tabcolsep}}{{4pt}}\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            line([_latex(column.header) for column in table.columns]),
            r"\midrule",
            *rows[start : start + LATEX_ROWS_PER_FLOAT],
            r"\bottomrule",
            r"\end{tabular}}",
            r"\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi",
            r"\usebox0",
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _latex(text: str) -> str:
    return _one_line(text).translate(_LATEX)


def _one_line(text: str) -> str:
    return " ".join(text.split())
