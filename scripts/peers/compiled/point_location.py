"""Tests queries against a polytope's facets: all of them if they are few, else by a walk over them.

A facet is held as its polar vector a, for which a·(x - centre) = 1 on its plane. The greatest of these
products is a query's gauge, which is at most 1 inside.
"""

from typing import NamedTuple

import numpy as np
from job import Array
from numba import prange

from .runtime import Floats, Integers, Mask, parallel

# Every facet is tried while facets times dimensions is at most this.
SCAN_UP_TO = 900
# Up to this many facets, the scan is in f64.
FEW_FACETS = 12
# The queries in a SIMD block, and in a thread's share of a scan or a walk.
BLOCK, SCAN_CHUNK, WALK_CHUNK = 256, 16384, 4096


class Polytope(NamedTuple):
    """The neighbours of facet f are `links[starts[f] : starts[f + 1]]`."""

    vertices: Integers
    equations: Array
    starts: Integers
    links: Integers


@parallel
def scan_facets(
    rough: Floats,
    polar: Array,
    centre: tuple[float, ...],
    queries: Array,
    limit: float,
    doubt: float,
    inside: Mask,
) -> None:
    """Tries four facets of `rough` at a time on a block of queries, and `polar` on those left in doubt.

    `centre` is a tuple, so that the compiler knows `len(centre)` and unrolls the loops over it.
    """
    m, n, flat = len(centre), len(queries), queries.reshape(-1)
    for chunk in prange((n + SCAN_CHUNK - 1) // SCAN_CHUNK):
        columns, gauges = np.zeros(m * BLOCK, rough.dtype), np.empty(BLOCK, rough.dtype)
        for start in range(chunk * SCAN_CHUNK, min(n, chunk * SCAN_CHUNK + SCAN_CHUNK), BLOCK):
            size = min(BLOCK, n - start)
            part, answers = flat[start * m : (start + size) * m], inside[start : start + size]
            for i in range(size):
                for j in range(len(centre)):
                    columns[j * BLOCK + i] = part[i * len(centre) + j] - centre[j]
            gauges[:] = 0
            for facet in range(0, len(rough), 4):
                four = rough[facet : facet + 4].reshape(-1)
                for i in range(BLOCK):
                    x = columns[i]
                    a, b = four[0] * x, four[len(centre)] * x
                    c, d = four[2 * len(centre)] * x, four[3 * len(centre)] * x
                    for j in range(1, len(centre)):
                        x = columns[j * BLOCK + i]
                        a += four[j] * x
                        b += four[len(centre) + j] * x
                        c += four[2 * len(centre) + j] * x
                        d += four[3 * len(centre) + j] * x
                    a, c, so_far = (a if a > b else b), (c if c > d else d), gauges[i]
                    a = a if a > c else c
                    gauges[i] = a if a > so_far else so_far
            doubtful = 0
            for i in range(size):
                answers[i] = gauges[i] <= limit
                doubtful += abs(gauges[i] - limit) < doubt
            if doubtful:
                for i in range(size):
                    if abs(gauges[i] - limit) < doubt:
                        gauge = 0.0
                        for facet in range(len(polar)):
                            level = 0.0
                            for j in range(m):
                                level += polar[facet, j] * (part[i * m + j] - centre[j])
                            gauge = max(gauge, level)
                        answers[i] = gauge <= limit


@parallel
def walk_facets(
    polar: Array,
    starts: Integers,
    links: Integers,
    centre: tuple[float, ...],
    whitening: Array,
    inner_square: float,
    side: int,
    hints: Integers,
    queries: Array,
    limit: float,
    inside: Mask,
) -> None:
    """Accepts a query in the inscribed ellipsoid, and else climbs from facet to facet to its gauge.

    `hints` is a grid of directions, `side` cells wide. It keeps a facet at which an earlier climb ended.
    """
    n = len(queries)
    for chunk in prange((n + WALK_CHUNK - 1) // WALK_CHUNK):
        m, x = len(centre), np.empty(len(centre))
        for i in range(chunk * WALK_CHUNK, min(n, chunk * WALK_CHUNK + WALK_CHUNK)):
            square = 0.0
            for j in range(m):
                coordinate = 0.0
                for k in range(m):
                    coordinate += whitening[j, k] * (queries[i, k] - centre[k])
                x[j] = coordinate
                square += coordinate * coordinate
            if square <= inner_square:
                inside[i] = True
                continue
            cell, scale = 0, 0.4999 * side / np.sqrt(square)
            for j in range(m):
                cell = cell * side + int(x[j] * scale + 0.5 * side)
            facet, gauge = hints[cell], 0.0
            for j in range(m):
                gauge += polar[facet, j] * x[j]
            while gauge <= limit:
                here = facet
                for at in range(starts[here], starts[here + 1]):
                    neighbour, level = links[at], 0.0
                    for j in range(m):
                        level += polar[neighbour, j] * x[j]
                    if level > gauge:
                        facet, gauge = neighbour, level
                if facet == here:
                    break
            if hints[cell] == 0:
                hints[cell] = facet
            inside[i] = gauge <= limit


def within(points: Array, hull: Polytope, queries: Array, limit: float, scan_up_to: int = SCAN_UP_TO) -> Mask:
    """Whether each query's gauge in `hull`, the polytope of `points`, is at most `limit`."""
    m, inside = points.shape[1], np.empty(len(queries), bool)
    corners, normals = points[hull.vertices], hull.equations[:, :m]
    sample = np.concatenate([corners, points[:: max(1, len(points) // 512)]])
    centre = sample.mean(axis=0)
    polar = normals / -(hull.equations[:, m] + normals @ centre)[:, None]
    if polar.size <= scan_up_to:
        are_few = len(polar) <= FEW_FACETS
        rough = np.zeros((-(-len(polar) // 4) * 4, m), np.float64 if are_few else np.float32)
        rough[: len(polar)] = polar
        doubt = 0.0 if are_few else 1e-6 * (np.abs(polar) @ np.abs(corners - centre).max(axis=0)).max()
        scan_facets(rough, polar, tuple(centre), queries, limit, doubt, inside)
    else:
        root = np.linalg.cholesky(np.cov(sample.T))
        polar = polar @ root
        side = max(2, int(min(len(queries) / 16, 32 * len(polar), 1 << 16) ** (1 / m)))
        inner_square = limit**2 / (polar**2).sum(axis=1).max()
        whitening: Array = np.ascontiguousarray(np.linalg.inv(root), np.float64)
        graph, hints = (polar, hull.starts, hull.links), np.zeros(side**m, np.int32)
        walk_facets(*graph, tuple(centre), whitening, inner_square, side, hints, queries, limit, inside)
    return inside
