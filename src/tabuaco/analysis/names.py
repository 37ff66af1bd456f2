"""One short name for each puzzle and each variant, with just enough to tell it from the rest."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import starmap
from typing import Any

from tabuaco.store.entry import Entry

Settings = Mapping[str, Any]


def signature(*parts: object) -> str:
    """Return a key that is equal for equal settings, in whatever order they are listed."""
    return repr([sorted(part.items()) if isinstance(part, Mapping) else part for part in parts])


def setting_text(value: object) -> str:
    """Write a setting's value as the user would type it. None gives an empty text."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)


def puzzle_names(puzzles: Sequence[Settings]) -> list[str]:
    """Name each puzzle, as in `K100.1` or `K196c100.2 seed=3`.

    The trait "#" holds a checksum. It tells graphs of one name apart, as in `graph #3fa2c1`.
    """
    too_long = ("puzzle_path", "puzzle_prizes")
    items: list[tuple[str, Settings]] = []
    for settings in puzzles:
        traits = {name: value for name, value in settings.items() if name not in too_long}
        items.append((settings["puzzle"], traits))
    return _names(items)


def variant_names(entries: Sequence[Entry]) -> list[str]:
    """Name each entry's variant, as in `tabu` or `tabu repulsion_keep=0.9`."""
    return _names([(entry.solver, entry.own) for entry in entries])


def answers_to(wanted: str, solver: str, own: Settings) -> bool:
    """Tell whether `wanted` is this solver's name, alone or with some of its parameters."""
    if not f"{wanted} ".startswith(f"{solver} "):
        return False
    held = {word for name, value in own.items() for word in _word(name, value).split()}
    terms = (term.partition("=") for term in wanted.removeprefix(solver).split())
    return all(name.replace(".", "_") + sign + value in held for name, sign, value in terms)


def telling_apart(rows: Iterable[Settings]) -> list[str]:
    """Choose, in their order, the settings that split rows which earlier ones do not."""
    distinct = list({signature(row): row for row in rows}.values())
    chosen: list[str] = []
    groups = 1
    for name in dict.fromkeys(name for row in distinct for name in row):
        split = len({signature(*map(row.get, [*chosen, name])) for row in distinct})
        if split > groups:
            chosen.append(name)
            groups = split
    return chosen


def traits_apart(items: Sequence[tuple[str, Settings]]) -> list[Settings]:
    """Keep, for each named thing, the traits that tell it from its namesakes."""
    namesakes = defaultdict(list)
    for name, traits in items:
        namesakes[name].append(traits)
    apart = {name: telling_apart(group) for name, group in namesakes.items()}
    return [
        {trait: traits[trait] for trait in apart[name] if trait in traits} for name, traits in items
    ]


def _names(items: list[tuple[str, Settings]]) -> list[str]:
    """Follow each name with the traits that tell its bearer from its namesakes."""
    return [
        " ".join([name, *starmap(_word, traits.items())])
        for (name, _), traits in zip(items, traits_apart(items), strict=True)
    ]


def _word(name: str, value: object) -> str:
    """Write one trait as it stands in a name, such as `seed=3`."""
    if name == "#":
        return f"#{value}"
    text = "null" if value is None else setting_text(value)
    return f"{name.removeprefix('puzzle_')}={text}"


def some_of(names: Iterable[str], most: int = 4) -> str:
    """Join distinct names as `a, b and c`. Of a long list, count those beyond `most`."""
    shown = list(dict.fromkeys(names))
    if len(shown) > most + 1:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
