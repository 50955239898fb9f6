"""Tries one plane for each query: the one through it, normal to its whitened offset from the mean."""

import numpy as np
from job import Array

from .coordinates import by_norm, standardising
from .kernels import BLOCK_ROWS, count_below
from .runtime import THREADS, Integers, Mask, Singles, fast


@fast
def try_planes(
    points: Singles, norms: Singles, places: Integers, queries: Singles, without: Integers, outside: Mask
) -> None:
    """Whether each query's plane clears all the points, apart from its row in `without`.

    The points come by falling norm, so by Cauchy-Schwarz a query needs only those at least as long as itself.
    """
    count, m = queries.shape
    live, normals, buffer = np.arange(count), -queries, np.empty(count * BLOCK_ROWS, np.float32)
    lengths = np.sqrt((queries * queries).sum(1))
    # The plane is moved inwards, to leave room for rounding in f32.
    offsets = lengths * np.float32(0.999) - np.float32(1e-4) * norms[0]
    outside[:] = True
    for start in range(0, len(points), BLOCK_ROWS):
        kept = 0
        for at in range(count):
            if outside[live[at]] and norms[start] >= offsets[live[at]]:
                if kept != at:
                    live[kept] = live[at]
                    for j in range(m):
                        normals[kept, j] = normals[at, j]
                kept += 1
        count = kept
        if count == 0:
            return
        block = points[start : start + BLOCK_ROWS]
        levels = buffer[: count * len(block)].reshape(count, len(block))
        np.dot(normals[:count], block.T, levels)
        for at in range(count):
            i = live[at]
            if without[i] >= 0 and start <= places[without[i]] < start + len(block):
                levels[at, places[without[i]] - start] = 1e30
            if count_below(levels[at], np.float32(-offsets[i] * lengths[i])):
                outside[i] = False


def not_separated(points: Array, queries: Array, pending: Integers, without: Integers, k: int) -> Integers:
    """Those of the `pending` queries that a plane in k evenly spaced columns does not show to be outside."""
    m = points.shape[1]
    mapping = standardising(points, np.linspace(0, m - 1, k).round().astype(np.intp), whiten=True)
    mapped = mapping.apply(points, np.arange(len(points)), np.float32)
    order, places, norms = by_norm(mapped)
    mapped = mapped.take(order, axis=0)

    def survivors(rows: Integers) -> Integers:
        targets, outside = mapping.apply(queries, rows, np.float32), np.empty(len(rows), bool)
        # Queries of like norm need the same points, so they share a product.
        longest_first = by_norm(targets).rows
        targets, rows = targets[longest_first], rows[longest_first]
        left_out = without[rows]

        def work(part: slice) -> None:
            try_planes(mapped, norms, places, targets[part], left_out[part], outside[part])

        THREADS.each_slice(work, len(rows), min(256, max(16, len(rows) // (2 * THREADS.count))))
        return np.sort(rows[~outside])

    # The rest are tried only if enough of a sample is separated to repay the product.
    sample = pending[:: max(1, len(pending) // 64)]
    failed = survivors(sample)
    rest: Integers = np.setdiff1d(pending, sample, assume_unique=True)
    if len(rest) and 1 - len(failed) / len(sample) > 0.7 * k / m:
        rest = survivors(rest)
    return np.concatenate([failed, rest])
