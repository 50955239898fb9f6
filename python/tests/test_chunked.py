"""`ChunkedHull`, on memory maps, HDF5, Zarr and Dask."""

import errno
import mmap
import os
import signal
from pathlib import Path

import dask.array as da
import h5py
import hullbench
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import zarr
from distributed import Client, LocalCluster

MEMORY = 3_000_000


def cloud(n, dim, count=30):
    random = np.random.default_rng(dim)
    points = random.standard_normal((n, dim)).astype(np.float32)
    mixes = points[random.choice(n, (count // 2, 2))].astype(float).mean(axis=1)
    return points, np.vstack([mixes, 2 * random.standard_normal((count // 2, dim))])


def assert_as_in_memory(chunked, points, queries):
    hull = hullbench.Hull(points)
    expected, found, verdicts = hull.project(queries), chunked.project(queries), chunked.query(queries)
    assert 0 < expected.inside.sum() < len(queries)
    for inside in [chunked.contains(queries), verdicts.inside, found.inside]:
        np.testing.assert_array_equal(inside, expected.inside)
    np.testing.assert_allclose(found.distance, expected.distance, rtol=1e-9)
    np.testing.assert_allclose(found.dense() @ points, expected.nearest, atol=1e-6)
    np.testing.assert_allclose(verdicts.dense()[found.inside] @ points, queries[found.inside], atol=1e-7)
    for normal, query in zip(verdicts.normal[~found.inside], queries[~found.inside], strict=True):
        assert ((points - query) @ normal).min() > 0
    if points.shape[1] <= 4:
        np.testing.assert_array_equal(chunked.vertices(), hull.vertices())


@pytest.mark.parametrize("dim", [3, 20])
def test_anything_that_slices_gets_the_answers_of_a_hull(tmp_path, dim):
    points, queries = cloud(20_000, dim)
    np.save(tmp_path / "p.npy", points)
    stored = zarr.create_array(str(tmp_path / "p.zarr"), data=points, chunks=(700, 2))
    with h5py.File(tmp_path / "p.h5", "w") as file:
        for source in [
            np.load(tmp_path / "p.npy", mmap_mode="r"),
            np.asfortranarray(points),
            file.create_dataset("points", data=points, chunks=(300, dim)),
            stored,
            da.from_array(points, chunks=(3000, 2)),
        ]:
            assert_as_in_memory(hullbench.ChunkedHull(source, memory=MEMORY), points, queries)


@pytest.mark.parametrize(("memory", "most_reads"), [(MEMORY, 1), (MEMORY // 2, 2)])
def test_a_stores_own_chunks_are_unpacked_as_seldom_as_the_memory_allows(memory, most_reads):
    points, queries = cloud(25_000, 20)
    reads = np.zeros(3, int)

    class Store:
        shape, dtype, chunks = points.shape, points.dtype, (10_000, 5)

        def __getitem__(self, rows):
            assert points[rows].nbytes <= memory / 3
            reads[rows.start // 10_000 : (rows.stop - 1) // 10_000 + 1] += rows.stop > 1
            return points[rows]

    chunked = hullbench.ChunkedHull(Store(), memory=memory)
    assert reads.max() == most_reads
    assert_as_in_memory(chunked, points, queries)


def test_an_array_in_columns_is_not_joined_into_one_block(monkeypatch):
    points, queries = cloud(20_000, 20)
    heights, slices = [], hullbench._blocks.Slices
    monkeypatch.setattr(
        hullbench._blocks, "Slices", lambda block, *rest: heights.append(len(block)) or slices(block, *rest)
    )
    chunked = hullbench.ChunkedHull(da.from_array(points, chunks=(-1, 5)), memory=MEMORY)
    assert sum(heights) == len(points) and max(heights) * points[0].nbytes < MEMORY / 12
    assert_as_in_memory(chunked, points, queries)


def test_a_map_that_cannot_be_released_is_read_all_the_same(tmp_path):
    class Locked(mmap.mmap):
        def madvise(self, *_):
            raise OSError(errno.EINVAL, "the pages are locked")

    np.eye(3, 2).tofile(tmp_path / "p")
    with open(tmp_path / "p", "rb") as file:
        points = np.frombuffer(Locked(file.fileno(), 0, access=mmap.ACCESS_READ)).reshape(3, 2)
    assert hullbench.ChunkedHull(points).contains([[0.2, 0.2], [1, 1]]).tolist() == [True, False]


def test_results_have_the_shapes_of_a_hulls():
    square = [[0, 0], [4, 0], [4, 4], [0, 4]]
    chunked, hull = hullbench.ChunkedHull(square), hullbench.Hull(square)
    for queries in [[1, 1], np.ones((2, 3, 2)), np.empty((0, 2))]:
        ours, theirs = chunked.project(queries), hull.project(queries)
        for field in ["inside", "rows", "weights", "normal", "distance", "nearest", "skipped"]:
            assert np.shape(getattr(ours, field)) == np.shape(getattr(theirs, field))
    assert hullbench.ChunkedHull(np.arange(5.0)).contains([2, 5]).tolist() == [True, False]


def test_named_columns_are_matched():
    frame = pd.DataFrame({"a": [0.0, 10, 0], "b": [0.0, 0, 1]}, index=[0.5, 9, 3])
    array = xr.DataArray(frame.to_numpy(), dims=["row", "feature"], coords={"feature": ["a", "b"]})
    for points in [frame, array, array.chunk(row=2)]:
        assert hullbench.ChunkedHull(points).contains(pd.DataFrame({"b": [0.1], "a": [5.0]})).all()


@pytest.mark.parametrize("wrap", [np.asarray, lambda points: da.from_array(points, chunks=(999, 3))])
def test_a_bad_value_names_its_row_in_the_whole_set(wrap):
    points, queries = cloud(20_000, 3)
    points[17_123, 1] = np.nan
    with pytest.raises(ValueError, match="row 17123, column 1 .* is missing"):
        hullbench.ChunkedHull(wrap(points), memory=MEMORY)
    chunked = hullbench.ChunkedHull(wrap(points), memory=MEMORY, skip_incomplete=True)
    np.testing.assert_array_equal(chunked.vertices(), hullbench.Hull(points, skip_incomplete=True).vertices())
    assert chunked.query([[0, 0, 0], [np.nan, 0, 0]]).skipped.tolist() == [False, True]
    with pytest.raises(ValueError, match="queries: row 1, column 2"):
        chunked.contains([[0, 0, 0], [0, 0, np.inf]])


def test_points_that_change_or_shrink_get_no_answer(tmp_path):
    points, queries = cloud(20_000, 3)
    np.save(tmp_path / "p.npy", points)
    mapped = np.load(tmp_path / "p.npy", mmap_mode="r+")
    chunked = hullbench.ChunkedHull(mapped, memory=MEMORY)
    mapped[19_999, 0] += 1
    with pytest.raises(ValueError, match="changed since the first sweep, in rows .* to 19999"):
        chunked.contains(queries)
    os.truncate(tmp_path / "p.npy", 5000)
    with pytest.raises(ValueError, match="file has shrunk"):
        chunked.vertices()
    for height in [15_000, 25_000]:
        with h5py.File(tmp_path / "p.h5", "w") as file:
            stored = file.create_dataset("points", data=points, maxshape=(None, 3))
            chunked = hullbench.ChunkedHull(stored, memory=MEMORY)
            stored.resize(height, axis=0)
            with pytest.raises(ValueError, match="changed their shape"):
                chunked.contains(queries)


def test_bad_arguments_are_refused():
    for points, error, words in [
        ("p.npy", TypeError, "must slice into arrays"),
        (iter([[1.0]]), TypeError, "must slice into arrays"),
        (np.zeros((2, 2, 2)), ValueError, r"shape \(n, m\)"),
        (np.zeros((0, 2)), ValueError, "no points"),
        (np.array([["a"]]), TypeError, "no real number"),
    ]:
        with pytest.raises(error, match=words):
            hullbench.ChunkedHull(points)
    with pytest.raises(TypeError, match="memory must be a number"):
        hullbench.ChunkedHull([[0.0]], memory="1GB")
    with pytest.raises(MemoryError, match="the vertices need about"):
        hullbench.ChunkedHull(cloud(20_000, 30)[0], memory=MEMORY).vertices()


def test_an_interrupt_in_a_sweep_reaches_the_caller_and_leaves_the_hull_usable():
    class Interrupted:
        shape, is_due = (3, 2), False

        def __getitem__(self, rows):
            if self.is_due:
                self.is_due = False
                raise KeyboardInterrupt
            return np.eye(3, 2)[rows]

    chunked = hullbench.ChunkedHull(points := Interrupted())
    points.is_due = True
    with pytest.raises(KeyboardInterrupt):
        chunked.contains([0.2, 0.2])
    assert chunked.contains([0.2, 0.2])


# Dask's cluster leaves sockets for the collector to close.
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")
def test_two_workers_agree_with_memory_even_when_one_is_killed(tmp_path):
    def load(block, trigger, client_process, block_id=None):
        assert os.getpid() != client_process, "a block has come to the client"
        if block_id[0] == 5:
            try:
                Path(trigger).unlink()
            except FileNotFoundError:
                return block
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    trigger = tmp_path / "kill"
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster):
        for dim in [3, 12]:
            points, queries = cloud(20_000, dim)
            blocks = da.from_array(points, chunks=(1000, dim))
            blocks = blocks.map_blocks(load, str(trigger), os.getpid(), meta=points[:0])
            chunked = hullbench.ChunkedHull(blocks)
            assert_as_in_memory(chunked, points, queries)
            trigger.touch()
            assert_as_in_memory(chunked, points, queries)
            assert not trigger.exists()
        with pytest.raises(ValueError, match=r"changed since the first sweep.*persist"):
            fickle = blocks.map_blocks(
                lambda block: np.random.default_rng().permutation(block), meta=points[:0]
            )
            hullbench.ChunkedHull(fickle).contains(queries)
