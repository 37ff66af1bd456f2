"""Choose the price of a root from the best known forests with each number of priced roots."""

import math
from itertools import pairwise
from typing import NamedTuple

from tabuaco.steiner.forests.forest import RootedForest


class PriceRange(NamedTuple):
    """The prices at which the known forests leave most room for the bound."""

    least: float
    most: float


def best_prices(known: dict[int, RootedForest], allowed: int, highest: float) -> PriceRange:
    """Find the whole prices, up to `highest`, that maximise what the bound can be:

        min over j of value(forest with j roots) + (j - allowed) * price.

    These are the slopes at `allowed` of the values' lower convex hull.
    """
    least = 0.0
    most = highest
    hull = _lower_hull(known)
    for fewer, more in pairwise(hull):
        slope = _saving(known, fewer, more)
        if more > allowed:
            least = max(least, math.ceil(slope))
        if fewer < allowed:
            most = min(most, max(math.floor(slope), 0))
    if hull and hull[0] > allowed:
        least = highest
    if hull and hull[-1] < allowed:
        most = 0.0
    return PriceRange(float(min(least, most)), float(most))


def price_within(prices: PriceRange, allowed: int) -> float:
    """Choose the price that is likeliest to lie in the true range too."""
    if allowed == 1 or prices.least == prices.most:
        # Several trees are worth no more than as many times the best one, so no lower price is
        # needed to make one tree as good as none.
        return prices.most
    return float(round(math.sqrt(max(prices.least, 1) * prices.most)))


def neighbours(
    known: dict[int, RootedForest], allowed: int
) -> tuple[RootedForest | None, RootedForest | None]:
    """Return the hull's nearest forest with fewer roots than allowed, and that with more."""
    hull = _lower_hull(known)
    fewer = [known[count] for count in hull if count < allowed]
    more = [known[count] for count in hull if count > allowed]
    return (fewer[-1] if fewer else None), (more[0] if more else None)


def _lower_hull(known: dict[int, RootedForest]) -> list[int]:
    """List the numbers of roots whose forests are the best ones at some price."""
    hull: list[int] = []
    for count in sorted(known):
        while len(hull) > 1 and _saving(known, *hull[-2:]) < _saving(known, hull[-1], count):
            hull.pop()
        hull.append(count)
    return hull


def _saving(known: dict[int, RootedForest], fewer: int, more: int) -> float:
    """Return what each further root saves between two forests."""
    return (known[fewer].value - known[more].value) / (more - fewer)
