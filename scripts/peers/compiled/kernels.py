"""The small loops that the methods for many dimensions share."""

import numpy as np
from job import Array

from .runtime import Singles, fast

# The points in one block of a matrix product.
BLOCK_ROWS = 512


@fast
def dot(a: Array, b: Array, length: int) -> float:
    total = 0.0
    for j in range(length):
        total += a[j] * b[j]
    return total


@fast
def count_below(values: Singles, bound: np.float32) -> np.int32:
    # A 32-bit count fills as many SIMD lanes as the values do.
    count = np.int32(0)
    for j in range(len(values)):
        count = np.int32(count + np.int32(values[j] <= bound))
    return count
