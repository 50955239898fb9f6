"""The peer `numba-wolfe`, which needs no facets, and so works in any dimension.

`without` gives each query a row that is left out of its hull, or -1.
"""

import numpy as np
from job import Array
from scipy import optimize

from . import lockstep
from .coordinates import AffineMap, by_norm, centring, standardising
from .first_plane import not_separated
from .runtime import EPS, THREADS, Integers, Mask, serial_blas, strict

# A distance is final once no row could shorten it by this share.
DISTANCE_SHARE = 1e-7


def by_nnls(points: Array, query: Array, without: int, tolerance: float) -> float:
    """The distance by column generation in f64, for the rare query on which the Cholesky factor stalls."""
    count = min(len(points) - (without >= 0), 2 * len(query) + 32)
    shortest, levels = np.inf, ((points - query) ** 2).sum(axis=1)
    rows: Integers = np.empty(0, np.intp)
    while True:
        if without >= 0:
            levels[without] = np.inf
        rows = np.union1d(rows, np.argpartition(levels, count - 1)[:count])
        offsets = points[rows] - query
        lifted = np.vstack([offsets.T, np.full(len(rows), np.abs(offsets).max() or 1)])
        weights = optimize.nnls(lifted, np.eye(len(lifted))[-1], maxiter=10**7)[0]
        residual = lifted[:-1] @ weights / weights.sum()
        distance = float(np.sqrt(residual @ residual))
        if distance <= tolerance or distance >= shortest:
            return distance * (distance > tolerance)
        shortest, rows, levels = distance, rows[weights > 0], points @ residual


def search(
    points: Array,
    queries: Array,
    pending: Integers,
    without: Integers,
    mapping: AffineMap,
    goal: float,
    eps: float,
) -> Array:
    """The distances of `lockstep.solve` for the `pending` queries, in the coordinates of `mapping`."""
    n, m = points.shape
    mapped = mapping.apply(points, np.arange(n), np.float64)
    order, places, norms = by_norm(mapped)
    mapped = mapped.take(order, axis=0)
    rough, targets = mapped.astype(np.float32), mapping.apply(queries, pending, np.float64)
    left_out = np.where(without[pending] >= 0, places[without[pending]], -1)
    tolerance = eps * norms[n // 2] / np.sqrt(m) or eps * norms[0] or 1e-100
    result = np.empty(len(pending))

    def work(thread: int) -> None:
        own = slice(thread, None, THREADS.count)
        part = np.ascontiguousarray(targets[own])
        found, slots = np.empty(len(part)), max(1, min(len(part), 128 if m < 64 else 256))
        lockstep.solve(mapped, rough, norms, part, left_out[own].copy(), slots, tolerance, goal, found)
        result[own] = found

    list(THREADS.pool.map(work, range(THREADS.count)))
    for i in np.flatnonzero(result == lockstep.STALLED):
        result[i] = by_nnls(mapped, targets[i], int(left_out[i]), tolerance)
    return result


def contains(points: Array, queries: Array, eps: float = EPS, without: Integers | None = None) -> Mask:
    """Tries one plane in 48, 192 and then all the columns, and Wolfe's method on the queries that remain."""
    n, m = points.shape
    without = np.full(len(queries), -1) if without is None else without
    pending: Integers = np.arange(len(queries))
    inside = np.zeros(len(queries), bool)
    with serial_blas():
        for k in [k for k in (48, 192) if 2 * k <= m] + [m] * (m >= 48):
            if len(pending) >= k and n > 2 * k:
                pending = not_separated(points, queries, pending, without, k)
        if len(pending):
            mapping = standardising(points, np.arange(m), whiten=8 * len(pending) >= m and n > 2 * m)
            inside[pending] = search(points, queries, pending, without, mapping, 0.0, eps) == 0
    return inside


def distances(points: Array, queries: Array, eps: float = EPS) -> Array:
    """The Euclidean distance from each query to the hull, which is 0 inside."""
    every, without, mapping = np.arange(len(queries)), np.full(len(queries), -1), centring(points)
    with serial_blas():
        return search(points, queries, every, without, mapping, 1 - DISTANCE_SHARE, eps)


@strict
def row_keys(points: Array, direction: Array) -> Array:
    """Each row's level along `direction`. Unlike BLAS, this gives equal rows exactly equal levels."""
    keys = np.zeros(len(points))
    for i in range(len(points)):
        for j in range(len(direction)):
            keys[i] += (points[i, j] - points[0, j]) * direction[j]
    return keys


def vertices(points: Array, eps: float = EPS) -> Integers:
    """Tests each distinct row against all the others."""
    spread = np.ptp(points[:: max(1, len(points) // 1024)], axis=0)
    direction = np.random.default_rng(0).normal(size=points.shape[1]) / np.where(spread > 0, spread, 1)
    rows: Integers = np.sort(np.unique(row_keys(points, direction), return_index=True)[1])
    distinct = points if len(rows) == len(points) else points[rows]
    return rows if len(rows) < 3 else rows[~contains(distinct, distinct, eps, np.arange(len(rows)))]


def warm_up() -> None:
    """Compiles all three calls, or loads them from the cache, and starts the threads."""
    points = np.random.default_rng(0).normal(size=(220, 100))
    vertices(points)
    contains(points, points[:60] / 2)
    distances(points, points[:4] * 2)
