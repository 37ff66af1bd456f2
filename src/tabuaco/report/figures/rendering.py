"""Turn a finished figure into the content of its files.

Worker processes import this module, so it imports neither the store nor the analysis.
"""

import atexit
import gc
import io
import pickle
import shutil
import string
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib.style
from fontTools import subset
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, findfont, fontManager
from PIL import Image

DPI = 130
_FONT = "DejaVu Sans"
_RC_PARAMS: Any = {
    "pdf.fonttype": 42,  # Journals reject the Type 3 fonts that matplotlib embeds by default.
    "text.hinting": "no_hinting",  # Hinting would take a tenth of a figure's time.
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}


class Files(NamedTuple):
    pdf: bytes
    png: bytes


@contextmanager
def collecting_garbage_once() -> Iterator[None]:
    """Pause the garbage collector while one figure lives, and then collect only what is new.

    A figure has so many objects that it would set off passes over all of the program's, which
    take an eighth of a report's time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.collect(0)
            gc.enable()


def rendered(figure: Figure, kind: str, **options: Any) -> bytes:
    """Return the content of a figure's file, of a kind such as "png"."""
    content = io.BytesIO()
    figure.savefig(content, format=kind, dpi=DPI, **options)
    return content.getvalue()


def files_of(figure: Figure) -> Files:
    """Render a figure as PDF and PNG, without a date, so that the files are the same each time."""
    pdf = rendered(figure, "pdf", metadata={"CreationDate": None})
    return Files(pdf, opaque_png(figure))


def opaque_png(figure: Figure) -> bytes:
    """Render a PNG without an alpha channel, which makes it smaller and quicker to write."""
    with Image.open(io.BytesIO(rendered(figure, "tiff"))) as uncompressed:
        content = io.BytesIO()
        uncompressed.convert("RGB").save(content, "png", dpi=(DPI, DPI), compress_level=3)
    return content.getvalue()


@collecting_garbage_once()
def files_of_pickled(figure: bytes, font: Path | None) -> Files:
    """Render a figure that another process has built, with that process's `ascii_font`."""
    with house_style(font):
        return files_of(pickle.loads(figure))


@contextmanager
def house_style(font: Path | None = None) -> Iterator[None]:
    """Make figures look the same, whatever the user's own matplotlib settings."""
    settings = _RC_PARAMS | {"font.family": _font_families(font or ascii_font())}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


@cache
def ascii_font() -> Path | None:
    """Cut the ASCII part out of our font, into a temporary file if one can be written.

    Each PDF cuts its glyphs out of its font, which among 6,000 takes longer than drawing it.
    """
    options = subset.Options(layout_features=[], hinting=False, notdef_outline=True)
    options.drop_tables += ["MATH", "FFTM"]
    with suppress(OSError), subset.load_font(str(findfont(_FONT)), options) as font:
        path = Path(tempfile.mkdtemp(prefix="tabuaco-"), "DejaVuSans.ttf")
        atexit.register(shutil.rmtree, path.parent, ignore_errors=True)
        cutter = subset.Subsetter(options)
        cutter.populate(text=string.printable + "\N{MINUS SIGN}\N{EN DASH}")
        cutter.subset(font)
        font.save(path)
        return path
    return None


@cache
def _font_families(ascii_part: Path | None) -> list[str]:
    """Register the ASCII part of our font, and list it before the whole."""
    if ascii_part is None:
        return [_FONT]
    fontManager.ttflist.append(FontEntry(str(ascii_part), name=f"{_FONT} ASCII"))
    return [f"{_FONT} ASCII", _FONT]
