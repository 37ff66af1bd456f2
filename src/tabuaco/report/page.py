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
from tabuaco.report.figures.rendering import DPI
from tabuaco.report.figures.sheets import Picture, Saved, inline_svg, save
from tabuaco.report.figures.workers import Workers
from tabuaco.report.file_names import remove_outdated
from tabuaco.report.film.footage import Footage
from tabuaco.report.film.player import content_policy, player
from tabuaco.report.outline import outline_of
from tabuaco.report.tables.paper_values import CITATION
from tabuaco.report.tables.table import Column, Table, groups_of, width_of
from tabuaco.report.templates import load_template
from tabuaco.report.wording import source_note, sources_of

ROOM = 135  # A row of so many characters fits a screen of 1366 pixels.
NAME_WIDTH = 20  # A longer name may wrap at its blanks.
WORD_WIDTH = 42  # A longer word may wrap anywhere.


def write_page(
    study: Study,
    tables: dict[str, Table],
    warnings: list[str],
    footage: Footage | None,
    folder: Path,
    cores: int | None,
) -> None:
    """Draw the figures on up to `cores` cores, remove outdated ones, and write report.html."""
    outline = outline_of(study, tables)
    saved = _save_all(outline.pictures, folder / "figures", cores)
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
        footage=footage,
        policy=content_policy(),
        settings=_settings(study),
        runs=manifest.runs,
        puzzles=puzzles,
        made_with={"tabuaco": __version__}
        | {name: version(name) for name in ("scipy", "matplotlib")},
        citation=CITATION,
    )
    write_file(folder / "report.html", page)


def _save_all(pictures: list[Picture], folder: Path, cores: int | None) -> dict[str, Saved]:
    """Save the pictures, and draw here those that no worker takes or finishes."""
    saved = {}
    with Workers(pictures, cores) as workers:
        # The largest come first, so that little is left to wait for at the end.
        for picture in sorted(pictures, key=lambda picture: -len(picture.panels)):
            if not workers.take(picture):
                saved[picture.name] = save(picture, folder)
        saved |= workers.collect(folder)
    for picture in pictures:
        if picture.name not in saved:
            saved[picture.name] = save(picture, folder)
    return saved


def _template() -> jinja2.Template:
    """Load the page's template, with the filters that it uses."""
    filters: dict[str, Any] = {
        "kind": lambda item: type(item).__name__,
        "blocks": lambda table: table.blocks(ROOM, _width),
        "base64": lambda png: base64.b64encode(png).decode(),
        "css_width": _css_width,
        "groups": groups_of,
        "svg": inline_svg,
        "player": player,
    }
    return load_template("report.html.jinja", filters)


def _css_width(png: bytes) -> int:
    """Read a PNG's width from its header, and convert it to CSS pixels, 96 to the inch."""
    pixels: int = struct.unpack_from(">I", png, 16)[0]
    return round(pixels * 96 / DPI)


def _width(column: Column) -> int:
    """Estimate a column's width on the page, in characters."""
    if column.kind != "key":
        return min(width_of(column), WORD_WIDTH)
    longest_word = max(len(word) for cell in set(column.cells) for word in cell.split(" "))
    return min(width_of(column), max(longest_word, NAME_WIDTH), WORD_WIDTH)


def _title(study: Study) -> str:
    """Make a title of the solvers' names."""
    solvers = list(
        dict.fromkeys(part.labels[name] for part in study.parts for name in part.solvers)
    )
    return " against ".join(solvers) if len(solvers) <= 2 else some_of(solvers, 6)


def _settings(study: Study) -> dict[str, str]:
    """List every value that each setting took, and then the choices of the analysis."""
    values: dict[str, dict[str, Any]] = {}
    for entry in study.results.entries:
        for asked in entry.as_asked:
            settings = {**asked, "solver": entry.solver, **entry.own, "trials": entry.trials}
            for name, value in settings.items():
                values.setdefault(name, {})[setting_text(value) or "none"] = None
    plan = study.plan
    listed = {name: ", ".join(taken) for name, taken in values.items() if name != "puzzle_checksum"}
    labels = "; ".join(dict.fromkeys(f"{cell.label} is {cell.variant}" for cell in study.cells))
    return listed | {
        "analysis.unit": plan.unit or "trial",
        "analysis.test": plan.deciding_test,
        "analysis.alpha": f"{plan.alpha:g}",
        "analysis.labels": labels,
    }
