"""Missing cells: refused with their index, or skipped while the other rows keep their numbers."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hullbench import Hull, PrecisionWarning

GAPPY = [[0, 0], [-9999, 1], [8, 0], [0, 2]]
MASKED = np.ma.masked_equal(GAPPY, -9999)
NULLS = {"x": [0, None, 8, 0], "y": [0, 1, 0, 2]}


@pytest.mark.parametrize(
    "gappy",
    [
        MASKED,
        list(MASKED),
        [list(row) for row in MASKED],
        MASKED.astype(object),
        MASKED.astype("f4").filled(np.nan),
        MASKED.view([("x", int), ("y", int)])[:, 0],
        list(MASKED.view([("x", int), ("y", int)])[:, 0]),
        {"x": list(MASKED[:, 0]), "y": MASKED[:, 1]},
        MASKED.tolist(),
        NULLS,
        pd.DataFrame(NULLS, dtype="Int64"),
        pd.DataFrame(NULLS, dtype="Int64").to_numpy(object),
        pl.DataFrame(NULLS),
        pa.table(NULLS),
        pa.table(NULLS).to_pylist(),
        pa.array([{"x": 0, "y": 0}, None, {"x": 8, "y": 0}, {"x": 0, "y": 2}]),
        pl.Series([{"x": 0, "y": 0}, None, {"x": 8, "y": 0}, {"x": 0, "y": 2}]),
    ],
)
def test_every_kind_of_gap(gappy):
    with pytest.raises((ValueError, TypeError), match="points: row 1, column (0|'x').*skip_incomplete=True"):
        Hull(gappy)
    hull = Hull(gappy, skip_incomplete=True)
    assert hull.vertices().tolist() == [0, 2, 3]
    assert hull.query(gappy).verdict.tolist() == ["inside", "skipped", "inside", "inside"]


def test_an_error_gives_the_index_in_the_callers_shape():
    image, corners = np.ones((3, 4, 2)), [[0, 0], [4, 0], [0, 4]]
    image[1, 3, 1] = np.nan
    hull, skipping = Hull(corners), Hull(corners, skip_incomplete=True)
    for call in [
        hull.contains,
        hull.project,
        hull.depth,
        lambda steps: hull.ray(np.ones((5, 1, 1, 2)), steps),
    ]:
        for gappy in [image, np.ma.masked_invalid(image), image.tolist()]:
            with pytest.raises(ValueError, match=r"index \(1, 3\), column 1.*skip_incomplete=True"):
                call(gappy)
    assert np.array_equal(skipping.contains(image), ~np.isnan(image).any(axis=-1))
    image[2, 1, 0] = np.inf
    with pytest.raises(ValueError, match=r"index \(2, 1\), column 0.* is inf"):
        skipping.contains(image)
    with pytest.raises(ValueError, match=r"index \(0, 1\) .* is zero"):
        hull.ray([1, 1], [[[1, 0], [0, 0]]])


@pytest.mark.parametrize("dim", [2, 3, 10])
@pytest.mark.parametrize("leaves_out", [False, True])
def test_answers_are_those_of_the_complete_rows_under_their_own_numbers(dim, leaves_out):
    rng = np.random.default_rng(dim)
    points, queries = rng.normal(size=(60, dim)), rng.normal(size=(4, 15, dim))
    points[::7, 0] = points[59, 1] = queries[:, 2::5, -1] = np.nan
    numbers, is_skipped = np.flatnonzero(~np.isnan(points).any(axis=1)), np.isnan(queries).any(axis=-1)
    hull, plain = Hull(points, skip_incomplete=True), Hull(points[numbers])
    without = np.arange(60).reshape(4, 15) if leaves_out else None
    found, lines = hull.project(queries, without=without), hull.ray(queries, np.ones(dim), without=without)
    depths, inside = hull.depth(queries, without=without), hull.contains(queries, without=without)

    assert np.array_equal(found.skipped, is_skipped) and np.array_equal(lines.skipped, is_skipped)
    assert np.array_equal(found.verdict == "skipped", is_skipped) and np.array_equal(inside, found.inside)
    assert not (inside | lines.hit)[is_skipped].any() and (found.rows[is_skipped] == -1).all()
    for values in [found.distance, found.nearest, found.dense(), depths, lines.exit.t, lines.exit.dense()]:
        assert np.isnan(values[is_skipped]).all()
    for index in zip(*np.nonzero(~is_skipped), strict=True):
        own = numbers.tolist().index(without[index]) if leaves_out and without[index] in numbers else None
        query = queries[index]
        assert found.distance[index] == pytest.approx(plain.project(query, without=own).distance)
        assert depths[index] == pytest.approx(plain.depth(query, without=own))
        assert lines.hit[index] == plain.ray(query, np.ones(dim), without=own).hit
    filled, met = np.nan_to_num(points, nan=1e9), lines.hit
    assert np.allclose(found.dense() @ filled, found.nearest, atol=1e-7, equal_nan=True)
    assert np.allclose((lines.entry.dense() @ filled)[met], lines.entry.point[met], atol=1e-7)
    assert np.array_equal(hull.vertices(), numbers[plain.vertices()])


def test_facets_warnings_and_copies_keep_the_numbers():
    hull = pickle.loads(pickle.dumps(Hull(MASKED, skip_incomplete=True)))
    facets = hull.facets()
    assert sorted(facets.vertices) == [0, 2, 3] and facets.volume == pytest.approx(8)
    assert sorted(map(sorted, facets.simplices.tolist())) == [[0, 2], [0, 3], [2, 3]]
    assert hull.points[2].tolist() == [8, 0] and "1 skipped" in repr(hull)
    stretched = Hull([[np.nan, 0]] * 5 + [[0, 3], [0, -3], [5, -3], [5, 1e11]], skip_incomplete=True)
    with pytest.warns(PrecisionWarning, match="such as row [567],"):
        stretched.vertices()


def test_nothing_but_gaps():
    hull = Hull(MASKED, skip_incomplete=True)
    assert hull.contains([np.nan, 0]) is np.False_ and hull.project([np.nan, 0]).verdict == "skipped"
    assert hull.ray([1, 1], [[np.nan, 0]] * 2).skipped.tolist() == [True, True]
    with pytest.raises(ValueError, match="every row has a missing cell"):
        Hull([[np.nan, 0]], skip_incomplete=True)
    with pytest.raises(ValueError, match="eps"):
        Hull(MASKED, skip_incomplete=True, eps=-1)
