"""figures/ and report.html: one self-contained page, with the answer first."""

import base64
import struct
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from tabuaco._version import __version__
from tabuaco.analysis.names import setting_text, some_of
from tabuaco.analysis.study import Study
from tabuaco.formats.files import write_file
from tabuaco.report.caveats import remarks_of, shortfall
from tabuaco.report.figures.gallery import STEMS
from tabuaco.report.figures.sheets import DPI, inline_svg, save
from tabuaco.report.file_names import remove_outdated
from tabuaco.report.outline import outline_of
from tabuaco.report.tables.paper_values import CITATION
from tabuaco.report.tables.table import Column, Table, groups_of, width_of
from tabuaco.report.wording import source_note, sources_of

ROOM = 135  # characters in a row of a table, which then fits a screen of 1366 pixels
NAME_WIDTH = 20  # a longer name may wrap at its blanks
WORD_WIDTH = 42  # and a longer word anywhere


def write_page(study: Study, tables: dict[str, Table], warnings: list[str], folder: Path) -> None:
    outline = outline_of(study, tables)
    saved = {picture.name: save(picture, folder / "figures") for picture in outline.pictures}
    remove_outdated(folder / "figures", STEMS, saved)
    manifest = study.results.manifest
    conditions = [cell for part in study.parts for cell in part.conditions]
    puzzles = {cell.entries[0].checksum: cell for cell in conditions}
    page = _template().render(
        title=study.plan.title or _title(study),
        sources=source_note(sources_of(conditions)),
        trials=sum(cell.trials for cell in conditions),
        warnings=[*filter(None, [shortfall(conditions)]), *warnings],
        remarks=remarks_of(study),
        outline=outline,
        saved=saved,
        settings=_settings(study),
        runs=manifest.runs,
        puzzles=puzzles,
        made_with={"tabuaco": __version__} | {n: version(n) for n in ("scipy", "matplotlib")},
        citation=CITATION,
    )
    write_file(folder / "report.html", page)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tabuaco.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "kind": lambda item: type(item).__name__,
        "blocks": lambda table: table.blocks(ROOM, _width),
        "base64": lambda png: base64.b64encode(png).decode(),
        "css_width": lambda png: round(struct.unpack_from(">I", png, 16)[0] * 96 / DPI),
        "groups": groups_of,
        "svg": inline_svg,
    }
    return environment.get_template("report.html.jinja")


def _width(column: Column) -> int:
    if column.kind != "key":
        return min(width_of(column), WORD_WIDTH)
    longest_word = max(len(word) for cell in set(column.cells) for word in cell.split(" "))
    return min(width_of(column), max(longest_word, NAME_WIDTH), WORD_WIDTH)


def _title(study: Study) -> str:
    solvers = list(dict.fromkeys(part.labels[s] for part in study.parts for s in part.solvers))
    return " against ".join(solvers) if len(solvers) <= 2 else some_of(solvers, 6)


def _settings(study: Study) -> dict[str, str]:
    """Every value that each setting took."""
    values: dict[str, dict[str, Any]] = {}
    for entry in study.results.entries:
        for asked in entry.as_asked:
            settings = {**asked, "solver": entry.solver, **entry.own, "trials": entry.trials}
            for name, value in settings.items():
                values.setdefault(name, {})[setting_text(value) or "none"] = None
    plan = study.plan
    choices = {"unit": plan.unit or "trial", "test": plan.deciding_test, "alpha": f"{plan.alpha:g}"}
    listed = {name: ", ".join(taken) for name, taken in values.items() if name != "puzzle_checksum"}
    labels = "; ".join(dict.fromkeys(f"{cell.label} is {cell.variant}" for cell in study.cells))
    return listed | {f"analysis.{n}": value for n, value in (choices | {"labels": labels}).items()}
