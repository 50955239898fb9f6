"""Answers against SciPy and against values known exactly."""

import itertools
from fractions import Fraction

import hullbench
import numpy as np
import pytest
from scipy.optimize import nnls
from scipy.spatial import ConvexHull, Delaunay

TRIANGLE = [[0, 0], [4, 0], [0, 4]]


def cloud(dim, count=300, queries=2000):
    rng = np.random.default_rng(dim)
    return rng.normal(size=(count, dim)), rng.normal(size=(queries, dim)) * 1.3


def combined(points, answer):
    return (answer.weights[..., None] * points[answer.rows]).sum(axis=-2)


@pytest.mark.parametrize("verify", [True, False])
@pytest.mark.parametrize("dim", [2, 3, 5])
def test_contains_agrees_with_delaunay(dim, verify):
    points, queries = cloud(dim, queries=20_000)
    inside = hullbench.Hull(points, verify=verify).contains(queries)
    assert inside.dtype == bool
    assert np.array_equal(inside, Delaunay(points).find_simplex(queries) >= 0)


@pytest.mark.parametrize("dim", [2, 3, 5])
def test_vertices_agree_with_qhull(dim):
    points, _ = cloud(dim)
    assert hullbench.Hull(points).vertices().tolist() == sorted(ConvexHull(points).vertices)


def test_a_lattice_is_decided_exactly_on_faces_edges_and_corners():
    grid = np.array(list(itertools.product(range(-12, 13), repeat=3)))
    size = np.abs(grid).sum(axis=1)
    octahedron = hullbench.Hull(grid[size <= 8])
    assert np.array_equal(octahedron.contains(grid), size <= 8)
    assert np.abs(octahedron.points[octahedron.vertices()]).max(axis=1).tolist() == [8] * 6


def test_flat_points_that_qhull_refuses():
    hull = hullbench.Hull(np.eye(3))
    assert hull.contains([[0.25, 0.25, 0.5], [0.25, 0.25, 0.51]]).tolist() == [True, False]


@pytest.mark.parametrize("dim", [2, 12])
def test_proofs_hold(dim):
    points, queries = cloud(dim, count=40, queries=60)
    queries[::2] *= 0.1
    answer = hullbench.Hull(points).query(queries)
    inside = answer.inside
    assert 0 < inside.sum() < len(queries)
    assert np.array_equal(answer.verdict, np.where(inside, "inside", "outside"))
    assert (answer.weights >= 0).all() and np.allclose(answer.weights.sum(axis=1), inside)
    assert np.allclose(combined(points, answer)[inside], queries[inside], atol=1e-7)
    assert np.isnan(answer.normal[inside]).all() and (answer.rows[~inside] == -1).all()
    exact = np.vectorize(Fraction)
    for query, normal in zip(queries[~inside], answer.normal[~inside], strict=True):
        assert ((exact(points) - exact(query)) @ exact(normal)).min() > 0


@pytest.mark.parametrize("dim", [2, 12])
def test_projections_agree_with_nnls(dim):
    points, queries = cloud(dim, count=50, queries=40)
    answer = hullbench.Hull(points).project(queries)
    for query, nearest in zip(queries, answer.nearest, strict=True):
        weights, _ = nnls(np.vstack([(points - query).T, np.ones(len(points))]), np.eye(dim + 1)[dim])
        assert np.allclose(nearest, weights @ points / weights.sum(), atol=1e-7)
    assert np.allclose(answer.distance, np.linalg.norm(answer.nearest - queries, axis=1))
    assert (answer.distance_low <= answer.distance).all()
    assert np.allclose(answer.distance_low, answer.distance)
    assert np.allclose(combined(points, answer), answer.nearest, atol=1e-7)


def test_dense_weights_survive_the_padding():
    hull = hullbench.Hull(TRIANGLE)
    assert np.allclose(hull.project([3, 3]).dense(), [0, 0.5, 0.5])
    assert np.allclose(
        hull.query([[0, 4], [3, 3], [1, 2]]).dense(), [[0, 0, 1], [0, 0, 0], [0.25, 0.25, 0.5]]
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(40))
def test_projections_onto_a_tilted_plane_far_from_the_origin(seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(200, 2)) @ rng.normal(size=(2, 3)) + 1e6
    steps = np.ptp(points, axis=0) * 10.0 ** rng.integers(-12, 0, (200, 1)) * rng.normal(size=(200, 3))
    queries = points + steps
    found = hullbench.Hull(points).project(queries)
    for query, distance in zip(queries[:20], found.distance, strict=False):
        weights, _ = nnls(np.vstack([(points - query).T, np.ones(200)]), np.eye(4)[3])
        assert distance == pytest.approx(np.linalg.norm(weights @ (points - query)) / weights.sum(), abs=1e-7)


def test_tolerances():
    near = [2.0001, 2]
    assert not hullbench.Hull(TRIANGLE).contains(near)
    assert hullbench.Hull(TRIANGLE, eps=1e-4).contains(near)
    assert hullbench.Hull(TRIANGLE, atol=1e-4).query(near).inside


def test_a_vertex_hidden_by_an_outlier_is_told_with_the_eps_that_finds_it():
    points = [[0, 3], [0, -3], [5, -3], [5, 1e11]]
    with pytest.warns(hullbench.PrecisionWarning, match="eps=") as caught:
        assert len(hullbench.Hull(points).vertices()) == 3
    eps = float(str(caught[0].message).split("eps=")[1].split()[0])
    assert hullbench.Hull(points, eps=eps).vertices().tolist() == [0, 1, 2, 3]


def test_an_undecided_query_is_never_passed_off_as_outside():
    class Stalling:
        def contains_few(self, _):
            return None

        def contains(self, *_):
            return {"inside": np.array([True, False, False]), "undecided": np.array([2])}

    hull = hullbench.Hull(TRIANGLE)
    hull._prepared = Stalling()
    with pytest.raises(hullbench.UndecidedError, match="1 of 3 .* query 2") as caught:
        hull.contains(np.zeros((3, 2)))
    assert caught.value.rows.tolist() == [2] and caught.value.result[0]
