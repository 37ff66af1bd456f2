"""How a tree is measured against the reference, at the end of a trial and along it."""

import math

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.objectives.metric import Events, Facts, Metric, Objective
from tabuaco.steiner.problem import VALUE_TOLERANCE


def _values(trees: Events, facts: Facts) -> tuple[Floats, float]:
    """Return the trees' values and the reference, to which values within rounding are snapped."""
    values = trees["tree_value"].astype(np.float64)
    reference = facts["reference_value"]
    slack = facts["reference_rounding"] + VALUE_TOLERANCE * reference
    return np.where(abs(values - reference) <= slack, reference, values), reference


def _gap_pct(trees: Events, facts: Facts) -> Floats:
    """Return 100 * (tree_value / reference_value - 1), which is negative for a better tree."""
    values, reference = _values(trees, facts)
    return np.where(values == reference, 0.0, 100 * (values / (reference or math.nan) - 1))


def _quality(trees: Events, facts: Facts) -> Floats:
    """Return reference_value / tree_value, with 0 for no tree and 1 for a tree of value 0."""
    values, reference = _values(trees, facts)
    quality: Floats = np.divide(reference, values, out=np.ones(len(values)), where=values != 0)
    return np.where(np.isnan(values), 0.0, quality)


def _at_reference(trees: Events, facts: Facts) -> Floats:
    """Return 1 for a tree that is at least as good as the reference, and 0 for any other."""
    values, reference = _values(trees, facts)
    return (values <= reference).astype(np.float64)


GAP = Metric(
    name="gap_pct",
    label="Gap to the reference (%)",
    short_label="Gap %",
    slug="tree_gap",
    higher_is_better=False,
    decimals=3,
    ideal=lambda facts: 0,
    start=math.nan,
    along=_gap_pct,
    from_measures=_gap_pct,
    why_undefined=lambda facts: (
        "some trials missed a terminal" if facts["reference_value"] else "the reference is 0"
    ),
)
TREE_QUALITY = Metric(
    name="tree_quality",
    label="Tree quality",
    short_label="Quality",
    slug="tree_quality",
    higher_is_better=True,
    decimals=4,
    ideal=lambda facts: 1,
    start=0,
    along=_quality,
    from_measures=_quality,
)
AT_REFERENCE = Metric(
    name="at_reference",
    label="Share of trials at the reference",
    short_label="At reference",
    slug="at_reference",
    higher_is_better=True,
    whole=True,
    ideal=lambda facts: 1,
    start=0,
    along=_at_reference,
    from_measures=_at_reference,
)

TREE = Objective(
    name="tree",
    metrics=(GAP, TREE_QUALITY, AT_REFERENCE),
    leading=GAP,
    quality=TREE_QUALITY,
    measures={
        "tree_value": "Value of the tree",
        GAP.name: GAP.label,
        TREE_QUALITY.name: TREE_QUALITY.label,
        AT_REFERENCE.name: AT_REFERENCE.label,
        "tree_cost": "Cost of the tree's edges",
        "prizes_taken": "Prizes in the tree",
        "sorties_used": "Sorties used",
        "steps": "Steps",
        "repelled_edges": "Repelled edges",
        "seconds": "Seconds",
    },
    events="improvements",
    answer="trees",
    facts=("prizes", "reference_value", "lower_bound", "proven", "reference_kind"),
    reference="reference_value",
)
