"""The HTML templates of reports and films, in which all text is escaped."""

from collections.abc import Callable, Mapping
from typing import Any

import jinja2


def load_template(path: str, filters: Mapping[str, Callable[..., Any]]) -> jinja2.Template:
    """Load a template by its path within this package, with the filters that it uses."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("tabuaco.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= filters
    return environment.get_template(path)
