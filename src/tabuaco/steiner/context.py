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
    work_before: int = 0  # what had been counted when the search of this problem began
    easy_work: int = 0  # the work after which the problem no longer seems easy

    @property
    def work(self) -> int:
        """Count this thread's work since the search of this problem began."""
        return max(self.limits.work - self.work_before, 0)

    @property
    def seems_easy(self) -> bool:
        """Say whether it is too early for the methods that take long to pay off."""
        return self.work < self.easy_work
