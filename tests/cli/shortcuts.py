"""Fixtures that spare a test of the command line the work that it is not about."""

from copy import deepcopy

import pytest

from tabuaco.cli.config.composer import Composer

_composed = {}


@pytest.fixture(autouse=True)
def remembered_compositions(monkeypatch):
    """Have Hydra compose each choice of the built-in configs once, and not in every command.

    That is half the time of a small run. A user's configs are always composed afresh.
    """
    ask_hydra = Composer._ask_hydra

    def ask_once(composer, *words):
        if composer.folders.own or composer.folders.primary:
            return ask_hydra(composer, *words)
        request = (*composer.folders.search_order, composer._modes, words)
        if request not in _composed:
            _composed[request] = ask_hydra(composer, *words)
        return deepcopy(_composed[request])

    monkeypatch.setattr(Composer, "_ask_hydra", ask_once)


@pytest.fixture
def draw_only(monkeypatch):
    """Return a function that leaves blank each figure whose name has none of the given words."""
    from tabuaco.report import page
    from tabuaco.report.figures.sheets import Saved

    save = page.save

    def choose(*words):
        def save_if_chosen(picture, folder):
            if any(word in picture.name for word in words):
                return save(picture, folder)
            return Saved(bytes(20), "")

        monkeypatch.setattr(page, "save", save_if_chosen)
        monkeypatch.setattr(page, "inline_svg", lambda _: "")

    return choose


@pytest.fixture
def blank_figures(draw_only):
    """Write reports with all their text and tables, and draw nothing."""
    draw_only()
