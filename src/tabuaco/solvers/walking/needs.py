"""The ways in which families of colonies differ outside their rules."""

from typing import NamedTuple


class Needs(NamedTuple):
    """What a colony needs of a trial. The defaults are those of the paper's colonies."""

    least_tau: float | None = None  # None: its rules use neither tau nor visibility.
    beta: float = 0.0
    greedy_share: float = 0.0  # the chance that its own `choose` takes the heaviest edge
    reads_paths: bool = False  # whether a rule reads `colony.paths`, which costs time to collect
    updates_at_end: bool = True  # whether the end of the trial also ends an iteration
    follows_signposts: bool = False  # If so, the nests share one lane and `claim` has no effect.
