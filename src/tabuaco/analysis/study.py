"""Everything that tables, figures and the report share, computed once."""

from dataclasses import dataclass
from functools import cached_property

from tabuaco.analysis.cells import Cell, cells_of, varied_settings
from tabuaco.analysis.comparisons import Comparison, choose_baseline, compare_cells
from tabuaco.errors import counted
from tabuaco.store.results import Results


@dataclass(frozen=True, eq=False)
class Study:
    results: Results
    baseline: str
    cells: list[Cell]
    comparisons: list[Comparison]

    @classmethod
    def of(cls, results: Results, baseline: str | None = None) -> "Study":
        cells, baseline = cells_of(results), choose_baseline(results, baseline)
        return cls(results, baseline, cells, compare_cells(cells, baseline))

    @cached_property
    def varied(self) -> list[str]:
        return varied_settings(self.cells)

    @cached_property
    def solvers(self) -> list[str]:
        return sorted({cell.solver for cell in self.cells}, key=lambda s: (s != self.baseline, s))

    @property
    def shortfall(self) -> str | None:
        """A sentence on the trials that are missing, if any are."""
        if not (missing := self.results.missing):
            return None
        wanted = sum(entry.trials for entry in self.results.entries)
        failed = sum(cell.failed for cell in self.cells)
        return (
            f"Partial results: {missing:,} of {counted(wanted, 'trial')} are missing"
            f"{f' ({failed:,} failed)' if failed else ''}."
        )
