"""The kernels' random numbers."""

import numpy as np
from numpy.typing import NDArray

from tabuaco.kernels.compiling import inlined

Stream = NDArray[np.uint64]


def new_stream(seed: int) -> Stream:
    """Start a stream. Its state is an array of one number, which kernels change in place."""
    return np.array([seed], np.uint64)


@inlined
def uniform(stream: Stream) -> float:
    """Draw the next number from [0, 1) by SplitMix64 (Steele, Lea and Flood, 2014).

    The generator is spelt out here because a call into numpy's generators cannot be inlined, and
    because a stored seed must give the same trial in every release.
    """
    bits = stream[0] + np.uint64(0x9E3779B97F4A7C15)
    stream[0] = bits
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    # The upper 53 bits are as many as a float holds.
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53
