"""Builds the hull of points of full dimension: an Akl-Toussaint filter, then Qhull or the monotone chain."""

import numpy as np
from job import Array
from scipy import linalg
from scipy.spatial import ConvexHull, QhullError

from .point_location import Polytope, within
from .runtime import Integers, strict


@strict
def monotone_chain(points: Array, order: Integers, polygon: Integers) -> int:
    """Writes the polygon of the rows `order`, which are sorted by (x, y), and returns its size."""
    n, size = len(order), 0
    if n < 2:
        polygon[:n] = order
        return n
    # The lower chain runs forwards; the upper one runs back, and may not remove the lower one's rows.
    fewest = 2
    for step in range(2 * n - 1):
        if step == n:
            fewest = size + 1
        row = order[step if step < n else 2 * n - 2 - step]
        while size >= fewest:
            a, b = polygon[size - 2], polygon[size - 1]
            left = (points[b, 0] - points[a, 0]) * (points[row, 1] - points[a, 1])
            if left > (points[b, 1] - points[a, 1]) * (points[row, 0] - points[a, 0]):
                break
            size -= 1
        polygon[size] = row
        size += 1
    a, b = polygon[0], polygon[1]
    if size == 3 and points[a, 0] == points[b, 0] and points[a, 1] == points[b, 1]:
        return 1
    return size - 1


@strict
def merge_simplices(equations: Array, neighbours: Integers) -> tuple[Array, Integers, Integers]:
    """The facets and their graph. Qhull lists the simplices of one facet together, with one equation."""
    count, m = neighbours.shape
    facet_of, first, facets = np.empty(count, np.int32), np.empty(count + 1, np.int32), 0
    for simplex in range(count):
        is_new = simplex == 0
        for j in range(m + 1):
            is_new = is_new or equations[simplex, j] != equations[simplex - 1, j]
        if is_new:
            first[facets] = simplex
            facets += 1
        facet_of[simplex] = facets - 1
    first[facets] = count
    starts, links = np.zeros(facets + 1, np.int32), np.empty(count * m, np.int32)
    seen_from, at = np.full(facets, -1), 0
    for facet in range(facets):
        seen_from[facet] = facet
        for simplex in range(first[facet], first[facet + 1]):
            for j in range(m):
                other = facet_of[neighbours[simplex, j]]
                if seen_from[other] != facet:
                    seen_from[other], links[at] = facet, other
                    at += 1
        starts[facet + 1] = at
    return equations[first[:facets]], starts, links


def outer_rows(points: Array) -> Integers | None:
    """The rows that are not well inside the hull of a sample, or None if all the rows must be kept."""
    n, m = points.shape
    if n <= (4000 if m <= 4 else 30000):
        return None
    sample = np.ascontiguousarray(points[:: min(32, n // 500)])
    try:
        return np.flatnonzero(~within(sample, polytope(sample), points, 1 - 1e-7))
    except (QhullError, linalg.LinAlgError):
        return None


def polygon_rows(points: Array) -> Integers:
    polygon = np.empty(2 * len(points), np.intp)
    return polygon[: monotone_chain(points, np.lexsort(points.T[::-1]), polygon)]


def polygon_edges(corners: Array) -> tuple[Array, Integers]:
    """Each edge's equation, and its two neighbours."""
    count = len(corners)
    if count < 3:
        raise QhullError("the points are flat")
    normals = (np.concatenate([corners[1:], corners[:1]]) - corners)[:, ::-1] * [1, -1]
    equations = np.column_stack([normals, -(normals * corners).sum(axis=1)])
    return equations, ((np.arange(count)[:, None] + [-1, 1]) % count).astype(np.int32)


def by_qhull(points: Array) -> tuple[Integers, ConvexHull]:
    """The vertices, by a quicker way than SciPy's own, and the hull."""
    hull = ConvexHull(points, qhull_options="Q5 Qx" if points.shape[1] > 4 else "Q5")
    is_used = np.zeros(len(points), bool)
    is_used[hull.simplices] = True
    return np.flatnonzero(is_used), hull


def vertex_rows(points: Array) -> Integers:
    rows = outer_rows(points)
    outer = points if rows is None else points[rows]
    vertices = polygon_rows(outer) if points.shape[1] == 2 else by_qhull(outer)[0]
    return vertices if rows is None else rows[vertices]


def polytope(points: Array) -> Polytope:
    rows = outer_rows(points)
    outer = points if rows is None else points[rows]
    if points.shape[1] == 2:
        vertices = polygon_rows(outer)
        facets = merge_simplices(*polygon_edges(outer[vertices]))
    else:
        vertices, hull = by_qhull(outer)
        facets = merge_simplices(hull.equations, hull.neighbors)
    return Polytope(vertices if rows is None else rows[vertices], *facets)
