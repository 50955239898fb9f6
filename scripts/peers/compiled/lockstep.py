"""Wolfe's method for many queries in step, which share each pricing pass as a matrix product in f32.

A query occupies a slot until it is answered. Its plane is normal to its residual, and a point's level is
its product with that unit normal. The points come by falling norm.
"""

import numpy as np
from job import Array

from .kernels import BLOCK_ROWS, count_below, dot
from .runtime import Integers, Singles, fast
from .wolfe import improve

# The candidates that a query keeps from a pass.
POOL_SIZE = 32
STALLED = -1.0


@fast
def replace_highest(heap: Singles, pool: Integers, level: float, row: int) -> None:
    """Puts a row in place of the pool's highest. `heap` is a max-heap of the pool's levels."""
    at = 0
    while 2 * at + 1 < POOL_SIZE:
        child = 2 * at + 1
        if child + 1 < POOL_SIZE and heap[child + 1] > heap[child]:
            child += 1
        if heap[child] <= level:
            break
        heap[at], pool[at] = heap[child], pool[child]
        at = child
    heap[at], pool[at] = level, row


@fast
def price(
    points: Array,
    rough: Singles,
    norms: Array,
    rounding: float,
    enough: int,
    live: Integers,
    normals: Singles,
    residuals: Array,
    lengths: Array,
    planes: Array,
    left_out: Integers,
    heaps: Singles,
    pools: Integers,
    violations: Integers,
    buffer: Singles,
) -> None:
    """One pass: counts the points below each live slot's plane, and gathers the lowest in its pool.

    `normals` goes with `live`, and the arrays after it have a row for each slot. A level in `rough` that
    is within `rounding` of the plane is computed again in f64.
    """
    (n, m), count = points.shape, len(live)
    for start in range(0, n, BLOCK_ROWS):
        kept = 0
        for at in range(count):
            slot = live[at]
            # A slot leaves once no later point is long enough to pass its plane, or enough have done so.
            if -norms[start] <= planes[slot] and violations[slot] < enough:
                if kept != at:
                    live[kept] = slot
                    for j in range(m):
                        normals[kept, j] = normals[at, j]
                kept += 1
        count = kept
        if count == 0:
            break
        block = rough[start : start + BLOCK_ROWS]
        product = buffer[: count * len(block)].reshape(count, len(block))
        np.dot(normals[:count], block.T, product)
        for at in range(count):
            slot = live[at]
            levels, heap, pool, plane = product[at], heaps[slot], pools[slot], planes[slot]
            if start <= left_out[slot] < start + len(block):
                levels[left_out[slot] - start] = 3e38
            violations[slot] += count_below(levels, np.float32(plane - rounding))
            if violations[slot] == 0 and count_below(levels, np.float32(plane + rounding)):
                for i in range(len(levels)):
                    if levels[i] <= plane + rounding:
                        if dot(points[start + i], residuals[slot], m) <= plane * lengths[slot]:
                            violations[slot] += 1
                            levels[i] = -1e30
            for first in range(0, len(levels), 64):
                if count_below(levels[first : first + 64], heap[0]) == 0:
                    continue
                for i in range(first, min(first + 64, len(levels))):
                    if levels[i] < heap[0]:
                        replace_highest(heap, pool, levels[i], start + i)


@fast
def solve(
    points: Array,
    rough: Singles,
    norms: Array,
    queries: Array,
    without: Integers,
    slots: int,
    tolerance: float,
    goal: float,
    distances: Array,
) -> None:
    """Writes each query's distance from its last combination, or 0 if it is inside, or `STALLED`.

    A query is outside when no point is below `goal` times that distance, along its normal.
    """
    n, m = points.shape
    most = min(m, n) + 2
    query_in, left_out, last_squares = np.full(slots, -1), np.empty(slots, np.int64), np.zeros(slots)
    # Each slot's corral.
    sizes, factors = np.zeros(slots, np.int64), np.empty((slots, most * (most + 1) // 2))
    rows, weights = np.empty((slots, most), np.int64), np.empty((slots, most))
    residuals, lengths, planes = np.empty((slots, m)), np.empty(slots), np.empty(slots)
    # What a pass reads and writes.
    live, violations = np.empty(slots, np.int64), np.empty(slots, np.int64)
    normals, buffer = np.empty((slots, m), np.float32), np.empty(slots * BLOCK_ROWS, np.float32)
    heaps, pools = np.empty((slots, POOL_SIZE), np.float32), np.empty((slots, POOL_SIZE), np.int64)
    offset, scratch, pool = np.empty(m + 2), np.empty(m + 2), np.empty(POOL_SIZE, np.int64)

    rounding = 2.0**-22 * np.sqrt(m + 4.0) * norms[0]
    lift, share = norms[n // 2] ** 2 + 1e-6 * norms[0] ** 2 + 1e-300, max(0.8, 0.5 + goal / 2)
    enough, waiting = (4 * POOL_SIZE if goal == 0 else n), 0
    while True:
        count = 0
        for slot in range(slots):
            if query_in[slot] < 0 and waiting < len(queries):
                query_in[slot], left_out[slot] = waiting, without[waiting]
                sizes[slot], last_squares[slot] = 0, 1e300
                for j in range(m):
                    residuals[slot, j] = -queries[waiting, j]
                if dot(residuals[slot], residuals[slot], m) < 1e-200:
                    residuals[slot, 0] = 1
                waiting += 1
            if query_in[slot] >= 0:
                length = lengths[slot] = np.sqrt(dot(residuals[slot], residuals[slot], m))
                base = dot(residuals[slot], queries[query_in[slot]], m) / length
                planes[slot] = base + max(goal * length, min(tolerance, length) / 4)
                if goal > 0 and sizes[slot] == 0:
                    planes[slot] = 1e30
                for j in range(m):
                    normals[count, j] = residuals[slot, j] / length
                heaps[slot, :] = base + length + rounding if sizes[slot] else 1e30
                pools[slot, :], violations[slot], live[count] = -1, 0, slot
                count += 1
        if count == 0:
            return

        price(
            points, rough, norms, rounding, enough, live[:count], normals,
            residuals, lengths, planes, left_out, heaps, pools, violations, buffer,
        )  # fmt: skip

        for slot in range(slots):
            i = query_in[slot]
            if i < 0:
                continue
            if violations[slot] == 0:
                distances[i], query_in[slot] = lengths[slot], -1
                continue
            found = 0
            for at in range(POOL_SIZE):
                if pools[slot, at] >= 0:
                    pool[found] = pools[slot, at]
                    found += 1
            sizes[slot] = improve(
                points, queries[i], pool[:found], rows[slot], weights[slot], factors[slot], sizes[slot],
                residuals[slot], lift, tolerance, share, offset, scratch,
            )  # fmt: skip
            square = dot(residuals[slot], residuals[slot], m)
            if sizes[slot] and square <= tolerance**2:
                distances[i], query_in[slot] = 0.0, -1
            elif not square < last_squares[slot]:
                distances[i], query_in[slot] = STALLED, -1
            last_squares[slot] = square
