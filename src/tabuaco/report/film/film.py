"""A finished film, which can be saved or shown in a notebook."""

import html
import os
from collections.abc import Callable
from pathlib import Path

from tabuaco.errors import TabuacoError
from tabuaco.formats.files import check_writable, with_home, write_file
from tabuaco.report.film.animation import film_gif
from tabuaco.report.film.footage import Footage
from tabuaco.report.film.player import film_page

_WRITERS: dict[str, Callable[[Footage], str | bytes]] = {".html": film_page, ".gif": film_gif}


class Film:
    """Colonies side by side, from their first sortie to their last. A notebook plays it."""

    def __init__(self, footage: Footage) -> None:
        self._footage = footage

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write a page or a GIF, as the ending .html or .gif asks, and return the file's path."""
        file = checked_destination(path)
        write_file(file, _WRITERS[file.suffix.lower()](self._footage))
        return file

    def _repr_html_(self) -> str:
        """Put the page into a frame, which keeps its style and keys apart from the notebook's."""
        page = html.escape(film_page(self._footage))
        style = "width: 100%; height: 50rem; border: 0"
        return f'<iframe title="Film of colonies" style="{style}" srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        return f"<Film of {self._footage.title}>"


def checked_destination(path: str | os.PathLike[str]) -> Path:
    """Return the path of a film's file, and refuse one that no film can be written to."""
    file = with_home(path)
    if file.suffix.lower() not in _WRITERS:
        raise TabuacoError(f"a film's file must end in .html or .gif, and {file} does not")
    check_writable(file)
    return file
