"""Save pictures as PDF and PNG."""

import io
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.text import Text

from tabuaco.files import write_file
from tabuaco.report.figures.chart import Drawing
from tabuaco.report.figures.fonts import font_for
from tabuaco.report.figures.maps import map_figure
from tabuaco.report.figures.painting import figure_of
from tabuaco.report.figures.style import DPI, house_style
from tabuaco.report.gallery.pictures import Picture


def save_pictures(pictures: Iterable[Picture], folder: Path) -> dict[str, bytes]:
    """Returns each one's PNG. Compressing and writing hold no GIL, so they use a second core."""
    with house_style(), ThreadPoolExecutor(1) as helper:
        saved = {
            picture.name: helper.submit(_write, folder, picture.name, *_render(_figure(picture)))
            for picture in pictures
        }
    return {name: png.result() for name, png in saved.items()}


def _figure(picture: Picture) -> Figure:
    if isinstance(picture.content, Drawing):
        return figure_of(picture.content)
    figure = map_figure(picture.content, picture.title.removeprefix("Map of "))
    for text in figure.findobj(Text):
        text.set_fontproperties(font_for(text.get_text(), float(text.get_fontsize())))
    return figure


def _render(figure: Figure) -> tuple[bytes, Any]:
    pdf = io.BytesIO()
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    figure.set_dpi(DPI)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    return pdf.getvalue(), np.asarray(canvas.buffer_rgba())


def _write(folder: Path, name: str, pdf: bytes, pixels: Any) -> bytes:
    png = io.BytesIO()
    imsave(png, pixels, format="png", dpi=DPI, origin="upper", pil_kwargs={"compress_level": 4})
    write_file(folder / f"{name}.pdf", pdf)
    write_file(folder / f"{name}.png", png.getvalue())
    return png.getvalue()
