"""summary.csv: each cell's mean of each metric, and each nest's contracts and spending."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.analysis.cells import Cell, cells_of
from tabuaco.analysis.statistics import Estimate, estimate
from tabuaco.arrays import Floats
from tabuaco.store.columns import LEADING, MEASURES
from tabuaco.store.manifest import Entry
from tabuaco.store.results import Results, frame_of


def summarise(results: Results) -> Any:
    """A DataFrame with a row for each condition and metric: n, mean, sd and the 95% interval."""
    return summary_frame(cells_of(results))


def summary_frame(cells: list[Cell]) -> Any:
    rows = []
    for cell in cells:
        measured = [({"metric": metric}, mean_of(cell, metric)) for metric in MEASURES]
        for nest, contracts, spent in nest_accounts(cell):
            measured.append(({"metric": "contracts", "nest": nest}, contracts))
            measured.append(({"metric": "spent", "nest": nest}, spent))
        counts = {"unit": cell.unit, "trials": cell.trials, "missing": cell.missing}
        rows += [cell.settings | what | value._asdict() | counts for what, value in measured]
    frame = frame_of(rows)
    last = [name for name in ("metric", "nest", *Estimate._fields, *counts) if name in frame]
    return frame[[*LEADING, *(name for name in frame if name not in (*LEADING, *last)), *last]]


def mean_of(cell: Cell, metric: str) -> Estimate:
    """Over the units in which the metric is defined; `n` says how many those are."""
    sample = cell.sample(metric)
    return estimate(sample[~np.isnan(sample)])


def nest_accounts(cell: Cell) -> Iterator[tuple[str, Estimate, Estimate]]:
    """With several nests: each one's number of contracts, and the cost of their paths."""
    nests = cell.results.topology_of(cell.entries[0])["nests"]
    if len(nests) > 1:
        books = [_books(cell.results, entry, nests) for entry in cell.entries]
        for place, nest in enumerate(nests):
            contracts, spent = (cell.by_unit(b[kind, :, place] for b in books) for kind in (0, 1))
            yield nest, estimate(contracts), estimate(spent)


def _books(results: Results, entry: Entry, nests: list[str]) -> Floats:
    """Contracts and spending, by trial and nest."""
    chunks = [np.zeros((2, 0, len(nests)))]
    for rows in results.chunks(entry):
        lists = results.nested(rows, "paths")
        paths = lists.flatten()
        trial = pc.list_parent_indices(lists).to_numpy()
        nest = pc.index_in(paths.field("nest"), pa.array(nests)).to_numpy()
        books = np.zeros((2, len(rows), len(nests)))
        np.add.at(books[0], (trial, nest), 1)
        np.add.at(books[1], (trial, nest), paths.field("cost").to_numpy())
        chunks.append(books)
    return np.concatenate(chunks, axis=1)
