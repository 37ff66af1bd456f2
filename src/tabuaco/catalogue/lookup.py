"""From a puzzle's name or a file's path to the puzzle."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from tabuaco.catalogue.published import NO_FOLDER, PUBLISHED, data_folder, find_published
from tabuaco.errors import TabuacoError, log, one_of, suggest, whole_number
from tabuaco.formats.dialect import Dialect
from tabuaco.formats.files import with_home
from tabuaco.formats.registry import read_draft
from tabuaco.kernels.capacity import MAX_SEED
from tabuaco.puzzles.assembly import assemble
from tabuaco.puzzles.constructions import GROWTH, construct
from tabuaco.puzzles.generated import stand_in
from tabuaco.puzzles.puzzle import Puzzle


def _paper_name(base: str, construction: str | None) -> str:
    """Name a puzzle as the paper does: K100.2 under K14c is K14c100.2."""
    return base.replace("K", construction or "K")


CATALOGUE = {
    _paper_name(base, construction): (base, construction)
    for construction in (None, *GROWTH)
    for base in PUBLISHED
}


def load_puzzle(
    name_or_path: str | os.PathLike[str],
    *,
    prizes: Any = None,
    nests: Iterable[object] | None = None,
    construction: str | None = None,
    seed: int = 0,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    columns: Sequence[str | int] | None = None,
    prize_columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    prize_header: bool | None = None,
    costs: str | None = None,
    directions: str | None = None,
    skip_absent: bool = False,
    negative_prizes: bool = False,
) -> Puzzle:
    """Load one of the paper's puzzles, or read a graph file in any known format.

    Parameters
    ----------
    name_or_path : str or path
        A name such as "K196c100.2", or a file.
    prizes : str, path, DataFrame, Series, mapping or collection, optional
        A table of node and prize, or a list of terminals, in a file or in an object. It replaces
        the graph file's prizes.
    nests : list, optional
        Ids of the file's nodes. The default is the file's root, if it names one.
    construction : {"K1c", "K14c", "K196c"}, optional
        Grows the paper's trees on the graph; `seed` places the prizes that this adds.
    seed : int
    encoding, delimiter, decimal : str, optional
        Such as "cp1250", "tab" and "comma", for a file that leaves them in doubt.
    columns, prize_columns : list, optional
        Source, target and cost, and node and prize: as headers, or as places from 1.
    header, prize_header : bool, optional
        Whether the edge table and the prize table start with one.
    costs : {"unit", "zero"}, optional
        Each edge costs 1, or 0.
    directions : {"keep", "ignore"}, optional
        The puzzle is directed, or directed edges are read as undirected. By default a file that
        has any is refused. With "keep", a plain list's edges lead from source to target.
    skip_absent : bool
        Whether listed terminals that the graph lacks are left out, and not refused.
    negative_prizes : bool
        Whether a negative prize is the cost of holding its node. Only a file needs this word,
        and an MWCS file does not.

    Returns
    -------
    Puzzle

    References
    ----------
    Haynes and Corns, "Algorithm for a Tabu - Ant Colony Optimizer", IEEE CEC 2015.

    Examples
    --------
    >>> import pathlib, tabuaco
    >>> _ = pathlib.Path("roads.csv").write_text("from,to,cost\\nBern,Olten,68")
    >>> _ = pathlib.Path("towns.csv").write_text("node,prize\\nOlten,90")
    >>> tabuaco.load_puzzle("roads.csv", prizes="towns.csv", nests=["Bern"]).optimal_cost
    68.0
    """
    dialect = Dialect(
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        columns=columns,
        prize_columns=prize_columns,
        header=header,
        prize_header=prize_header,
        costs=costs,
        directions=directions,
        skip_absent=skip_absent,
        negative_prizes=negative_prizes,
    )
    if not isinstance(name_or_path, str | os.PathLike):
        raise TabuacoError(
            f"load_puzzle takes a puzzle's name or a path, not {type(name_or_path).__name__}; "
            "Puzzle.from_frames, from_networkx and from_arrays take a graph in an object"
        )
    if isinstance(name_or_path, str) and name_or_path in CATALOGUE:
        base, built_in = CATALOGUE[name_or_path]
        if prizes is not None or dialect != Dialect() or (construction and built_in):
            raise TabuacoError(
                f"{name_or_path} is one of the paper's puzzles, with its own prizes and "
                "construction; it takes only nests and a seed"
            )
        return load_paper_puzzle(base, built_in or construction, seed, nests)
    path = with_home(name_or_path)
    if not os.path.lexists(path):
        advice = suggest(str(name_or_path), CATALOGUE)
        raise TabuacoError(f"there is no puzzle or file {str(name_or_path)!r}. {advice}")
    return load_file_puzzle(path, prizes, nests, construction, seed, dialect)


def load_paper_puzzle(
    base: str, construction: str | None, seed: int, nests: Iterable[object] | None
) -> Puzzle:
    """Load a published base graph, or its stand-in if it is absent, and apply a construction."""
    published = PUBLISHED[one_of("puzzle.base", base, PUBLISHED)]
    path = find_published(base)
    if path is not None:
        puzzle = assemble(read_draft(path, None, Dialect()), base, "published", nests)
    else:
        _warn_of_stand_ins()
        draft = stand_in(base, published.nodes, published.edges, published.prizes)
        puzzle = assemble(draft, base, "stand-in", nests)
    name = _paper_name(base, construction)
    return replace(_constructed(puzzle, construction, seed), name=name, rooted=True)


def _warn_of_stand_ins() -> None:
    folder = data_folder()
    log.warning(
        "published K100 files are missing%s, so generated stand-ins take their place and results "
        "will differ from the paper's. Run `tabuaco fetch` to get them%s.",
        f" from {folder}" if folder else "",
        "" if folder else f"; {NO_FOLDER}",
    )


def load_file_puzzle(
    path: str | os.PathLike[str],
    prizes: Any,
    nests: Iterable[object] | None,
    construction: str | None,
    seed: int,
    dialect: Dialect,
) -> Puzzle:
    """Read a graph file and apply a construction. The paths and the dialect become settings."""
    path = with_home(path)
    prize_path = None
    if isinstance(prizes, str | os.PathLike):
        prize_path = with_home(prizes)
    name = f"{path.name} {construction}" if construction else path.name
    draft = read_draft(path, prize_path or prizes, dialect)
    puzzle = assemble(draft, _printable(name), "file", nests)
    given = {"puzzle_path": path, "puzzle_prizes": prize_path, **dialect.settings()}
    settings = {key: _printable(str(value)) for key, value in given.items() if value is not None}
    puzzle = replace(puzzle, settings={**puzzle.settings, **settings})
    return _constructed(puzzle, construction, seed)


def _constructed(puzzle: Puzzle, construction: str | None, seed: int) -> Puzzle:
    """Check the seed, and apply the construction if there is one."""
    seed = whole_number("puzzle.seed", seed, 0, MAX_SEED)
    return puzzle if construction is None else construct(puzzle, construction, seed)


def _printable(text: str) -> str:
    """Replace what is not valid Unicode, which a file's name may hold but a table may not."""
    return text.encode(errors="replace").decode()
