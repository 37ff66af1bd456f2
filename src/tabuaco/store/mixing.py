"""Refuse to read folders together in which a built-in solver's code made different moves."""

import json
from pathlib import Path
from typing import Any

from tabuaco.errors import TabuacoError
from tabuaco.store.entry import Entry
from tabuaco.store.manifest import Manifest
from tabuaco.store.schema import COUNTS

_TRIAL = ["condition", "trial"]


def refuse_other_fingerprints(folders: list[Path], manifests: list[Manifest]) -> None:
    """Refuse folders in which one variant of a solver has different fingerprints."""
    first_seen: dict[str, tuple[Path, str]] = {}
    for folder, manifest in zip(folders, manifests, strict=True):
        for entry in manifest.conditions.values():
            if entry.superseded or entry.fingerprint is None:
                continue
            variant = [entry.solver_class, entry.solver_version, entry.parameters]
            key = json.dumps(variant, sort_keys=True)
            other, fingerprint = first_seen.setdefault(key, (folder, entry.fingerprint))
            if fingerprint != entry.fingerprint and other != folder:
                raise _refusal(entry, other, folder)


def refuse_other_outcomes(index: Any, shards: list[Path], entries: list[Entry]) -> None:
    """Refuse an index in which two folders disagree on a built-in solver's repeatable trial.

    This covers the folders of earlier formats, which have no fingerprints.
    """
    repeatable = {entry.id: entry for entry in entries if entry.is_built_in and entry.repeatable}
    rows = index[index["condition"].isin(repeatable)]
    # Single precision forgives a sum that another release added up in another order.
    rows = rows.astype({"path_cost": "float32", "tree_value": "float32"})
    outcomes = rows.drop_duplicates([*_TRIAL, *COUNTS, "path_cost", "tree_value"])
    disputed = outcomes[outcomes.duplicated(_TRIAL, keep=False)]
    for (condition, _), versions in disputed.groupby(_TRIAL, observed=True):
        folders = dict.fromkeys(shards[shard].parents[1] for shard in versions["shard"])
        if len(folders) > 1:
            raise _refusal(repeatable[condition], *list(folders)[:2])


def _refusal(entry: Entry, one: Path, other: Path) -> TabuacoError:
    return TabuacoError(
        f"{entry.solver} made other moves in {one} than in {other}, so its code in tabuaco, or a "
        "library, changed between the runs. Their trials would be taken for those of one solver: "
        "read each folder alone."
    )
