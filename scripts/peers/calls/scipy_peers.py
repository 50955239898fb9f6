"""What NumPy and SciPy can do without a compiler: tuned peers, and the calls that people usually make."""

from collections.abc import Callable
from typing import Any

import numpy as np
from job import Array
from numpy.typing import NDArray
from scipy import optimize
from scipy.spatial import ConvexHull, Delaunay

EPS = 1e-9
# A block of a product holds about this many values, which stay in the cache.
BLOCK = 1 << 16

# Takes the points, and gives a function that answers some queries.
UsualCall = Callable[[Array], Callable[[Array], NDArray[Any]]]


def half_spaces(points: Array) -> tuple[Array, Array]:
    """The hull as normals @ x <= bounds, widened by the tolerance, with one row for each facet."""
    hull = ConvexHull(points, qhull_options="Q5 Qx" if points.shape[1] > 4 else "Q5")
    facets = hull.equations[np.r_[True, np.diff(hull.equations, axis=0).any(axis=1)]]
    return facets[:, :-1].copy(), EPS * (hull.max_bound - hull.min_bound).min() - facets[:, -1]


def blocks(queries: int, facets: int) -> list[slice]:
    width = max(64, BLOCK // facets)
    return [slice(start, start + width) for start in range(0, queries, width)]


def depth(points: Array, queries: Array) -> Array:
    (normals, bounds), mean = half_spaces(points), points.mean(axis=0)
    polar = normals / (bounds - normals @ mean)[:, None]
    offsets, gauges = np.subtract(queries.T, mean[:, None], order="C"), np.empty(len(queries))
    for part in blocks(len(queries), len(polar)):
        np.max(polar @ offsets[:, part], axis=0, out=gauges[part])
    return 1 - gauges


def ray(points: Array, origins: Array, directions: Array) -> tuple[Array, Array]:
    """The t at which each line enters the hull and that at which it leaves, or NaN for a miss."""
    normals, bounds = half_spaces(points)
    entries, exits = np.empty(len(origins)), np.empty(len(origins))
    for part in blocks(len(origins), len(normals)):
        slopes = normals @ directions[part].T
        crossings = (bounds[:, None] - normals @ origins[part].T) / slopes
        # An infinity of the slope's sign masks a facet without the branches of np.where.
        slopes *= np.inf
        np.max(np.minimum(crossings, -slopes), axis=0, out=entries[part])
        np.min(np.maximum(crossings, -slopes), axis=0, out=exits[part])
    misses = entries > exits
    entries[misses] = exits[misses] = np.nan
    return entries, exits


def contains_each(points: Array, queries: list[Array]) -> list[Any]:
    normals, bounds = half_spaces(points)
    return [(normals.dot(query) <= bounds).all() for query in queries]


def find_simplex(points: Array) -> Callable[[Array], NDArray[Any]]:
    mesh = Delaunay(points)
    mesh.find_simplex(points[0])  # The first call computes the simplices' transforms.
    return lambda queries: mesh.find_simplex(queries) >= 0


def linprog(points: Array) -> Callable[[Array], NDArray[Any]]:
    """Whether any weights combine the points to the query."""
    costs, matrix = np.zeros(len(points)), np.vstack([points.T, np.ones(len(points))])
    return lambda queries: np.array(
        [optimize.linprog(costs, A_eq=matrix, b_eq=np.r_[query, 1]).success for query in queries]
    )


def nnls(points: Array) -> Callable[[Array], NDArray[Any]]:
    """The distance to the hull, by least squares on the columns (v - p, 1)."""

    def distance(query: Array) -> float:
        offsets = (points - query).T
        matrix = np.vstack([offsets, np.full(len(points), np.abs(offsets).max())])
        weights = optimize.nnls(matrix, np.r_[np.zeros(len(query)), 1])[0]
        return float(np.linalg.norm(offsets @ weights) / weights.sum())

    return lambda queries: np.array([distance(query) for query in queries])
