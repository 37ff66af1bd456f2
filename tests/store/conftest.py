from tests.cli.shortcuts import blank_figures, draw_only, remembered_compositions  # noqa: F401
