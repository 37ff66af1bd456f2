"""The digest changes with all code that a kernel can reach, and with nothing else."""

import ast

import pytest

from tabuaco.kernels import digest
from tests.helpers import write
from tests.kernels.scratch import forget_sources

MODULES = {
    "__init__.py": "",
    "__init__.pyi": "from tabuaco.tools.far import LIMIT",
    "tools/__init__.py": "from .near import LIMIT",
    "tools/near.py": "from tabuaco.tools.far import LIMIT",
    "tools/far.py": "LIMIT = 1",
    "unrelated.py": "LIMIT = 1",
}


@pytest.fixture
def digest_after(tmp_path, monkeypatch):
    """Give a function that rewrites a file of a small package, and returns its kernel's digest."""
    package = tmp_path / "tabuaco"
    monkeypatch.setattr(digest, "PACKAGE_FOLDER", package)
    for name, text in MODULES.items():
        write(package / name, text)

    def rewrite(name, text):
        write(package / name, text)
        forget_sources()
        return digest.code_digest(package / "engine/kernel.py")

    yield rewrite
    forget_sources()


@pytest.mark.parametrize(
    "statement",
    [
        "from tabuaco.tools.far import LIMIT",
        "from tabuaco.tools.near import (\n    LIMIT as MOST,\n)",
        "from tabuaco.tools import far",
        "from tabuaco.tools import LIMIT",
        "from tabuaco.tools import *",
        "from tabuaco import tools",
        "from tabuaco import LIMIT",
        "from ..tools.far import LIMIT",
        "from .. import tools",
        "import os, tabuaco.tools.far as far",
        "import tabuaco.unrelated",
        "def limit():\n    from tabuaco.tools.far import LIMIT",
        "try:\n    from tabuaco.tools import near\nexcept ImportError:\n    pass",
    ],
)
def test_every_form_of_import_is_followed(digest_after, statement):
    assert digest_after("engine/kernel.py", statement) != digest_after("tools/far.py", "LIMIT = 2")


def test_only_code_that_can_be_reached_counts(digest_after):
    first = digest_after("engine/kernel.py", "from tabuaco.tools import far\nclass A: x = 'a'")
    assert digest_after("unrelated.py", "LIMIT = 2") == first
    assert digest_after("tools/far.py", '"""Limits."""\n\n\nLIMIT = (1)  # one') == first
    documented = "from tabuaco.tools import far\nclass A:\n  'Text.'\n  x = \"a\"\n  'Of x.'"
    assert digest_after("engine/kernel.py", documented) == first
    assert digest_after("engine/kernel.py", documented.replace('"a"', '"b"')) != first


def test_an_unchanged_file_is_not_parsed_again(digest_after, monkeypatch):
    first = digest_after("engine/kernel.py", "import tabuaco")
    with monkeypatch.context() as patch:
        patch.delattr(ast, "parse")
        assert digest_after("engine/kernel.py", "import tabuaco") == first
