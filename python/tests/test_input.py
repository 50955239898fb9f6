"""What can be passed in, the shapes that come out, and the errors."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hullbench import Hull

POINTS = np.array([[0, 0], [8, 0], [0, 2]])
QUERIES = np.array([[4, 1], [1, 4]])


def unaligned(array):
    copy = np.zeros(array.size * 8 + 1, np.uint8)[1:].view(np.float64).reshape(array.shape)
    copy[:] = array
    return copy


@pytest.mark.parametrize(
    "convert",
    [
        *(lambda a, kind=kind: a.astype(kind) for kind in ["u1", "i8", "f2", "f4", ">f8", "g", "O"]),
        lambda a: np.asfortranarray(a, float),
        lambda a: np.repeat(a.astype(float), 2, axis=1)[:, ::2],
        lambda a: a[::-1].astype(float)[::-1],
        lambda a: a.tolist(),
        lambda a: [(Fraction(x), Decimal(y)) for x, y in a.tolist()],
        unaligned,
        np.ma.array,
        pd.DataFrame,
        pl.DataFrame,
        lambda a: pd.DataFrame(a, columns=["x", "y"], dtype="Int64"),
    ],
)
def test_any_numeric_input(convert):
    assert Hull(convert(POINTS)).contains(convert(QUERIES)).tolist() == [True, False]


@pytest.mark.parametrize("dim", [2, 3, 9])
@pytest.mark.parametrize(
    "form",
    [
        np.array,
        list,
        tuple,
        lambda query: query.tolist(),
        lambda query: [int(value) for value in query],
        lambda query: query.astype("f4"),
        lambda query: query.astype(">f8"),
        lambda query: np.repeat(query, 2)[::2],
        unaligned,
        np.ma.array,
        pd.Series,
    ],
)
def test_one_query_in_any_form_gives_a_scalar(dim, form):
    hull = Hull(np.vstack([np.zeros(dim), 3 * dim * np.eye(dim)]))
    for query in np.random.default_rng(dim).integers(-1, 7, (40, dim)).astype(float):
        assert hull.contains(form(query)) is np.bool_(query.min() >= 0 and query.sum() <= 3 * dim)


@pytest.mark.parametrize("count", [0, 1, 2, 64, 65])
def test_a_few_queries_in_either_order(count):
    queries = np.random.default_rng(count).integers(0, 5, (count, 2)).astype(float)
    for own in [queries, np.asfortranarray(queries)]:
        assert np.array_equal(Hull(POINTS).contains(own), queries @ [1, 4] <= 8)


@pytest.mark.parametrize(
    "bad", [[1, np.nan], (1, np.inf), [1, 10**400], [1, np.ma.masked], np.array([1, 1e301])]
)
def test_one_bad_query_is_placed(bad):
    with pytest.raises(ValueError, match="column 1"):
        Hull(POINTS).contains(bad)


@pytest.mark.parametrize("shape", [(), (0,), (1,), (5,), (2, 3)])
def test_answers_take_the_shape_of_the_queries(shape):
    hull, queries = Hull(POINTS), np.ones((*shape, 2))
    projections = hull.project(queries)
    for values in [hull.contains(queries), hull.depth(queries), projections.distance, projections.verdict]:
        assert values.shape == shape and np.isscalar(values) == (shape == ())
    assert projections.nearest.shape == hull.ray(queries, [1, 0]).exit.point.shape == (*shape, 2)
    assert hull.query(queries).weights.shape == projections.dense().shape == (*shape, 3)


def test_flat_arrays_are_points_on_a_line():
    line = Hull([1, 5, 3])
    assert line.contains([0, 2, 5]).tolist() == [False, True, True]
    assert line.project(7).distance == pytest.approx(2)


@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        ([[0, 0], [1, np.nan]], ValueError, "row 1, column 1"),
        ([[0, 0], [np.inf, 1]], ValueError, "row 1, column 0"),
        ([[0, 0], [1, 10**400]], ValueError, "row 1, column 1"),
        ([[0, 0], [1, "2"]], TypeError, "row 1, column 1"),
        ([[0, 0], [None, 1]], TypeError, "row 1, column 0"),
        ([[0, 0], [1, 2j]], TypeError, "row 1, column 1"),
        ([[0, 0], [1, 1], [1]], ValueError, "row 2 has 1"),
        (np.ones((2, 2), complex), TypeError, "row 0, column 0"),
        (np.ones((2, 2), "M8[ns]"), TypeError, "datetime"),
        (np.ma.masked_equal([[0, 0], [1, 7]], 7), ValueError, "row 1, column 1"),
        (pd.DataFrame({"x": [0, 1], "y": [0, None]}), ValueError, "row 1, column 'y'"),
        (pl.DataFrame({"x": [0, 1], "y": [0, None]}), ValueError, "row 1, column 'y'"),
        (pd.DataFrame({"x": [0, 1], "y": ["a", "b"]}), TypeError, "row 0, column 'y'"),
        (pl.DataFrame({"x": [[0, 1], [1, 2]], "y": [[0, 1], [1, 2]]}), TypeError, "row 0, column 'x'"),
        (pd.DataFrame([[0, 1]], columns=["x", "x"]), ValueError, "more than one column"),
        (None, TypeError, "not NoneType"),
        ("points.csv", TypeError, "not str"),
    ],
)
def test_bad_cells_are_placed(bad, error, message):
    with pytest.raises(error, match=message):
        Hull(bad)
    with pytest.raises(error, match=message):
        Hull(POINTS).contains(bad)


def test_bad_shapes_and_settings():
    for points in [[], [[]], np.zeros((0, 3)), np.zeros((2, 2, 2)), 3.0]:
        with pytest.raises(ValueError, match="points"):
            Hull(points)
    with pytest.raises(ValueError, match="2 columns"):
        Hull(POINTS).contains([[1, 2, 3]])
    for name, value in [("eps", -1), ("eps", np.nan), ("atol", -1), ("atol", np.inf), ("threads", 0)]:
        with pytest.raises(ValueError, match=name):
            Hull(POINTS, **{name: value})
    for name in ["eps", "atol", "threads"]:
        with pytest.raises(TypeError, match=name):
            Hull(POINTS, **{name: "1"})
