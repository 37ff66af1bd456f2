"""Compare ant colony solvers on prize-collecting Steiner puzzles.

The names in __init__.pyi are the public interface, described in docs/reference/python.md.
Each is imported on first use, so that no command waits for libraries that it does not need.
Submodules are private.
"""

import lazy_loader

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if not name.startswith("_")]
