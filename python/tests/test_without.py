"""Leaving a row out, against SciPy on the other rows."""

import numpy as np
import pytest
from hullbench import Hull
from scipy.optimize import nnls
from test_rays import span


@pytest.mark.parametrize("dim", [2, 3, 9])
def test_every_call_agrees_with_scipy_on_the_other_rows(dim):
    rng = np.random.default_rng(dim)
    points, direction, rows = rng.normal(size=(30, dim)), rng.normal(size=dim), range(30)
    points[0] = points[1:].mean(axis=0) + 0.01
    hull = Hull(points)
    found, proofs = hull.project(points, without=rows), hull.query(points, without=rows)
    lines, depths = hull.ray(points, direction, without=rows), hull.depth(points, without=rows)
    for row, point in enumerate(points):
        others = np.delete(points, row, axis=0)
        weights, _ = nnls(np.vstack([(others - point).T, np.ones(29)]), np.eye(dim + 1)[dim])
        assert np.allclose(found.nearest[row], weights @ others / weights.sum(), atol=1e-7)
        ends = [lines.entry.t[row], lines.exit.t[row]]
        assert np.allclose(ends, span(others, point, direction), atol=1e-6, equal_nan=True)
        centre = others.mean(axis=0)
        assert depths[row] == pytest.approx(1 - 1 / span(others, centre, point - centre)[1], abs=1e-6)
        assert proofs.inside[row] or ((others - point) @ proofs.normal[row]).min() > 0
    for inside in [hull.contains(points, without=rows), proofs.inside, found.inside]:
        assert inside[0] and np.array_equal(inside, depths > 0)
    for result in [found, proofs, lines.entry, lines.exit]:
        assert not result.dense().diagonal().any()


def test_a_row_with_a_twin_is_inside_without_itself():
    points = [[0, 0], [4, 0], [0, 4], [4, 0]]
    assert Hull(points).contains(points, without=range(4)).tolist() == [False, True, False, True]


def test_without_is_one_row_for_each_query():
    square = Hull([[0, 0], [4, 0], [0, 4], [4, 4]])
    assert not square.contains([3, 3], without=3) and square.contains([3, 3], without=0)
    assert square.contains([[3, 3], [1, 1]], without=3).tolist() == [False, True]
    for without, error, message in [
        ([0, 1], ValueError, "one row for each query"),
        (4, ValueError, "no row 4"),
        (-1, ValueError, "no row -1"),
        (1.0, TypeError, "whole row numbers"),
        (True, TypeError, "whole row numbers"),
        (np.ma.array(1, mask=True), ValueError, "masked"),
    ]:
        with pytest.raises(error, match=message):
            square.contains([3, 3], without=without)
    with pytest.raises(ValueError, match="only"):
        Hull([[1, 1]]).contains([1, 1], without=0)
