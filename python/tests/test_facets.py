"""Facets against Qhull, and against values known exactly."""

import itertools
import math

import numpy as np
import pytest
from hullbench import Hull
from scipy.spatial import ConvexHull


def heights(facets, points):
    return points @ facets.equations[:, :-1].T + facets.equations[:, -1]


def by_corners(polytope):
    return dict(zip(map(frozenset, polytope.simplices.tolist()), polytope.equations, strict=True))


@pytest.mark.parametrize(("dim", "count"), [(2, 500), (3, 500), (4, 200), (5, 60), (6, 30), (7, 20), (8, 16)])
def test_facets_agree_with_qhull(dim, count):
    points = np.random.default_rng(dim).normal(size=(count, dim))
    facets, qhull = Hull(points).facets(), ConvexHull(points)
    assert (facets.volume, facets.area) == pytest.approx((qhull.volume, qhull.area), rel=1e-10)
    assert facets.dimension == dim and sorted(facets.vertices) == sorted(qhull.vertices)
    ours, theirs = by_corners(facets), by_corners(qhull)
    assert ours.keys() == theirs.keys() and len(ours) == len(facets.simplices)
    assert np.allclose(list(ours.values()), [theirs[corners] for corners in ours], atol=1e-9)


def test_a_polygons_vertices_run_anticlockwise():
    points = np.random.default_rng(0).normal(size=(300, 2))
    ours, theirs = Hull(points).facets().vertices, ConvexHull(points).vertices
    assert np.array_equal(np.roll(ours, -ours.argmin()), np.roll(theirs, -theirs.argmin()))


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
@pytest.mark.parametrize("shift", [0, 1e9])
def test_a_lattice_has_only_its_corners(dim, shift):
    grid = np.array(list(itertools.product(range(4), repeat=dim)), float)
    facets = Hull(grid + shift).facets()
    assert sorted(facets.vertices) == np.flatnonzero((grid % 3 == 0).all(axis=1)).tolist()
    assert facets.volume == pytest.approx(3**dim)
    assert dim == 1 or facets.area == pytest.approx(2 * dim * 3 ** (dim - 1))
    assert np.allclose(heights(facets, grid + shift).max(axis=0), 0, atol=1e-6)
    assert len(np.unique(facets.equations[:, :-1].round(9) + 0.0, axis=0)) == 2 * dim


@pytest.mark.parametrize("dim", [2, 3, 4])
def test_far_from_the_origin(dim):
    far = np.random.default_rng(dim).normal(size=(200, dim)) + 1e8
    facets, qhull = Hull(far).facets(), ConvexHull(far - 1e8)
    assert (facets.volume, facets.area) == pytest.approx((qhull.volume, qhull.area), rel=1e-9)
    assert sorted(facets.vertices) == sorted(qhull.vertices)
    assert np.allclose(heights(facets, far).max(axis=0), 0, atol=1e-6)


@pytest.mark.parametrize(("dimension", "dim"), [(0, 2), (1, 2), (1, 3), (2, 3), (2, 5), (3, 4)])
def test_a_flat_set_is_held_from_both_sides(dimension, dim):
    rng = np.random.default_rng(dim)
    axes, local = np.linalg.qr(rng.normal(size=(dim, dim)))[0], rng.normal(size=(50, dimension))
    points = local @ axes[:dimension] + 3
    facets = Hull(points).facets()
    assert (facets.volume, facets.dimension, facets.simplices.shape[1]) == (0, dimension, dimension)
    if dimension > 1:
        assert sorted(facets.vertices) == sorted(ConvexHull(local).vertices)
    assert heights(facets, points).max() < 1e-9
    for step in [*axes[dimension:], *-axes[dimension:], *1e4 * axes[:dimension]]:
        assert heights(facets, points.mean(axis=0) + 1e-3 * step).max() > 1e-4


def test_eight_dimensions_are_the_most():
    assert Hull(np.eye(9, 8)).facets().volume == pytest.approx(1 / math.factorial(8))
    with pytest.raises(ValueError, match="at most 8 dimensions.*contains"):
        Hull(np.eye(10, 9)).facets()
