"""The words of a film: its title, the names of its colonies, and the note under it."""

from collections.abc import Iterator, Mapping, Sequence

from tabuaco.analysis.labels import unambiguous, variant_labels, without_endings
from tabuaco.analysis.names import setting_text, some_of, telling_apart, variant_names
from tabuaco.errors import TabuacoError, counted
from tabuaco.puzzles.puzzle import Puzzle
from tabuaco.report.figures.maps import SCHEMATIC
from tabuaco.report.wording import joined, source_note
from tabuaco.store.entry import Entry


def colony_labels(entries: Sequence[Entry], chosen: Mapping[str, str]) -> list[str]:
    """Name each colony as a report does, and add the rules that set it apart from the others."""
    variants = unambiguous(variant_labels(entries, chosen), variant_names(entries))
    settings = [
        entry.rules | {"seed": entry.master_seed, "common_seeds": entry.common_seeds}
        for entry in entries
    ]
    differing = telling_apart(settings)
    labels = []
    for variant, own in zip(variants, settings, strict=True):
        words = [f"{name}={setting_text(own[name]) or 'null'}" for name in differing]
        label = ", ".join([variant, *words])
        if label in labels:
            raise TabuacoError(f"two colonies of the film would both be called {label}")
        labels.append(label)
    return labels


def film_title(puzzle: Puzzle, labels: list[str]) -> str:
    """Name the puzzle and the colonies, or count the colonies if there are over two."""
    colonies = some_of(labels) if len(labels) <= 2 else f"{len(labels)} colonies"
    if puzzle.name == "generated":
        return f"{colonies} on a generated graph"
    return f"{colonies} on {without_endings(puzzle.name, puzzle.settings)}"


def film_note(puzzle: Puzzle, entries: Sequence[Entry], seeds: list[int], has_map: bool) -> str:
    """Say what the film is of, and what must not be read into it."""
    nodes = counted(puzzle.node_count, "node")
    edges = counted(puzzle.edge_count, "edge")
    # The seeds are in the colonies' order, unless one serves them all.
    listed = seeds if len(set(seeds)) > 1 else seeds[:1]
    return joined(
        f"The graph has {nodes} and {edges}.",
        source_note([puzzle.source]),
        SCHEMATIC if has_map else "",
        f"Seed of each trial: {', '.join(map(str, listed))}.",
        *_caveats(entries, seeds),
    )


def _caveats(entries: Sequence[Entry], seeds: list[int]) -> Iterator[str]:
    """Yield a sentence for each way in which the film could be misread."""
    if not all(entry.repeatable for entry in entries):
        yield "A trial under a time budget is not repeatable."
    if len(entries) == 1:
        return
    yield "One trial of each cannot show which colony is better."
    if len(set(seeds)) > 1 and any(entry.moving for entry in entries):
        yield "Each trial's seed decides where its prizes move."
    all_rules = [entry.rules for entry in entries]
    has_other_budget = any(rules["step_budget"] or rules["time_budget"] for rules in all_rules)
    if has_other_budget or any(rules["objective"] == "tree" for rules in all_rules):
        yield "The colonies are shown after equal sorties, which need not be equal work."
