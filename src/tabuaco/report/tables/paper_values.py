"""The figures of the paper's Tables 3.9 and 3.10, each a mean of 10 trials."""

from collections.abc import Mapping
from typing import Any, NamedTuple

CITATION = (
    'Haynes and Corns, "Algorithm for a Tabu - Ant Colony Optimizer", IEEE CEC 2015, '
    "DOI 10.1109/CEC.2015.7256935; tables are numbered as in the longer write-up of that work"
)


class PaperRow(NamedTuple):
    metric: str
    aco: float
    tabu: float
    best_score: int | None = None  # minus the path cost


ROWS = {
    ("K100.1", 5000): PaperRow("gap_pct", 3, 3, -558_838),
    ("K100.2", 5000): PaperRow("gap_pct", 1, 1, -339_296),
    ("K100.3", 5000): PaperRow("gap_pct", 0.6, 0.7, -763_735),
    ("K1c100.1", 5000): PaperRow("gap_pct", 46, 45, -1_137_638),
    ("K1c100.2", 5000): PaperRow("gap_pct", 2.5, 2.1, -687_461),
    ("K1c100.3", 1000): PaperRow("gap_pct", 3, 4, -1_543_180),
    ("K1c100.3", 5000): PaperRow("gap_pct", 1.4, 1.4, -1_543_180),
    ("K14c100.2", 1000): PaperRow("gap_pct", 14, 13, -729_491),
    ("K14c100.2", 5000): PaperRow("gap_pct", 10, 11, -729_491),
    ("K196c100.2", 1000): PaperRow("prizes_found", 10, 14),
    ("K196c100.2", 5000): PaperRow("prizes_found", 13, 15),
}


def paper_row(settings: Mapping[str, Any], metric: str) -> PaperRow | None:
    """Return the paper's row, if these settings describe its graph, its nest and its budget."""
    is_altered = any(map(settings.get, ("nests", "step_budget", "time_budget", "move_every")))
    if settings["source"] != "published" or settings["objective"] != "paths" or is_altered:
        return None
    row = ROWS.get((settings["puzzle"], settings["sorties"]))
    return row if row and row.metric == metric else None


def metric_of(puzzle: str) -> str:
    """Name the metric that the paper reports: prizes on K196c, and the gap elsewhere."""
    return "prizes_found" if puzzle.startswith("K196c") else "gap_pct"
