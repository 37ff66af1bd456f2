"""What all parts of one search share."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from tabuaco.steiner.incumbent import Incumbent
from tabuaco.steiner.limits import Limits
from tabuaco.steiner.reductions.interface import Reduction
from tabuaco.steiner.settings import SearchSettings


class SearchContext(NamedTuple):
    incumbent: Incumbent
    limits: Limits
    random_stream: random.Random
    reductions: Sequence[Reduction]
    settings: SearchSettings
    easy_until: int = 0  # the work at which the problem no longer seems easy

    @property
    def seems_easy(self) -> bool:
        """Say whether it is too early for the methods that take long to pay off."""
        return self.limits.work < self.easy_until
