"""Seeded two-sided permutation tests of means.

Each arrangement is a row of weights, and samples of one size share them, so that a test is one
matrix product. The draws are those of `scipy.stats.permutation_test` with `rng=0`.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from tabuaco.analysis.statistics import ROUNDING
from tabuaco.arrays import Floats, Ints

SEED = 0
SMALL = 200  # values; on more the test only echoes the t-test, and gets fewer draws
_VALUES_PER_BATCH = 2_000_000


class Permuted(NamedTuple):
    p: float
    permutations: int


def shuffle_test(first: Floats, second: Floats) -> Permuted:
    """How unusual the first sample's mean is, among all ways to deal the values to two samples."""
    values = np.concatenate([first, second])
    centred = values - values.mean()
    return _test(centred, len(first), float(centred[: len(first)].sum()), abs(values).max())


def sign_flip_test(differences: Floats, magnitude: float) -> Permuted:
    """The same for differences of pairs, whose members are no larger than `magnitude`."""
    return _test(differences, None, float(differences.sum()), magnitude)


def _test(values: Floats, chosen: int | None, observed: float, magnitude: float) -> Permuted:
    size = len(values)
    batches: Iterable[Floats] = (_kept if size <= SMALL else _weights)(size, chosen)
    sums = np.concatenate([weights @ values for weights in batches])
    # Sums that differ only by the rounding of the values tie, whatever their scale and offset.
    slack = ROUNDING * (magnitude + size * abs(values).max())
    extreme = min((sums <= observed + slack).sum(), (sums >= observed - slack).sum())
    drawn = not _is_exact(size, chosen)  # then the observed arrangement counts as one more
    return Permuted(min(1.0, 2 * (int(extreme) + drawn) / (len(sums) + drawn)), len(sums))


def _draws(size: int) -> int:
    return 9999 if size <= SMALL else 999


def _is_exact(size: int, chosen: int | None) -> bool:
    return size <= SMALL and (2**size if chosen is None else math.comb(size, chosen)) <= _draws(
        size
    )


@lru_cache(maxsize=4)
def _kept(size: int, chosen: int | None) -> list[Floats]:
    return list(_weights(size, chosen))


def _weights(size: int, chosen: int | None) -> Iterator[Floats]:
    """Rows that pick `chosen` values; without it, rows of signs."""
    if _is_exact(size, chosen):
        if chosen is None:
            yield np.array(list(product((1.0, -1.0), repeat=size)))
        else:
            yield _picking(np.array(list(combinations(range(size), chosen))), size)
        return
    rng, batch = np.random.default_rng(SEED), 1 + _VALUES_PER_BATCH // size
    for start in range(0, _draws(size), batch):
        rows = min(batch, _draws(size) - start)
        if chosen is None:
            yield rng.permuted(np.tile([1.0, -1.0], (rows, size, 1)), axis=2)[..., 0].copy()
        else:
            shuffled = rng.permuted(np.tile(np.arange(size), (rows, 1)), axis=1)
            yield _picking(shuffled[:, :chosen], size)


def _picking(places: Ints, size: int) -> Floats:
    weights = np.zeros((len(places), size))
    np.put_along_axis(weights, places, 1, axis=1)
    return weights
