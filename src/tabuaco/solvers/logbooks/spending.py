"""What both logbooks count: the sorties, steps and time that a solver in plain Python spends."""

from collections.abc import Iterator

from tabuaco.objectives.rules import Rules
from tabuaco.solvers.trials.stopwatch import trial_stopwatch


class Spending:
    """The sorties and steps that a trial has made, and the time that it has taken."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.stopwatch = trial_stopwatch()
        self.sorties = 0
        self.steps = 0

    @property
    def out_of_time(self) -> bool:
        """Whether there is a time budget, and it is spent."""
        budget = self.rules.time_budget
        return budget is not None and self.stopwatch.seconds >= budget

    def each_sortie(self, nests: int = 1) -> Iterator[int]:
        """Yield the number of each sortie that the budgets allow, from 0. The caller counts it."""
        rules = self.rules
        idle = 0
        # Sorties that make no step would never spend a step budget.
        most_idle = nests if rules.sorties is None and rules.time_budget is None else None
        while self.sorties < rules.most_sorties and self.steps < rules.most_steps:
            if self.out_of_time or idle == most_idle:
                return
            before = self.steps
            yield self.sorties
            idle = idle + 1 if self.steps == before else 0

    def each_step(self, most: int) -> Iterator[int]:
        """Yield for each of at most so many steps that the budgets allow, and count it."""
        timed = self.rules.time_budget is not None
        for step in range(min(most, self.rules.most_steps - self.steps)):
            if timed and self.out_of_time:
                return
            self.steps += 1
            yield step
