"""What is known of a puzzle's best tree: the exact solver's result, and a published value."""

import math
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Reference:
    """The values against which the trees of one problem are measured."""

    found: float | None = None  # the value of the exact solver's best tree
    lower_bound: float | None = None
    proven: bool = False
    effort: float = 0  # the work that the exact solver was allowed
    supplied: float | None = None  # the value that the user's table of optima gives
    supplied_rounding: float = 0  # how far its printed digits may be from the value they stand for

    def facts(self) -> dict[str, Any]:
        """Choose the reference: the proven optimum, else the supplied value, else the best tree."""
        value = self.found
        rounding: float = 0
        if self.proven:
            kind = "proven"
        elif self.supplied is not None:
            kind = "supplied"
            value = self.supplied
            rounding = self.supplied_rounding
        else:
            kind = "best known"
        return {
            "reference_value": math.nan if value is None else value,
            "lower_bound": math.nan if self.lower_bound is None else self.lower_bound,
            "proven": self.proven,
            "reference_kind": kind,
            "reference_rounding": rounding,
        }

    def merged_with(self, other: "Reference") -> "Reference":
        """Combine the better tree and bound of the two. This one's supplied value comes first."""
        proofs = [reference for reference in (self, other) if reference.proven]
        if proofs:
            solved = proofs[:1]  # A proof's tree and bound stay together.
        else:
            solved = [reference for reference in (self, other) if reference.found is not None]
        values = [reference.found for reference in solved if reference.found is not None]
        bounds = [reference.lower_bound or 0.0 for reference in solved]
        return replace(
            other if self.supplied is None else self,
            found=min(values, default=None),
            lower_bound=max(bounds, default=None),
            proven=bool(proofs),
            effort=max(self.effort, other.effort),
        )
