"""Most of a report's time goes into its figures, which few tests look at."""

import pytest

from tabuaco.report import page
from tabuaco.report.figures import rendering, sheets, workers

_BLANK = b"<svg></svg>".ljust(20)  # The page reads a PNG's width from its first 20 bytes.


def skip_rendering(patch):
    """Build each figure and its caption, but write blank files."""
    patch.setattr(workers, "MAX_WORKERS", 0)
    for module in (rendering, sheets):
        patch.setattr(module, "rendered", lambda *_, **__: _BLANK)
    patch.setattr(rendering, "opaque_png", lambda _: _BLANK)
    patch.setattr(sheets.TightLayoutEngine, "execute", lambda *_: None)


@pytest.fixture
def unrendered(monkeypatch):
    skip_rendering(monkeypatch)


@pytest.fixture
def no_figures(monkeypatch):
    """Build no figure at all, for tests that read only tables and words."""
    monkeypatch.setattr(workers, "MAX_WORKERS", 0)
    monkeypatch.setattr(page, "save", lambda *_: sheets.Saved(_BLANK, ""))
    monkeypatch.setattr(page, "inline_svg", lambda _: "")
