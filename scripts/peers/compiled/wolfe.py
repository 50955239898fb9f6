"""Wolfe's minimum-norm-point method for one query, on a small pool of rows.

The corral is the first `size` of `rows`, with their `weights`. `factor` is the Cholesky factor, packed row by
row, of the Gram matrix of their offsets from the query, with `lift` added to every entry. The residual is
their convex combination less the query.
"""

import numpy as np
from job import Array

from .kernels import dot
from .runtime import Integers, fast


@fast
def update_residual(
    points: Array, query: Array, rows: Integers, weights: Array, size: int, residual: Array
) -> float:
    """Computes the residual afresh, and returns its square."""
    residual[:] = 0
    for a in range(size):
        row, weight = points[rows[a]], weights[a]
        for j in range(len(residual)):
            residual[j] += weight * (row[j] - query[j])
    return dot(residual, residual, len(residual))


@fast
def solve_forward(factor: Array, size: int, vector: Array) -> None:
    for a in range(size):
        row = factor[a * (a + 1) // 2 :]
        vector[a] = (vector[a] - dot(row, vector, a)) / row[a]


@fast
def solve_backward(factor: Array, size: int, vector: Array) -> None:
    for a in range(size - 1, -1, -1):
        row = factor[a * (a + 1) // 2 :]
        value = vector[a] / row[a]
        vector[a] = value
        for b in range(a):
            vector[b] -= value * row[b]


@fast
def step_to_affine_minimum(factor: Array, size: int, weights: Array, target: Array) -> int:
    """Moves towards the nearest point of the corral's affine hull; returns the place that blocks, or -1."""
    target[:size] = 1
    solve_forward(factor, size, target)
    total = dot(target, target, size)
    solve_backward(factor, size, target)
    step, blocking = 1.0, -1
    for a in range(size):
        target[a] /= total
        if target[a] <= 0:
            ratio = weights[a] / (weights[a] - target[a]) if weights[a] > 0 else 0.0
            if blocking < 0 or ratio < step:
                step, blocking = ratio, a
    for a in range(size):
        weights[a] = max(0.0, weights[a] + step * (target[a] - weights[a]))
    return blocking


@fast
def remove(
    place: int, rows: Integers, weights: Array, factor: Array, size: int, cosines: Array, sines: Array
) -> None:
    """Moves up the rows after `place`, and makes the factor triangular again by Givens rotations."""
    for a in range(place, size - 1):
        old, new = factor[(a + 1) * (a + 2) // 2 :], factor[a * (a + 1) // 2 :]
        for b in range(place):
            new[b] = old[b]
        carry = old[place]
        for b in range(place, a):
            following = old[b + 1]
            new[b] = cosines[b] * carry + sines[b] * following
            carry = cosines[b] * following - sines[b] * carry
        diagonal = np.sqrt(carry * carry + old[a + 1] * old[a + 1])
        cosines[a], sines[a] = carry / diagonal, old[a + 1] / diagonal
        new[a], rows[a], weights[a] = diagonal, rows[a + 1], weights[a + 1]


@fast
def improve(
    points: Array,
    query: Array,
    pool: Integers,
    rows: Integers,
    weights: Array,
    factor: Array,
    size: int,
    residual: Array,
    lift: float,
    tolerance: float,
    share: float,
    offset: Array,
    scratch: Array,
) -> int:
    """Adds rows of `pool` until none is below `share` of the distance along the residual; returns the size.

    It also stops within `tolerance` of the query. `offset` and `scratch` are working space.
    """
    m = len(query)
    square = dot(residual, residual, m)
    for _ in range(20 * len(pool) + 50):
        best, least = -1, 1e300
        for candidate in range(len(pool)):
            level = dot(points[pool[candidate]], residual, m)
            if level < least:
                best, least = candidate, level
        if best < 0 or (size and (size > m or least - dot(query, residual, m) >= share * square)):
            break

        entering = pool[best]
        for j in range(m):
            offset[j] = points[entering, j] - query[j]
        new, base = factor[size * (size + 1) // 2 :], lift - dot(query, offset, m)
        for a in range(size):
            new[a] = dot(points[rows[a]], offset, m) + base
        solve_forward(factor, size, new)
        whole = dot(offset, offset, m) + lift
        independent = whole - dot(new, new, size)
        if independent <= 1e-14 * whole:
            break
        new[size], rows[size], weights[size] = np.sqrt(independent), entering, 0.0
        size += 1

        while True:
            leaving = step_to_affine_minimum(factor, size, weights, scratch)
            if leaving < 0:
                break
            pool[best] = rows[leaving]
            remove(leaving, rows, weights, factor, size, offset, scratch)
            size -= 1
        square = update_residual(points, query, rows, weights, size, residual)
        if square <= tolerance * tolerance:
            break
    return size
