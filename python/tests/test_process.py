"""Memory, threads, signals, pickling and forks."""

import copy
import mmap
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hullbench import Hull

RNG = np.random.default_rng(0)
POINTS, QUERIES = RNG.normal(size=(20_000, 10)), RNG.normal(size=(100, 10))


def run(script):
    """In a process of its own, so that a hang or a stray signal fails only this test."""
    prelude = "import os, signal, sys, threading, numpy as np, hullbench\nrng = np.random.default_rng(0)\n"
    done = subprocess.run(
        [sys.executable, "-c", prelude + script], capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_points_are_copied_unless_the_caller_promises_to_leave_them():
    points = POINTS.copy()
    assert not np.shares_memory(Hull(points).points, points)
    assert not np.shares_memory(Hull(points[100:]).points, points)
    assert np.shares_memory(Hull(points, copy=False).points, points)
    assert points.flags.writeable


def test_a_mapped_file_is_shared(tmp_path):
    np.save(tmp_path / "points.npy", POINTS)
    points = np.load(tmp_path / "points.npy", mmap_mode="r")
    assert np.shares_memory(Hull(points).points, points)
    assert not np.shares_memory(Hull(points, copy=True).points, points)
    writable = np.load(tmp_path / "points.npy", mmap_mode="r+")
    assert not np.shares_memory(Hull(writable).points, writable)
    with open(tmp_path / "points.npy", "rb") as file:
        mapped = np.frombuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))[-100:].reshape(10, 10)
    assert np.shares_memory(Hull(mapped).points, mapped)


class Lender:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


@pytest.mark.parametrize(
    "view",
    [
        lambda array: pd.DataFrame(array, copy=False).to_numpy(),
        lambda array: xr.DataArray(array, coords={"dim_1": list("abcdefghij")}),
        lambda array: np.broadcast_to(array, array.shape),
        lambda array: np.frombuffer(array.data.toreadonly()).reshape(array.shape),
        np.ma.array,
        memoryview,
        Lender,
    ],
)
def test_no_view_lets_the_points_change_under_a_hull(view):
    points = POINTS.copy()
    hull = Hull(view(points))
    points += 100
    assert np.array_equal(hull.points, POINTS) and hull.contains(np.zeros(10))


def test_refused_points_can_be_repaired():
    points = POINTS.copy()
    points[5, 2] = np.nan
    for copies in [None, False]:
        with pytest.raises(ValueError, match="row 5, column 2"):
            Hull(points, copy=copies)
    points[5, 2] = 0
    assert Hull(points).contains(points[5])


def test_what_is_copied_stays_the_callers_to_change():
    small, frame, single = POINTS[:50].copy(), pd.DataFrame(POINTS.copy(), copy=False), POINTS.astype("f4")
    hulls = [Hull(small), Hull(frame), Hull(single)]
    small[:] = frame.iloc[:] = single[:] = 1e6
    assert all(hull.contains(POINTS[:50].mean(axis=0)) for hull in hulls)


@pytest.mark.parametrize(
    "duplicate", [lambda hull: pickle.loads(pickle.dumps(hull)), copy.copy, copy.deepcopy]
)
def test_a_copy_keeps_the_names_and_the_tolerance(duplicate):
    hull = duplicate(Hull(pd.DataFrame({"x": [0, 8, 0], "y": [0, 0, 2]}), atol=0.1))
    assert hull.contains(pd.DataFrame({"y": [0, 8.05], "x": [8.05, 0]})).tolist() == [True, False]


def test_threads_share_a_hull_and_their_number_changes_nothing():
    expected = Hull(POINTS, threads=1).contains(QUERIES)
    hull = Hull(POINTS, threads=3)
    with ThreadPoolExecutor(4) as pool:
        assert all(np.array_equal(inside, expected) for inside in pool.map(hull.contains, [QUERIES] * 8))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_forked_child_can_use_old_and_new_hulls():
    run("""
points, queries = rng.normal(size=(50_000, 8)), rng.normal(size=(200, 8))
hull = hullbench.Hull(points)
expected = hull.contains(queries)
if os.fork() == 0:
    signal.alarm(60)
    os._exit(any((own.contains(queries) != expected).any() for own in [hull, hullbench.Hull(points)]))
sys.exit(os.wait()[1] != 0)
""")


@pytest.mark.parametrize("call", ["contains(queries)", "project(queries)", "vertices()"])
def test_ctrl_c_from_another_thread_stops_a_call_of_many_minutes(call):
    said = run(f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
points, queries = rng.normal(size=(40_000, 200)), rng.normal(size=(40_000, 200)) * 0.2
hull = hullbench.Hull(points, threads=1)
threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
try:
    hull.{call}
except KeyboardInterrupt:
    print("stopped", hull.contains(points[0] * 99))
""")
    assert said == "stopped False\n"


@pytest.mark.skipif(sys.platform != "linux", reason="the limits are read on Linux")
@pytest.mark.parametrize(("limit", "usage"), [("AS", "VmSize"), ("DATA", "VmData")])
def test_under_a_limit_what_cannot_fit_raises_and_the_rest_is_answered(limit, usage):
    said = run(f"""
import resource
sphere, points = rng.normal(size=(900, 8)), rng.normal(size=(300, 200))
sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)
many, tall = np.full((100_000, 200), 9.0), rng.normal(size=(400_000, 64))
hull = hullbench.Hull(points, threads=1)
used = int(open("/proc/self/status").read().split("{usage}:")[1].split()[0]) * 1024
resource.setrlimit(resource.RLIMIT_{limit}, (used + 150_000_000,) * 2)
for call in [
    lambda: hullbench.Hull(sphere, threads=1).facets(),
    lambda: hull.query(many),
    lambda: hull.ray(many, many),
    lambda: hull.contains(many).sum(),
    lambda: hull.query(points[:50]).inside.sum(),
    lambda: hullbench.ChunkedHull(tall, threads=1).contains([tall[7], tall[7] + 9]).sum(),
]:
    try:
        print(call())
    except (ValueError, MemoryError) as error:
        print(type(error).__name__)
""")
    assert said.split() == ["ValueError", "MemoryError", "MemoryError", "0", "50", "1"]
