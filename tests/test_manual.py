"""The manual's links lead somewhere, and a reader of the README can reach every page."""

import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGES = [*sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("notebooks/*.ipynb"))]
FILES_THAT_MAY_NAME_A_PAGE = (
    "Makefile",
    "pyproject.toml",
    "conf/**/*.yaml",
    "experiments/*.py",
    "src/**/*.py",
    "src/**/*.jinja",
    "tests/**/*.py",
)


@cache
def prose(page):
    """Return the Markdown of a page or notebook, without its blocks of code."""
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".ipynb":
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
        text = "\n\n".join("".join(cell["source"]) for cell in cells)
    return re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """Return the anchors that GitHub makes of a page's headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def relative_links(page):
    """Yield the file and the anchor of each link or image that stays within the repository."""
    for address in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        link = urlsplit(address)
        if not link.scheme:
            target = page.parent / unquote(link.path) if link.path else page
            yield target.resolve(), link.fragment


def resolves(target, anchor):
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize(
    "page",
    [README, ROOT / "outputs/README.md", *PAGES],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_every_relative_link_resolves(page):
    assert [link for link in relative_links(page) if not resolves(*link)] == []


def test_every_page_that_the_code_names_exists():
    named = [
        (file, path, anchor)
        for pattern in FILES_THAT_MAY_NAME_A_PAGE
        for file in ROOT.glob(pattern)
        for path, anchor in re.findall(
            r"(?<![\w/])(docs/[\w/]+(?:\.\w+)?)(?:#([\w-]+))?", file.read_text(encoding="utf-8")
        )
    ]
    assert named
    assert [(file, path) for file, path, anchor in named if not resolves(ROOT / path, anchor)] == []


def test_every_page_is_reachable_from_the_readme():
    unreached = set(PAGES)
    waiting = [README]
    while waiting:
        linked = {target for target, _ in relative_links(waiting.pop())}
        waiting.extend(linked & unreached)
        unreached -= linked
    assert unreached == set()
