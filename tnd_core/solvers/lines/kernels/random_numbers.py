"""Random numbers for the search for lines, by Marsaglia's xorshift generator ("Xorshift RNGs", 2003).

The state is an array of one unsigned 64-bit number, which must not be 0. Each chain has its own, so what a chain
draws does not depend on the thread that runs it.
"""

import numpy as np

from tnd_core.compiled import Ints, helper, signed


@helper
def uniform(state: Ints) -> float:
    """A number from 0 up to, but not including, 1."""
    x = state[0]
    x ^= x << np.uint64(13)
    x ^= x >> np.uint64(7)
    x ^= x << np.uint64(17)
    state[0] = x
    return float(x >> np.uint64(11)) * 2.0**-53


@helper
def random_below(state: Ints, count: int) -> int:
    """A whole number from 0 to `count - 1`."""
    return int(uniform(state) * count)


@helper
def geometric(state: Ints) -> int:
    """A small count: 1, or less and less often 2, 3 and more."""
    count = signed(1)
    while uniform(state) < 0.35:
        count += 1
    return count
