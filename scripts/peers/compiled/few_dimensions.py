"""The peer `numba-facets`, which builds the facets. The points must not be flat."""

import numpy as np
from job import Array

from .point_location import within
from .polytope import polytope, vertex_rows
from .runtime import EPS, Integers, Mask, serial_blas

DIMENSIONS = range(2, 7)


def contains(points: Array, queries: Array, eps: float = EPS) -> Mask:
    with serial_blas():
        return within(points, polytope(points), queries, 1 + eps)


def vertices(points: Array) -> Integers:
    with serial_blas():
        return np.sort(vertex_rows(points))


def warm_up(m: int) -> None:
    """Compiles all that m dimensions need, or loads it from the cache: both kinds of scan, and the walk."""
    cloud = np.random.default_rng(0).normal(size=(40, m))
    sphere = cloud / np.linalg.norm(cloud, axis=1)[:, None]
    for points in (sphere, cloud[: m + 1]):
        for scan_up_to in (10**9, 0):
            within(points, polytope(points), cloud, 1 + EPS, scan_up_to)
