"""Depths and lines against an independent linear program."""

import warnings

import hullbench
import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.spatial import ConvexHull


def span(points, origin, direction):
    """The least and the greatest t for which origin + t * direction is in the hull."""
    count = len(points)
    equations = np.block([[points.T, -direction[:, None]], [np.ones((1, count)), np.zeros((1, 1))]])
    bounds = [(0, None)] * count + [(None, None)]
    ends = [
        linprog(sign * np.eye(count + 1)[count], A_eq=equations, b_eq=[*origin, 1], bounds=bounds)
        for sign in [1, -1]
    ]
    return [end.x[-1] if end.success else np.nan for end in ends]


@pytest.mark.parametrize("dim", [2, 3, 9])
def test_lines_agree_with_highs(dim):
    rng = np.random.default_rng(dim)
    points, directions = rng.normal(size=(60, dim)), rng.normal(size=(30, dim))
    origins = rng.normal(size=(30, dim)) * np.linspace(0, 4, 30)[:, None]
    lines = hullbench.Hull(points).ray(origins, directions)
    expected = np.array([span(points, *line) for line in zip(origins, directions, strict=True)])
    hit = lines.hit
    assert 0 < hit.sum() < 30 and np.array_equal(hit, ~np.isnan(expected[:, 0]))
    for end, t in zip([lines.entry, lines.exit], expected.T, strict=True):
        assert np.allclose(end.t, t, atol=1e-6, equal_nan=True)
        assert np.allclose(end.point, origins + t[:, None] * directions, atol=1e-6, equal_nan=True)
        combined = (end.weights[..., None] * points[end.rows]).sum(axis=1)
        assert np.allclose(combined[hit], end.point[hit], atol=1e-6)
        assert np.allclose(end.dense() @ points, combined)
        assert (np.einsum("km,knm->kn", end.normal, points - end.point[:, None])[hit] > -1e-6).all()
    assert (np.einsum("km,knm->kn", lines.normal, points - origins[:, None])[~hit] > 0).all()
    assert np.allclose((lines.normal * directions).sum(axis=1)[~hit], 0)


@pytest.mark.parametrize("dim", [2, 9])
def test_depths_agree_with_highs_in_any_units(dim):
    rng = np.random.default_rng(dim)
    points, queries = rng.normal(size=(60, dim)), rng.normal(size=(20, dim))
    centre = points.mean(axis=0)
    expected = [1 - 1 / span(points, centre, query - centre)[1] for query in queries]
    units = np.logspace(-8, 8, dim)
    assert np.allclose(hullbench.Hull(points * units).depth(queries * units), expected, atol=1e-6)


def test_depth_on_and_off_a_flat_hull():
    depths = hullbench.Hull([[-2, 0], [2, 0]]).depth([[0, 0], [1, 0], [2, 0], [-3, 0], [0, 1]])
    assert np.allclose(depths, [1, 0.5, 0, -0.5, np.nan], equal_nan=True)


def test_origins_and_directions_broadcast():
    square = hullbench.Hull([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    assert np.allclose(square.ray([0, 0], [[1, 0], [2, 2]]).exit.t, [1, 0.5])
    assert square.ray([[0, 0], [0, 2]], [1, 0]).hit.tolist() == [True, False]
    assert square.ray([5, 0], [1, 0]).entry.t == pytest.approx(-6)
    with pytest.raises(ValueError, match="row 1 .* is zero"):
        square.ray([0, 0], [[1, 0], [0, 0]])
    with pytest.raises(ValueError, match="row 1, column 0"):
        square.ray([0, 0], [[1, 0], [np.nan, 0]])
    with pytest.raises(ValueError, match="do not pair"):
        square.ray(np.zeros((2, 2)), np.ones((3, 2)))


def test_depth_is_zero_on_the_boundary():
    disc = np.argwhere(((np.indices((31, 31)) - 15) ** 2).sum(axis=0) < 130)
    planes = ConvexHull(disc).equations
    is_on_boundary = (disc @ planes[:, :2].T + planes[:, 2]).max(axis=1) > -1e-9
    hull = hullbench.Hull(disc)
    for depths in [hull.depth(disc), np.array([hull.depth(point) for point in disc])]:
        assert (depths[is_on_boundary] == 0).all() and (depths[~is_on_boundary] > 0).all()


def compounds(elements):
    """Fractions of the elements, and an energy."""
    rng = np.random.default_rng(elements)
    atoms = np.vstack([np.eye(elements), rng.integers(0, 7, (200, elements))])
    atoms = atoms[atoms.any(axis=1)]
    parts = atoms / atoms.sum(axis=1, keepdims=True)
    return parts, -(1 - (parts**2).sum(axis=1)) * rng.uniform(0.3, 2, len(parts))


@pytest.mark.parametrize("elements", [3, 4])
@pytest.mark.parametrize("are_points_rounded", [True, False])
@pytest.mark.parametrize(
    "rounded",
    [lambda x: x.round(6), lambda x: x.astype("f4"), np.vectorize(lambda x: float(f"{x:.6g}"))],
    ids=["decimals", "f32", "digits"],
)
def test_ends_that_rounding_decides_are_told_with_the_atol_that_settles_them(
    elements, are_points_rounded, rounded
):
    parts, energy = compounds(elements)
    exact, origins, up = np.c_[parts, energy], np.c_[rounded(parts), energy], np.eye(elements + 1)[-1]
    points = origins if are_points_rounded else exact
    truth = hullbench.Hull(exact).ray(exact, up).entry.t
    assert np.allclose(truth[:10], [span(exact, origin, up)[0] for origin in exact[:10]], atol=1e-6)
    with pytest.warns(hullbench.PrecisionWarning, match="rounding .* atol=") as caught:
        assert not np.allclose(hullbench.Hull(points).ray(origins, up).entry.t, truth, atol=1e-3)
    atol = float(str(caught[0].message).split("atol=")[1].split()[0])
    assert atol <= 5e-6 and caught[0].filename == __file__
    assert np.allclose(hullbench.Hull(points, atol=atol).ray(origins, up).entry.t, truth, atol=1e-3)


@pytest.mark.parametrize("decimals", [0, 4, 6])
def test_ends_that_rounding_only_blurs_get_no_warning(decimals):
    rng = np.random.default_rng(decimals)
    points, origins = (10 * rng.normal(size=(2, 300, 3))).round(decimals)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hull = hullbench.Hull(points)
        assert hull.ray(points, [0, 0, 1]).hit.all() and not hull.ray(3 * origins, [0, 0, 1]).hit.all()
    assert not caught
