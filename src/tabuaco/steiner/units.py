"""A problem in whole units, on which the search's sums do not round.

Floats add and subtract whole numbers below 2**53 exactly. So the search counts all amounts in a
unit that is coarse enough for a *ceiling*, a value that the best tree does not exceed, to stay in
that range. Every sum that is part of a tree below the ceiling is then exact, however long it is. A
sum that leaves the range may round, but stays above the ceiling.

The unit is the amounts' decimal grain where that fits. Otherwise it is a power of two, and amounts
are rounded down to it, so a bound in units still bounds the true values.
"""

import math
from fractions import Fraction

import numpy as np

from tabuaco.kernels.arrays import Floats
from tabuaco.steiner.precision import (
    BOUND_TOLERANCE,
    EXACT_INTEGERS_BELOW,
    PROOF_TOLERANCE,
    amounts_of,
    grain_of,
)
from tabuaco.steiner.problem import (
    NO_TREE,
    TERMINAL,
    VALUE_TOLERANCE,
    Tree,
    TreeProblem,
    new_problem,
    tree_of,
)

# A proof stands if the tree has lost at most this share of its value by the rounding down.
_MOST_LOSS = PROOF_TOLERANCE - BOUND_TOLERANCE - 10 * VALUE_TOLERANCE
_CEILING_MARGIN = 1e-9  # a ceiling is a rounded sum itself, and is raised by this share
_LOOSE_CEILING_RATIO = 16  # a ceiling that is this many times a tree's value wastes digits
_HEADROOM_TIMES_NODES = 100_000
_LEAST_FOREST_HEADROOM = 4


class Units:
    """Converts one problem to whole units, and its trees and bounds back."""

    def __init__(self, given: TreeProblem, ceiling: float) -> None:
        self._given = given
        self._ceiling = _with_margin(ceiling)
        amounts = amounts_of(given)
        is_affordable = amounts <= self._ceiling
        grain = grain_of(amounts[is_affordable])
        self._headroom = _headroom_of(given)
        self._exponent = _exponent_for(self._ceiling * self._headroom)
        self.is_exact = self._ceiling * self._headroom < float(grain) * EXACT_INTEGERS_BELOW
        self._unit = grain if self.is_exact else Fraction(2) ** self._exponent
        if self.is_exact and is_affordable.all() and _is_as_good_as_whole(grain, given):
            self._unit = Fraction(1)
            self.problem = given
        else:
            self.problem = self._converted(given)

    def tree_in_units(self, tree: Tree) -> Tree:
        return _valued_in(self.problem, tree)

    def true_tree(self, tree: Tree) -> Tree:
        return _valued_in(self._given, tree)

    def true_amount(self, units: float) -> float:
        """Convert a value or a bound back from units."""
        if units == math.inf:
            return units
        return float(Fraction(units) * self._unit)

    def can_prove(self, tree: Tree) -> bool:
        """Say whether a proof of this tree, which is valued in units, holds for the true values."""
        if self.is_exact or tree is NO_TREE:
            return True
        return self.true_amount(tree.value) >= self.true_tree(tree).value * (1 - _MOST_LOSS)

    def are_too_coarse_for(self, tree: Tree) -> bool:
        """Say whether the search should start again, with this tree's value as its ceiling."""
        if self.is_exact or tree is NO_TREE:
            return False
        value = _with_margin(self.true_tree(tree).value)
        if value * _LOOSE_CEILING_RATIO < self._ceiling:
            return True
        allows_finer_unit = _exponent_for(value * self._headroom) < self._exponent
        return allows_finer_unit and not self.can_prove(tree)

    def _converted(self, given: TreeProblem) -> TreeProblem:
        node_costs = given.node_costs
        return new_problem(
            edges=given.edges,
            costs=self._in_units(given.costs),
            prizes=np.where(given.prizes == TERMINAL, TERMINAL, self._in_units(given.prizes)),
            root=given.root,
            origin=given.origin,
            directed=given.directed,
            node_costs=None if node_costs is None else self._in_units(node_costs),
            trees=given.trees,
        )

    def _in_units(self, amounts: Floats) -> Floats:
        """Convert amounts. No best tree pays one above the ceiling, so those all become alike."""
        units: Floats
        capped = np.minimum(amounts, self._ceiling)
        if self.is_exact:
            scale = self._unit.denominator
            units = np.rint(np.rint(capped * scale) / self._unit.numerator)
        else:
            units = np.floor(np.ldexp(capped, -self._exponent))
        units[amounts > self._ceiling] = math.floor(Fraction(self._ceiling) / self._unit) + 1
        return units


def first_ceiling(problem: TreeProblem) -> float:
    """Bound the best value without a search: by the lone node's, or by the sum of all amounts."""
    lone_tree = tree_of(problem, np.array([problem.lone_node]), NO_TREE.edges)
    if lone_tree.value < math.inf:
        return lone_tree.value
    return float(amounts_of(problem).sum())


def _is_as_good_as_whole(grain: Fraction, problem: TreeProblem) -> bool:
    """Say whether the multiples of this grain can be searched as they are.

    Halves, quarters and so on differ from whole numbers only in their floats' exponents, so they
    add as exactly. A forest needs whole numbers themselves, as its roots' prices are whole.
    """
    if problem.needs_roots:
        return grain == 1
    return grain.numerator == 1 and grain.denominator.bit_count() == 1


def _headroom_of(problem: TreeProblem) -> int:
    """Return how many times the ceiling the sums may reach, with the prices of a forest's roots.

    Each root may need a price as high as the ceiling. A large graph gets less room, because its
    long sums need the digits. Its prices are then capped, which can only weaken its bounds.
    """
    if not problem.needs_roots:
        return 1
    affordable = max(_HEADROOM_TIMES_NODES // len(problem.prizes), _LEAST_FOREST_HEADROOM)
    return min(problem.trees + 2, affordable)


def _with_margin(ceiling: float) -> float:
    """Raise a ceiling for its own rounding. The result is positive, so that it has an exponent."""
    return math.nextafter(ceiling * (1 + _CEILING_MARGIN), math.inf)


def _exponent_for(ceiling: float) -> int:
    """Return the exponent of the finest power of two that keeps the ceiling in the exact range."""
    _, exponent = math.frexp(ceiling)
    return exponent - EXACT_INTEGERS_BELOW.bit_length() + 1


def _valued_in(problem: TreeProblem, tree: Tree) -> Tree:
    if tree is NO_TREE:
        return tree
    return tree_of(problem, tree.nodes, tree.edges)
