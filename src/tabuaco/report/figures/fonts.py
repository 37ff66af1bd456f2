"""The font of saved figures.

Each PDF embeds the glyphs that it uses, and cutting those out of the 6,000 of DejaVu Sans takes
longer than drawing the figure. So its ASCII part is cut out once, and the PDFs draw on that.
"""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

from fontTools import subset
from matplotlib.font_manager import FontProperties, findfont

_FAMILY = ["DejaVu Sans"]
_UNNEEDED_TABLES = ["GSUB", "GPOS", "GDEF", "MATH", "FFTM", "kern"]


def font_for(text: str, size: float) -> FontProperties:
    return _font(size, text.isascii())


@cache
def _font(size: float, is_ascii: bool) -> FontProperties:
    return FontProperties(family=_FAMILY, size=size, fname=_ascii_part() if is_ascii else None)


@cache
def _ascii_part() -> Path | None:
    """A file that lasts as long as the process. None if no temporary folder is writable."""
    options = subset.Options(glyph_names=True, notdef_outline=True, ignore_missing_glyphs=True)
    options.drop_tables += _UNNEEDED_TABLES
    try:
        path = Path(tempfile.mkdtemp(prefix="tabuaco-"), "DejaVuSans.ttf")
        atexit.register(shutil.rmtree, path.parent, ignore_errors=True)
        with subset.load_font(str(findfont(FontProperties(family=_FAMILY))), options) as font:
            cutter = subset.Subsetter(options)
            cutter.populate(unicodes=range(32, 127))
            cutter.subset(font)
            font.save(path)
    except OSError:
        return None
    return path
