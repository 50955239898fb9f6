"""Whatever carries names is matched by them, or refused."""

import sqlite3
from collections import namedtuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from hullbench import Hull

POINTS = {"x": [0, 8, 0], "y": [0, 0, 2]}
# Read by position, these would be outside and inside.
QUERIES = {"y": [0.5, 4.0], "x": [4.0, 0.5]}


def records(columns):
    return np.rec.fromarrays(list(columns.values()), names=list(columns))


def dicts(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def data_array(columns):
    values = np.transpose(list(columns.values()))
    return xr.DataArray(values, dims=("row", "trait"), coords={"trait": list(columns)})


def database_rows(columns):
    database = sqlite3.connect(":memory:")
    database.row_factory = sqlite3.Row
    select = "select " + ", ".join(f":{name} as {name}" for name in columns)
    rows = [database.execute(select, row).fetchone() for row in dicts(columns)]
    database.close()
    return rows


TABLES = {
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "arrow batch": pa.record_batch,
    "dict": dict,
    "records": records,
    "masked records": lambda columns: np.ma.array(np.asarray(records(columns))),
    "dataset": lambda columns: xr.Dataset({name: ("row", cells) for name, cells in columns.items()}),
    "polars structs": lambda columns: pl.DataFrame(columns).to_struct(),
    "arrow structs": lambda columns: pa.array(dicts(columns)),
    "chunked structs": lambda columns: pa.chunked_array([dicts(columns)]),
    "multi-index": lambda columns: pd.MultiIndex.from_frame(pd.DataFrame(columns)),
    "series of dicts": lambda columns: pd.Series(dicts(columns)),
}
LISTS = {
    "dicts": dicts,
    "series": lambda columns: [row for _, row in pd.DataFrame(columns).iterrows()],
    "named tuples": lambda columns: list(pd.DataFrame(columns).itertuples(index=False)),
    "single records": lambda columns: list(records(columns)),
    "arrow scalars": lambda columns: list(pa.array(dicts(columns))),
    "database rows": database_rows,
}
ARRAYS = {
    "xarray": data_array,
    "xarray rows": lambda columns: list(data_array(columns)),
    "xarray with a side coordinate": lambda columns: (
        data_array(columns).drop_vars("trait").assign_coords(name=("trait", list(columns)))
    ),
}


def each(makers):
    return pytest.mark.parametrize("make", makers.values(), ids=makers)


@each(TABLES | LISTS | ARRAYS)
def test_columns_match_by_name(make):
    for points, queries in [(make, pd.DataFrame), (pd.DataFrame, make), (make, make)]:
        hull = Hull(points(POINTS))
        assert hull.contains(queries(QUERIES)).tolist() == [True, False]
        with pytest.raises(ValueError, match="no column 'y'"):
            hull.contains(queries({"x": [4], "z": [1]}))
        with pytest.raises(ValueError, match="column 'z', which the points lack"):
            hull.contains(queries({"x": [4], "y": [1], "z": [9]}))


@each(TABLES | LISTS)
def test_further_columns_of_text_are_ignored_in_queries_only(make):
    assert Hull(POINTS).contains(make({"site": ["a", "b"], **QUERIES})).tolist() == [True, False]
    with pytest.raises(TypeError, match="column 'site' .* only the columns that are coordinates"):
        Hull(make({"site": ["a", "b", "c"], **POINTS}))


@each(LISTS | {"xarray": data_array})
def test_one_row_matches_by_name(make):
    hull = Hull(POINTS)
    assert [hull.contains(row).item() for row in make(QUERIES)] == [True, False]
    assert hull.ray([0, 0], make({"y": [0], "x": [1]})[0]).exit.t == pytest.approx(8)


@each(LISTS)
def test_rows_may_each_have_their_own_order(make):
    hull = Hull(make({"x": [0, 8], "y": [0, 0]}) + make({"y": [2], "x": [0]}))
    assert hull.points.tolist() == [[0, 0], [8, 0], [0, 2]]
    queries = [make(QUERIES), make({"x": [4, 0.5], "y": [0.5, 4]})]
    assert hull.contains(queries).tolist() == [[True, False]] * 2
    with pytest.raises(ValueError, match="at row 1 have no column 'y', which the earlier rows have"):
        Hull(make({"x": [0], "y": [0]}) + make({"x": [0], "z": [0]}))


def test_lists_of_frames_and_grids_of_columns():
    hull, pair = Hull(POINTS), namedtuple("Pair", "y x")
    assert hull.contains([pd.DataFrame(QUERIES), pl.DataFrame(QUERIES)]).tolist() == [[True, False]] * 2
    x, y = np.meshgrid([1, 4], [0.5, 1.5])
    for grid in [{"y": y, "x": x}, pair(y, x)]:
        assert hull.contains(grid).tolist() == [[True, True], [True, False]]
    with pytest.raises(ValueError, match="shape"):
        hull.contains(xr.Dataset({"x": (("a", "b"), x), "y": (("b", "a"), y)}))


def test_the_coordinates_of_an_xarray_array_may_lie_along_any_dimension():
    points, queries = data_array(POINTS), data_array(QUERIES)
    assert Hull(points).contains(queries.T).tolist() == [True, False]
    unlabelled = xr.DataArray([[1, 7], [1, 0]], dims=("trait", "row"))
    assert Hull(points.drop_vars("trait")).contains(unlabelled).tolist() == [True, True]


def test_numbered_columns_match_by_number_if_they_can_and_else_by_position():
    points, queries = pd.DataFrame([[0, 0], [8, 0], [0, 2]]), pd.DataFrame([[4, 1], [1, 4]])
    named = queries.set_axis(["x", "y"], axis=1)
    for own, other in [(points, queries[[1, 0]]), (points[[1, 0]], queries), (points, named)]:
        assert Hull(own).contains(other).tolist() == [True, False]
    assert Hull(points.set_axis([400, 500], axis=1)).contains(pd.Series({500: 1, 400: 4}))


def test_labels_of_rows_are_not_taken_for_names():
    heights = pd.Series([1, 5, 3], index=["a", "b", "c"])
    for points in [heights, heights.to_xarray(), heights.to_frame("height")]:
        assert Hull(points).contains(heights + 1).tolist() == [True, False, True]
    triangle = namedtuple("Triangle", "a b c")((0, 0), (8, 0), (0, 2))
    assert Hull(triangle).contains(triangle).all() and Hull(POINTS).contains(triangle).all()


def test_what_cannot_be_matched_is_refused():
    with pytest.raises(ValueError, match="more than one column called 'x'"):
        Hull(POINTS).contains(pd.Series([1, 1, 1], index=["x", "y", "x"]))
    with pytest.raises(TypeError, match="points have no names"):
        Hull(np.eye(2)).contains(dicts(QUERIES))
