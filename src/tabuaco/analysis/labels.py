"""The names of solvers and instances in print. Files for programs keep those of `names`."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from tabuaco.analysis.names import answers_to, setting_text, traits_apart
from tabuaco.store.entry import Entry

_PRINTED = {
    "aco": "ACO",
    "tabu": "TabuACO",
    "repulsive": "Repulsive ACO",
    "random": "Random ants",
    "signpost": "Signpost",
    "tree_aco": "Tree ACO",
    "tree_tabu": "Tree TabuACO",
    "tree_repulsive": "Repulsive tree ACO",
    "tree_random": "Random tree ants",
    "gw": "Goemans-Williamson",
    "mmas": "MMAS",
    "acs": "ACS",
    "mmas_tabu": "MMAS + repulsion",
    "acs_tabu": "ACS + repulsion",
    "ant_system": "Ant System",
    "elitist": "Elitist AS",
    "rank_based": "Rank-based AS",
    "best_worst": "Best-Worst AS",
}
_ENDINGS = re.compile(r"(?<=.)(\.[a-z]\w{0,7})??(\.tar)?(\.(gz|bz2|xz|zip|zst))?$", re.IGNORECASE)


def solver_label(solver: str, chosen: Mapping[str, str]) -> str:
    """Return a solver's name in print: the user's `chosen` one, ours, or its own."""
    if solver not in chosen and solver.endswith("_tuned"):
        return f"Tuned {solver_label(solver.removesuffix('_tuned'), chosen)}"
    return chosen.get(solver) or _PRINTED.get(solver, solver)


def variant_labels(entries: Sequence[Entry], chosen: Mapping[str, str]) -> list[str]:
    """Label each entry's variant, as in `TabuACO (repulsion keep 0.9)`."""
    traits = traits_apart([(entry.solver, entry.own) for entry in entries])
    return [_variant_label(entry, own, chosen) for entry, own in zip(entries, traits, strict=True)]


def _variant_label(entry: Entry, traits: Mapping[str, object], chosen: Mapping[str, str]) -> str:
    """Take the user's most specific label that fits, and add the traits that it leaves open."""
    fitting = [name for name in chosen if answers_to(name, entry.solver, entry.own)]
    name = max(fitting, key=lambda name: name.count("="), default=entry.solver)
    flags = []
    values = []
    if entry.switches_repulsion:
        # Repulsion is always told, as in the label of mmas_tabu.
        traits = {trait: value for trait, value in traits.items() if trait != "repulsion"}
        if entry.own["repulsion"] and " repulsion" not in name:
            flags.append("+ repulsion")
    for trait, value in traits.items():
        if f" {trait}=" in name.replace(".", "_"):
            continue  # The user's label stands for this trait already.
        words = trait.removeprefix("solver_").replace("_", " ")
        if value is True:
            flags.append(f"with {words}")
        elif value is False:
            flags.append(f"without {words}")
        else:
            values.append(f"{words} {setting_text(value) or 'none'}")
    label = f"{solver_label(name, chosen)} {', '.join(flags)}".strip()
    if values:
        label += f" ({', '.join(values)})"
    return label


def without_endings(puzzle: str, settings: Mapping[str, object]) -> str:
    """Shorten `K100.1.stp.gz` to `K100.1`, if the name is that of a file."""
    return _ENDINGS.sub("", puzzle) if "puzzle_path" in settings else puzzle


def instance_label(name: str, entry: Entry) -> str:
    """Turn a name from `puzzle_names` into its form in print, which has no file endings."""
    puzzle = entry.puzzle["puzzle"]
    return name.replace(puzzle, without_endings(puzzle, entry.puzzle), 1)


def unambiguous(labels: Sequence[str], names: Sequence[str]) -> list[str]:
    """Replace each label that two different things share by the thing's own name."""
    pairs = list(zip(labels, names, strict=True))
    bearers = Counter(label for label, _ in set(pairs))
    return [name if bearers[label] > 1 else label for label, name in pairs]
