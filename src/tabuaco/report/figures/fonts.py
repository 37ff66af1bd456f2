"""The font of saved figures.

Each PDF embeds the glyphs that it uses, and cutting those out of the 6,000 of DejaVu Sans takes
longer than drawing the figure. So its ASCII part is cut out once, and the PDFs draw on that.
"""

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
    part = _ascii_part() if is_ascii else None
    return FontProperties(family=_FAMILY, size=size, fname=part[0] if part else None)


@cache
def _ascii_part() -> tuple[Path, object] | None:
    """Its file, and the folder that lasts as long as it is held. None if nothing is writable."""
    options = subset.Options(glyph_names=True, notdef_outline=True, ignore_missing_glyphs=True)
    options.drop_tables += _UNNEEDED_TABLES
    try:
        folder = tempfile.TemporaryDirectory(prefix="tabuaco-", ignore_cleanup_errors=True)
        path = Path(folder.name, "DejaVuSans.ttf")
        with subset.load_font(str(findfont(FontProperties(family=_FAMILY))), options) as font:
            cutter = subset.Subsetter(options)
            cutter.populate(unicodes=range(32, 127))
            cutter.subset(font)
            font.save(path)
    except OSError:
        return None
    return path, folder
