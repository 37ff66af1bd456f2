"""Prizes and terminals that a table or a caller gives by the nodes' ids."""

from collections.abc import Sequence
from typing import NamedTuple

from tabuaco.errors import TabuacoError, counted
from tabuaco.formats.draft import Draft
from tabuaco.formats.entries import listed, located, quoted


class PrizeEntry(NamedTuple):
    """A node with its prize, or with None if it is a terminal. Messages name its `place`."""

    place: str
    node_id: str
    value: float | None = None


def set_prizes(draft: Draft, entries: Sequence[PrizeEntry], skip_absent: bool) -> list[str]:
    """Put prizes and terminals in the place of any that the graph file has. Return notices."""
    notices = []
    if draft.has_prizes:
        replaced = "those of the graph file"
        if min(draft.values.values(), default=0) < 0:
            replaced += ", and its node costs"
        notices.append(f"its prizes replace {replaced}")
    draft.values = {}
    draft.terminals = set()
    draft.use_names_that_match([entry.node_id for entry in entries])
    prizes = [entry for entry in entries if entry.value is not None]
    terminals = [entry for entry in entries if entry.value is None]
    notices += _add_named_prizes(draft, prizes)
    notices += add_terminals(draft, terminals, skip_absent)
    if terminals:
        notices.append(f"took a list without prizes as {counted(len(draft.terminals), 'terminal')}")
    return notices


def _add_named_prizes(draft: Draft, entries: Sequence[PrizeEntry]) -> list[str]:
    """Add prizes, and return notices on them."""
    absent = []
    for place, node_id, value in entries:
        node = draft.find(node_id)
        if node is None:
            absent.append(node_id)
        else:
            with located(place):
                draft.add_prize(node, value or 0.0)
    notices = []
    if absent:
        if not draft.values:
            raise _all_absent(draft, entries[-1], "prize")
        notices.append(
            f"ignored {counted(len(absent), 'prize')} on nodes that the graph lacks, "
            f"such as {quoted(absent[0])}"
        )
    zeros = sum(entry.value == 0 for entry in entries)
    if zeros:
        notices.append(f"took {counted(zeros, 'prize')} of 0 as no prize")
    return notices


def add_terminals(draft: Draft, entries: Sequence[PrizeEntry], skip_absent: bool) -> list[str]:
    """Add terminals, and return notices on them."""
    node_by_id = {entry.node_id: draft.find(entry.node_id) for entry in entries}
    present = {node for node in node_by_id.values() if node is not None}
    absent = [entry for entry in entries if node_by_id[entry.node_id] is None]
    notices = []
    if absent:
        all_terminals = f"of the {len(node_by_id):,} terminals"
        if not present:
            what = all_terminals if len(node_by_id) > 1 else "terminal"
            raise _all_absent(draft, absent[0], what)
        names = listed(dict.fromkeys(quoted(entry.node_id) for entry in absent))
        lacking = f"{len({entry.node_id for entry in absent}):,} {all_terminals}"
        if not skip_absent:
            raise TabuacoError(
                f"{absent[0].place}: {draft.origin} lacks {lacking}: {names}; "
                "--skip-absent (puzzle.skip_absent=true, or skip_absent=True) goes on without them"
            )
        notices.append(f"skipped {lacking}, which the graph lacks: {names}")
    prized = [node for node in present if draft.values.get(node, 0) > 0]
    if prized:
        draft.values |= dict.fromkeys(prized, 0.0)
        notices.append(f"set aside {counted(len(prized), 'prize')} on terminals, which trees hold")
    for node in present:
        draft.add_terminal(node)
    return notices


def _all_absent(draft: Draft, entry: PrizeEntry, what: str) -> TabuacoError:
    """Word the refusal of entries of which none is a node, with an id of the graph to compare."""
    example = f", whose ids look like {quoted(draft.ids[0])}" if draft.ids else ""
    return TabuacoError(
        f"{entry.place}: neither {quoted(entry.node_id)} nor any other {what} is a node of "
        f"{draft.origin}{example}"
    )
