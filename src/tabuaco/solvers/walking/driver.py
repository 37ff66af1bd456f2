"""The Python side of a trial: it owns the arrays, and resumes the loop until the trial is over."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING, Any

import numpy as np

from tabuaco.kernels.arrays import AnyArray, Floats, Indices, Ints
from tabuaco.kernels.random_stream import new_stream
from tabuaco.objectives.paths.answer import Solution
from tabuaco.objectives.paths.relocations import relocations
from tabuaco.objectives.rules import UNLIMITED, Rules
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.solvers.trials.stopwatch import trial_seed, trial_stopwatch
from tabuaco.solvers.walking import ledger, path_log, tau, trail
from tabuaco.solvers.walking.compiler.program import Program
from tabuaco.solvers.walking.compiler.recipe import recipe_of
from tabuaco.solvers.walking.loop import send_ants
from tabuaco.solvers.walking.stack import new_stack
from tabuaco.solvers.walking.state import TrialArrays
from tabuaco.solvers.walking.survey import survey
from tabuaco.solvers.walking.visibility import new_visibility, no_visibility

if TYPE_CHECKING:
    from tabuaco.solvers.walking.colony import WalkingColony

# Compiled code is deaf to Ctrl-C, so it hands control back about ten times a second.
STEPS_BETWEEN_PAUSES = 4_000_000
SLICES_OF_TIME_BUDGET = 100
SHORTEST_SLICE = 0.002  # In seconds. A pause takes a few percent of this.
MOST_SLICE_GROWTH = 4


class WalkingTrial:
    """One trial of a walking colony, which can be paused after any sortie."""

    def __init__(
        self,
        solver: WalkingColony,
        puzzle: Puzzle,
        rules: Rules,
        seed: int,
        *,
        is_watched: bool = False,
    ) -> None:
        recipe = recipe_of(type(solver))
        needs = solver._needs()
        settings: dict[str, Any] = {
            "_repels": solver._lays("repulsion") or recipe.changes("is_dead_end", "mark"),
            "_updates_at_end": needs.updates_at_end,
        } | solver._settings(puzzle)
        self.solver = solver
        self.rules = rules
        self.program = Program(solver, recipe, settings, puzzle)
        self.is_over = False

        lanes = 1 if needs.follows_signposts else len(puzzle.nests)
        nodes = puzzle.node_count
        edges = puzzle.edge_count
        watched_lanes = lanes if is_watched else 0
        stack = new_stack(settings["walk"], nodes, rules.moves_per_sortie, watched_lanes)
        levels = len(stack.homeward)
        budget = ledger.new_budget(
            rules,
            until_solved=rules.claim == "until_solved" and not needs.follows_signposts,
            longest_find=nodes if needs.follows_signposts else levels,
        )
        # A user's rule may read anything, so a changed colony has every array.
        has_tau = needs.least_tau is not None or recipe.changes_any
        reads_paths = needs.reads_paths or recipe.changes("deposit", "evaporate", "restart")
        most_exits = int(puzzle.degrees.max())
        self.arrays = TrialArrays(
            arcs=puzzle.arcs,
            budget=budget,
            ledger=ledger.new_ledger(puzzle, budget),
            stack=stack,
            attraction=trail.new_trail(settings["attraction"], lanes, nodes, edges),
            repulsion=trail.new_trail(settings["repulsion"], lanes, nodes, edges),
            tau=tau.new_tau(lanes if has_tau else 0, 2 * edges, needs.least_tau or 0),
            visibility=new_visibility(puzzle.arcs, needs.beta) if has_tau else no_visibility(),
            log=path_log.new_log(levels, notes_arrivals=reads_paths),
            stream=new_stream(seed),
            next_draw=np.zeros(1),
            weights=np.empty(most_exits),
        )
        self._tally = self.arrays.ledger.tally
        own_seed = trial_seed()
        self._relocations = relocations(puzzle, seed if own_seed is None else own_seed)
        self._relocation_steps: list[int] = []
        self.prize_moves: list[tuple[int, int]] = []  # the node left, and the node reached
        self._stopwatch = trial_stopwatch()
        # Under a time budget, these say how many steps had been made by when.
        self._steps_at_pause = [0]
        self._seconds_at_pause: list[float] = []
        self._next_slice = 1

    @property
    def sorties(self) -> int:
        """The sorties that have been made."""
        return int(self._tally["sorties"][0])

    @property
    def steps(self) -> int:
        """The steps that have been made."""
        return int(self._tally["steps"][0])

    def last_route(self) -> Indices:
        """Return the arcs that the last ant crossed."""
        return self.arrays.stack.route[: self._tally["last_moves"][0]].copy()

    def last_walk(self) -> Ints:
        """Return the nodes that the last ant visited, from its nest on."""
        if not self.sorties:
            return np.zeros(0, np.int64)
        nests = self.arrays.ledger.nests
        nest = nests[(self.sorties - 1) % len(nests)]
        return np.append(nest, self.arrays.arcs.head[self.last_route()])

    def finds_and_their_arcs(self) -> tuple[AnyArray, Indices]:
        """Return views of the finds so far, and of their paths' arcs, one path after another."""
        ledger = self.arrays.ledger
        finds = ledger.finds[: self._tally["finds"][0]]
        return finds, ledger.path_arcs[: self._tally["path_arcs"][0]]

    def odds(self) -> Floats:
        """Return what `survey` finds. A rule may change what it sees, so it gets only copies."""
        parts = ("attraction", "repulsion", "tau", "visibility", "stream", "next_draw")
        copies = {name: copy.deepcopy(getattr(self.arrays, name)) for name in parts}
        odds = np.zeros(self.arrays.repulsion.stored.shape)
        self.program.with_own_memory().run(survey, self.arrays._replace(**copies), odds)
        return odds

    def compile(self) -> None:
        """Compile the loop, or load it from the cache, and send no ant."""
        self.program.run(send_ants, self.arrays, 0)

    def finish(self) -> Solution:
        """Run the trial to its end, and return its solution."""
        self.run_until(UNLIMITED)
        return self.solution()

    def run_until(self, sortie: int) -> None:
        """Go on until that many sorties have been made, or until the trial is over."""
        while self.sorties < sortie and not self.is_over:
            if self.rules.time_budget is None:
                self._run_slice(sortie)
            else:
                self._run_timed_slice(sortie, self.rules.time_budget)

    def solution(self) -> Solution:
        """Return all that has been found so far. It shares no array with the trial."""
        arrays = self.arrays
        finds, path_arcs = self.finds_and_their_arcs()
        return Solution(
            finds=finds.copy(),
            path_edges=arrays.arcs.edge[path_arcs].astype(np.int64),
            sorties_used=self.sorties,
            steps=self.steps,
            repelled_edges=int(np.count_nonzero(arrays.repulsion.laid)),
            attraction=self.solver._attraction_shown(arrays),
            repulsion=trail.edge_values(arrays.repulsion, arrays.arcs),
            find_seconds=None if self.rules.time_budget is None else self._find_seconds(finds),
            relocation_steps=np.array(self._relocation_steps, np.int64),
        )

    @property
    def _sorties_between_pauses(self) -> int:
        return len(self.arrays.ledger.nests) + STEPS_BETWEEN_PAUSES // self.rules.moves_per_sortie

    def _run_slice(self, last_sortie: int) -> None:
        """Run to the next multiple of the sorties between pauses, or to `last_sortie`."""
        length = self._sorties_between_pauses
        slice_end = (self.sorties // length + 1) * length
        self._run_and_relocate(min(slice_end, last_sortie))
        if self.sorties == slice_end:
            # Ants that cannot leave their nests would never spend a step budget.
            is_stranded = self.rules.sorties is None and self.steps == self._steps_at_pause[0]
            self.is_over |= is_stranded
            self._steps_at_pause[0] = self.steps

    def _run_timed_slice(self, last_sortie: int, time_budget: float) -> None:
        """Run for a short time, and work out from its pace how long the next slice should be."""
        if not self._seconds_at_pause:
            self._seconds_at_pause.append(self._stopwatch.seconds)
        began = self._seconds_at_pause[-1]
        if began >= time_budget:
            self.is_over = True
            return
        self._tally["time_share"] = began / time_budget
        sorties_before = self.sorties
        self._run_and_relocate(min(self.sorties + self._next_slice, last_sortie))
        now = self._stopwatch.seconds
        self._steps_at_pause.append(self.steps)
        self._seconds_at_pause.append(now)
        self.is_over |= now >= time_budget

        longest = max(time_budget / SLICES_OF_TIME_BUDGET, SHORTEST_SLICE)
        growth = min(longest, time_budget - now) / max(now - began, 1e-9)
        fitting = int((self.sorties - sorties_before) * min(growth, MOST_SLICE_GROWTH))
        self._next_slice = max(1, min(fitting, self._sorties_between_pauses))

    def _run_and_relocate(self, pause: int) -> None:
        """Run until sortie `pause`. The loop also pauses wherever a prize is to move."""
        every = self.rules.move_every or UNLIMITED
        while self.sorties < pause and not self.is_over:
            if len(self._relocation_steps) < self.sorties // every:
                left, reached = next(self._relocations)
                ledger.relocate(self.arrays.ledger, left, reached)
                path_log.void_arrivals(self.arrays.log, left)
                self._relocation_steps.append(self.steps)
                self.prize_moves.append((left, reached))
            next_move = (self.sorties // every + 1) * every
            self._run_loop(min(pause, next_move))

    def _run_loop(self, pause: int) -> None:
        """Run until sortie `pause`, unless a buffer fills up first."""
        self.is_over = self.program.run(send_ants, self.arrays, pause)
        if not self.is_over and self.sorties < pause:
            self._make_room()

    def _make_room(self) -> None:
        """Enlarge the buffers that are full, since compiled code cannot allocate."""
        arrays = self.arrays
        self.arrays = arrays._replace(
            ledger=ledger.make_room(arrays.ledger, arrays.budget),
            log=path_log.make_room(arrays.log, arrays.budget),
        )

    def _find_seconds(self, finds: AnyArray) -> Floats:
        """Return the time of each find, interpolated by its step between two pauses."""
        seconds = np.interp(finds["step"], self._steps_at_pause, self._seconds_at_pause)
        return np.where(finds["sortie"] > 0, seconds, 0.0)
