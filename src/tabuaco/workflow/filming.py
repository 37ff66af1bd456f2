"""Make films: watch some trials on one puzzle, and keep what a film shows of their frames."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.cells import Cell
from tabuaco.analysis.study import Part, Study
from tabuaco.errors import TabuacoError, log, whole_number
from tabuaco.kernels.compiling import announcing_compilation
from tabuaco.objectives.rules import Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.figures.layout import place_nodes
from tabuaco.report.figures.maps import mapped_cells
from tabuaco.report.figures.scenes import MAX_EDGES
from tabuaco.report.figures.style import looks_of
from tabuaco.report.film.film import Film
from tabuaco.report.film.footage import Footage, Reel, Stage, Still
from tabuaco.report.film.texts import colony_labels, film_note, film_title
from tabuaco.runner.conditions import make_condition
from tabuaco.runner.replay import rebuild_solver, replay
from tabuaco.solvers.protocol import Solver
from tabuaco.solvers.trials.preflight import check_memory
from tabuaco.solvers.trials.running import run_trial
from tabuaco.solvers.watching.watch import watch, watchable
from tabuaco.store.entry import Entry
from tabuaco.workflow.arguments import as_list, as_puzzle, as_solver
from tabuaco.workflow.stills import StillMaker

MAX_COLONIES = 6
MAX_STILLS = 200  # of one colony, besides that of the start
MAX_EDGES_IN_ALL_STILLS = 10**7  # This bounds the memory of a film, here and in the browser.
MAX_REPLAYED_STEPS = 10**7  # A report does not wait for the film of a longer trial.
_ROUND_NUMBERS: list[int] = [digit * 10**power for power in range(18) for digit in (1, 2, 5)]


class Take(NamedTuple):
    """A trial that is to be filmed."""

    solver: Solver
    entry: Entry  # its condition, which has the rules and the solver's name
    seed: int

    @property
    def rules(self) -> Rules:
        return Rules(**self.entry.rules)


def make_film(
    puzzle: Puzzle | str,
    solvers: Solver | str | Iterable[Solver | str] = ("aco", "tabu"),
    rules: Rules | None = None,
    *,
    seed: int = 0,
) -> Film:
    """Film the trials that `solve` would run, with the colonies side by side.

    Parameters
    ----------
    puzzle : Puzzle or str
        A string is one of the paper's puzzles or a file, as for `load_puzzle`.
    solvers : Solver or str, or up to six
        Each must be one that `watch` takes. A string names a built-in solver with its defaults.
    rules : Rules, optional
    seed : int, default 0
        Each solver gets exactly this seed.

    Returns
    -------
    film
        A notebook plays it inline. Its method `save(path)` writes a page if the path ends in
        .html, or a GIF if it ends in .gif, and returns the path.

    Examples
    --------
    >>> import tabuaco
    >>> puzzle = tabuaco.generate_puzzle(nodes=60)
    >>> film = tabuaco.make_film(puzzle, ["aco", "tabu"], tabuaco.Rules(sorties=20))
    >>> film.save("film.html").name
    'film.html'
    """
    loaded = as_puzzle(puzzle)
    seed = whole_number("seed", seed, 0, 2**64 - 1)
    takes = []
    for solver in map(as_solver, as_list(solvers)):
        condition = make_condition(loaded, solver, rules or Rules(), trials=1, seed=0)
        takes.append(Take(solver, condition.entry, seed))
    check_takes(takes)
    return Film(shoot(loaded, takes, {}))


def check_takes(takes: Sequence[Take]) -> None:
    """Refuse trials that cannot stand side by side in one film."""
    puzzles = {take.entry.checksum for take in takes}
    if len(puzzles) > 1:
        raise TabuacoError(
            f"a film shows one puzzle, and these settings give {len(puzzles):,}; "
            "give each puzzle setting one value"
        )
    if not 1 <= len(takes) <= MAX_COLONIES:
        raise TabuacoError(f"a film shows 1 to {MAX_COLONIES} colonies, not {len(takes):,}")
    for take in takes:
        watchable(take.solver)


def shoot(puzzle: Puzzle, takes: Sequence[Take], chosen_labels: Mapping[str, str]) -> Footage:
    """Run and film the trials. `chosen_labels` are the user's names for solvers."""
    entries = [take.entry for take in takes]
    labels = colony_labels(entries, chosen_labels)
    looks = looks_of({label: entry.solver for label, entry in zip(labels, entries, strict=True)})
    for take in takes:
        check_memory(puzzle, take.solver, at_once=1)
    stage = _stage_of(puzzle, takes)
    has_map = stage is not None
    notice = ""
    if not has_map:
        notice = (
            f"This film has curves but no map, since the graph has {puzzle.edge_count:,} edges "
            f"and a map can show {MAX_EDGES:,}."
        )
        log.warning("%s", notice)
    with announcing_compilation():
        every = _spacing(puzzle, takes, has_map)
        reels = [
            Reel(looks[label], _stills(puzzle, take, every, has_map))
            for label, take in zip(labels, takes, strict=True)
        ]
    footage = Footage(
        title=film_title(puzzle, labels),
        note=film_note(puzzle, entries, [take.seed for take in takes], has_map),
        notice=notice,
        stage=stage,
        nest_names=[str(name) for name in puzzle.node_ids[puzzle.nests]],
        reels=reels,
    )
    # Under a time budget, a trial can turn out longer than it was unwatched.
    return footage.thinned(1 + MAX_STILLS)


def _stills(puzzle: Puzzle, take: Take, every: int, has_map: bool) -> list[Still]:
    """Watch one trial, and make a still at its start, every so many sorties and at its end."""
    maker = StillMaker(puzzle, take.solver, take.rules, has_map)
    by_moment = {0: maker.opening()}
    for frame in watch(puzzle, take.solver, take.rules, take.seed, every=every):
        by_moment[math.ceil(frame.sortie / every)] = maker.still_of(frame)
    return list(by_moment.values())


def stored_footage(study: Study) -> Footage | None:
    """Film again the first stored trial of each built-in colony, on the largest mapped puzzle.

    Only a report in the paper's layout has a film.
    """
    cells = _filmed_cells(study.parts[0]) if study.plan.paper_layout else []
    if not cells:
        return None
    try:
        with announcing_compilation():
            takes = [_stored_take(cell) for cell in cells]
        check_takes(takes)
        return shoot(study.results.puzzle_of(takes[0].entry), takes, study.plan.labels)
    except TabuacoError as error:
        log.warning("the film is left out: %s", error)
        return None


def _filmed_cells(part: Part) -> list[Cell]:
    """List the built-in solvers' conditions with the puzzle and rules of the largest map."""
    largest = max(mapped_cells(part), key=lambda cell: cell.fact("edges"), default=None)
    if largest is None:
        return []
    alike = [cell for cell in part.conditions if cell.trials and cell.shared == largest.shared]
    return [cell for cell in alike if cell.entries[0].is_built_in]


def _stored_take(cell: Cell) -> Take:
    """Return a condition's first stored trial, after checking that it still runs as it did."""
    [entry] = cell.entries
    row = cell.results.measures_of(entry).head(1).to_dict("records")[0]
    if row["steps"] > MAX_REPLAYED_STEPS:
        raise TabuacoError("its trials are long; `tabuaco watch` can film them")
    solver = rebuild_solver(entry)
    replay(cell.results, f"{entry.id}-{row['trial']}", solver)
    return Take(solver, entry, row["seed"])


def _spacing(puzzle: Puzzle, takes: Sequence[Take], has_map: bool) -> int:
    """Choose a round number of sorties from one still to the next.

    Nobody knows beforehand where a trial will end, so each is first run unwatched.
    """
    trials = [run_trial(puzzle, take.solver, take.rules, take.seed) for take in takes]
    longest = max(trial.measures.sorties_used for trial in trials)
    stills = MAX_STILLS
    if has_map:
        size = max(puzzle.edge_count, puzzle.node_count) * len(takes)
        stills = max(min(stills, MAX_EDGES_IN_ALL_STILLS // size), 1)
    return next(every for every in _ROUND_NUMBERS if every * stills >= longest)


def _stage_of(puzzle: Puzzle, takes: Sequence[Take]) -> Stage | None:
    """Lay out the part of the graph that the ants can reach, unless it is too large to draw."""
    if puzzle.edge_count > MAX_EDGES:
        return None
    anchors = puzzle.nests
    if any(take.rules.rooted is False for take in takes):
        anchors = np.concatenate([anchors, puzzle.prize_nodes])
    return Stage(place_nodes(puzzle, anchors), puzzle.edges)
