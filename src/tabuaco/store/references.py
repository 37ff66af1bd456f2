"""What is known of a puzzle's best tree: the exact solver's result, and a published value."""

import math
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Reference:
    found: float | None = None  # the value of the exact solver's best tree
    lower_bound: float | None = None
    proven: bool = False
    effort: float = 0  # that the exact solver was allowed
    supplied: float | None = None
    supplied_rounding: float = 0  # how far its printed digits may be from the value they stand for

    def facts(self) -> dict[str, Any]:
        """The reference is the proven optimum, else the supplied value, else the best tree."""
        supplied = self.supplied is not None and not self.proven
        value = self.supplied if supplied else self.found
        return {
            "reference_value": math.nan if value is None else value,
            "lower_bound": math.nan if self.lower_bound is None else self.lower_bound,
            "proven": self.proven,
            "reference_kind": "proven" if self.proven else "supplied" if supplied else "best known",
            "reference_rounding": self.supplied_rounding if supplied else 0,
        }

    def merged_with(self, other: "Reference") -> "Reference":
        """The better tree and bound of the two, and this one's supplied value if it has one."""
        both = (self, other)
        proof = [reference for reference in both if reference.proven][:1]
        solved = proof or [reference for reference in both if reference.found is not None]
        return replace(
            other if self.supplied is None else self,
            found=min((r.found for r in solved if r.found is not None), default=None),
            lower_bound=max((r.lower_bound or 0.0 for r in solved), default=None),
            proven=bool(proof),
            effort=max(self.effort, other.effort),
        )
