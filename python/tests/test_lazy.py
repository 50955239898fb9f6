"""Lazy tables are computed once, and sparse arrays are made dense."""

import dask.array as da
import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
import scipy.spatial
import xarray as xr
from hullbench import ChunkedHull, Hull

T = np.random.default_rng(3).random(600)
# Every point is on the line y = 2x, so any mismatch of the columns puts one off it.
LINE = pd.DataFrame({"x": T, "y": 2 * T})
ON_AND_OFF = pd.DataFrame({"y": [1.0, 0.2], "x": [0.5, 0.9]})


def restless():
    """A Dask frame whose rows come in another order each time, as they may after a shuffle."""
    seeds = iter(range(1000))

    def stir(part):
        return part.sample(frac=1, random_state=next(seeds))

    return dd.from_pandas(LINE, npartitions=3).map_partitions(stir, meta=LINE.iloc[:0])


class RemoteTable:
    """As Ibis has it: each column is a query of its own."""

    columns = ("x", "y")

    def to_pandas(self):
        return restless().compute().sample(frac=1, random_state=7)

    def __getitem__(self, name):
        return LINE[name].sample(frac=1, random_state=ord(name))


def merged():
    left = dd.from_pandas(LINE.assign(key=range(len(T))), npartitions=12)
    return left.merge(left[["key"]].repartition(npartitions=11), on="key")[["x", "y"]]


def columns_of(frame):
    return {"x": frame.x, "y": frame.y}


def as_dataset(frame):
    values = frame.to_dask_array(lengths=True)
    return xr.Dataset({"x": ("row", values[:, 0]), "y": ("row", values[:, 1])})


@pytest.mark.parametrize(
    "lazy",
    [
        restless,
        merged,
        lambda: columns_of(restless()),
        lambda: columns_of(merged()),
        lambda: as_dataset(restless()),
        lambda: pl.from_pandas(LINE).lazy().sort(pl.col("x").shuffle()),
        lambda: duckdb.from_df(LINE).order("random()"),
        RemoteTable,
    ],
)
def test_the_rows_of_a_lazy_table_stay_whole(lazy):
    hull = Hull(lazy())
    np.testing.assert_array_equal(np.sort(hull.points, axis=0), np.sort(LINE, axis=0))
    assert hull.contains(ON_AND_OFF).tolist() == [True, False]
    assert Hull(LINE).contains(lazy()).all()
    assert Hull(LINE).contains([lazy(), lazy()]).all()
    assert ChunkedHull(LINE).contains(lazy()).all()


def test_origins_and_directions_from_one_frame_stay_paired():
    frame = restless()
    exits = Hull([[0, 0], [9, 0], [0, 9], [9, 9]]).ray(frame, frame * -1).exit
    np.testing.assert_allclose(exits.t, 1)


def test_a_chunked_hull_takes_a_dask_frame():
    wide = LINE.assign(y=np.random.default_rng(4).random(len(T)) + 5)
    # Some partitions come out empty.
    kept = dd.from_pandas(wide.sort_values("x", ignore_index=True), npartitions=7).query("x > 0.3")
    chunked, rows = ChunkedHull(kept), kept.compute()
    np.testing.assert_array_equal(chunked.vertices(), np.sort(scipy.spatial.ConvexHull(rows).vertices))
    assert chunked.contains(pd.DataFrame({"y": [5.5, 5.5], "x": [0.6, 0.2]})).tolist() == [True, False]
    assert ChunkedHull(kept.x).contains([0.6, 0.2]).tolist() == [True, False]


def test_rows_that_move_between_sweeps_get_the_advice_to_persist():
    shrinking = restless().map_partitions(lambda part: part[part.x > part.x.iloc[0]], meta=LINE.iloc[:0])
    for frame in [restless(), shrinking]:
        with pytest.raises(ValueError, match=r"persist\(\)"):
            ChunkedHull(frame).contains(ON_AND_OFF)
    assert ChunkedHull(restless().persist()).contains(ON_AND_OFF).tolist() == [True, False]


def test_a_block_must_be_as_declared():
    points = da.from_array(np.random.default_rng(5).random((60, 4)), chunks=(20, 4))
    for wrong, shape in [
        (points.map_blocks(np.transpose, dtype=float), r"\(4, 20\)"),
        (points.map_blocks(lambda block: block[:, :2], dtype=float), r"\(20, 2\)"),
        (points.rechunk((20, 2)).map_blocks(lambda block: np.vstack([block] * 2), dtype=float), r"\(40, 2\)"),
    ]:
        with pytest.raises(ValueError, match=f"has the shape {shape}, but the array declares"):
            ChunkedHull(wrong)
    swapped = dd.from_pandas(LINE, npartitions=2).map_partitions(
        lambda part: part[["y", "x"]], meta=LINE.iloc[:0], enforce_metadata=False
    )
    with pytest.raises(ValueError, match="but the frame declares"):
        ChunkedHull(swapped)


def test_records_on_dask_keep_their_names():
    records = da.from_array(LINE.to_records(index=False).view(np.ndarray), chunks=250)
    for hull in [Hull(records), ChunkedHull(records)]:
        assert hull.contains(ON_AND_OFF).tolist() == [True, False]


@pytest.mark.parametrize("kind", ["csr_array", "csc_matrix", "coo_array", "dok_array", "lil_matrix"])
def test_sparse_arrays_are_made_dense(kind):
    sparse = getattr(scipy.sparse, kind)
    corners, queries = np.eye(4, 3, dtype=np.int8), np.array([[0.2, 0, 0.3], [0, 0.7, 0.7]])
    for hull in [Hull(sparse(corners)), ChunkedHull(sparse(corners))]:
        assert hull.contains(sparse(queries)).tolist() == [True, False]


def test_a_sparse_array_that_would_not_fit_is_refused():
    with pytest.raises(MemoryError, match="as a dense array, the points need about 80000000 MB"):
        Hull(scipy.sparse.coo_array((10**7, 10**6)))
