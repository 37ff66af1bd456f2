"""figures/ and report.html: one self-contained page, with the verdicts first."""

import base64
import io
import re
import warnings
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import matplotlib.style

from tabuaco.analysis.study import Study
from tabuaco.files import write_file
from tabuaco.report.figures.gallery import Picture, all_pictures
from tabuaco.report.labels import setting_text, source_note
from tabuaco.report.markup import Table
from tabuaco.report.paper import CITATION
from tabuaco.report.sentences import verdicts_of

DPI = 130
_NUMBERED_FIGURE = re.compile(r"(sweep|map)_\d+\.(png|pdf)")
# TrueType, because journals reject the Type 3 fonts that matplotlib embeds by default.
_STYLE: Any = ["default", {"pdf.fonttype": 42}]


def write_page(study: Study, tables: list[Table], folder: Path) -> None:
    for path in (folder / "figures").glob("*"):
        if _NUMBERED_FIGURE.fullmatch(path.name):  # this report may have fewer than the last
            path.unlink()
    with matplotlib.style.context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        pictures = [_save(picture, folder / "figures") for picture in all_pictures(study)]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tabuaco.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    manifest = study.results.manifest
    checksums = dict.fromkeys(entry.checksum for entry in study.results.entries)
    page = environment.get_template("report.html.jinja").render(
        title=manifest.plan.title or " against ".join(study.solvers),
        sources=source_note(cell.shared["source"] for cell in study.cells),
        trials=sum(cell.trials for cell in study.cells),
        shortfall=study.shortfall,
        verdicts=verdicts_of(study),
        tables=tables,
        pictures=pictures,
        settings=_settings(study),
        runs=manifest.runs,
        puzzles=[manifest.puzzles[checksum] for checksum in checksums],
        citation=CITATION,
    )
    write_file(folder / "report.html", page)


def _save(picture: Picture, folder: Path) -> dict[str, str]:
    encoded = {}
    for kind, metadata in (("pdf", {"CreationDate": None}), ("png", None)):
        content = io.BytesIO()
        picture.figure.savefig(content, format=kind, dpi=DPI, metadata=metadata)
        write_file(folder / f"{picture.name}.{kind}", content.getvalue())
        encoded[kind] = content.getvalue()
    return {
        "name": picture.name,
        "title": picture.title,
        "png": base64.b64encode(encoded["png"]).decode(),
        "width": str(round(picture.figure.get_figwidth() * 96)),
    }


def _settings(study: Study) -> dict[str, str]:
    """Every value that each setting took."""
    values: dict[str, dict[str, Any]] = {}
    for entry in study.results.entries:
        for name, value in {
            **entry.shared,
            "solver": entry.solver,
            **entry.own,
            "trials": entry.trials,
        }.items():
            values.setdefault(name, {})[setting_text(value) or "none"] = None
    return {name: ", ".join(taken) for name, taken in values.items() if name != "puzzle_checksum"}
