"""With several nests: the contracts that each one holds, and what it spends on their paths."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.statistics import Estimate, estimate
from tabuaco.arrays import Floats
from tabuaco.store.entry import Entry
from tabuaco.store.results import Results


def nest_accounts(cell: Cell) -> Iterator[tuple[str, Estimate, Estimate]]:
    """Each nest with its contracts and spending. Trees have none, nor have unlike puzzles."""
    nests = cell.facts[0]["nests"]
    alike = all(facts["nests"] == nests for facts in cell.facts)
    if len(nests) > 1 and alike and cell.objective.answer == "paths":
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
