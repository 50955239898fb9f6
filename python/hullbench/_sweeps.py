"""Runs a step on every chunk of some points: here, or as Dask tasks where the chunks are."""

import itertools
import math
import mmap
import sys
from typing import Any

import numpy as np

from . import _core
from ._cells import Floats, Origin, to_floats
from ._input import Rows, memory_map_of, read_points
from ._names import Names, is_data_array

# The findings that one Dask task merges.
_FAN_IN = 8


class Slices:
    """Points that slice into arrays, and begin at row `first_row` of the whole set."""

    def __init__(self, points: Any, skips: bool, threads: int, first_row: int = 0) -> None:  # noqa: ANN401
        self._points, self._skips, self._threads, self._first_row = points, skips, threads, first_row
        self._shape = shape_of(points)
        self._map = memory_map_of(points)
        self._file_size = _file_size(self._map)

    def sweep(self, step: _core.Step) -> _core.Findings:
        found, size = step.merge([], self._threads), self._chunk_rows(step)
        for first in range(0, self._shape[0], size):
            chunk, names = self._read(first, min(first + size, self._shape[0]))
            try:
                found = step.run(found, self._first_row + first, chunk, self._threads)
            except ValueError:
                Rows(chunk, chunk.shape[:1], "points", names, self._first_row + first).incomplete(self._skips)
                raise
            _release(self._map)
            if found.ends_sweep():
                break
        return found

    def _chunk_rows(self, step: _core.Step) -> int:
        """HDF5 and Zarr unpack whole chunks of their own, so ours are multiples of those if possible."""
        size, own = step.chunk_rows(), getattr(self._points, "chunks", None)
        if isinstance(own, tuple) and own and isinstance(own[0], int) and 0 < own[0] <= size:
            return size // own[0] * own[0]
        return size

    def _read(self, first: int, end: int) -> tuple[Floats, Names | None]:
        # Reading a map beyond the end of its file would kill the process.
        if (size := _file_size(self._map)) < self._file_size:
            raise ValueError(f"the points' file has shrunk from {self._file_size} to {size} bytes")
        if (shape := shape_of(self._points)) != self._shape:
            raise ValueError(f"the points have changed their shape from {self._shape} to {shape}")
        part = rows_of(self._points, first, end)
        if isinstance(part, np.ndarray) and part.dtype.names is None:
            origin, names = Origin("points", first_row=self._first_row + first), None
            chunk = to_floats(part[:, None] if part.ndim == 1 else part, origin, self._skips)
        else:
            try:
                chunk, names, _ = read_points(part, False, self._skips)
            except (TypeError, ValueError) as error:
                raise type(error)(f"in the chunk that begins at row {first}, {error}") from None
        if len(chunk) != end - first:
            raise ValueError(f"the points have shrunk: rows {first} to {end - 1} came as {len(chunk)} rows")
        return chunk, names


class DaskBlocks:
    """A Dask array, on whose blocks the steps run as tasks. Dask schedules them, and repeats lost ones."""

    def __init__(self, points: Any, skips: bool, threads: int) -> None:  # noqa: ANN401
        self._points = points.rechunk({1: -1}) if points.ndim == 2 else points
        # Dask runs a task on each core already.
        self._skips, self._threads = skips, threads or 1

    def sweep(self, step: _core.Step) -> _core.Findings:
        from dask.delayed import delayed

        # One key for the step, so that it is sent to each worker once.
        shared, heights = delayed(step, traverse=False), self._points.chunks[0]
        starts = itertools.accumulate(heights, initial=0)
        tasks = [
            delayed(_sweep_block)(shared, block, first_row, self._skips, self._threads)
            for block, first_row in zip(self._points.to_delayed().ravel(), starts, strict=False)
        ]
        while len(tasks) > 1:
            groups = (tasks[at : at + _FAN_IN] for at in range(0, len(tasks), _FAN_IN))
            tasks = [delayed(_merge)(shared, group, self._threads) for group in groups]
        found: _core.Findings = tasks[0].compute()
        return found


def _sweep_block(
    step: _core.Step, block: object, first_row: int, skips: bool, threads: int
) -> _core.Findings:
    return Slices(block, skips, threads, first_row).sweep(step)


def _merge(step: _core.Step, parts: list[_core.Findings], threads: int) -> _core.Findings:
    return step.merge(parts, threads)


def dask_array_of(points: Any) -> Any:  # noqa: ANN401
    """The Dask array that `points` is or wraps, with the sizes of its blocks known; or else None."""
    array = points.data if is_data_array(points) and points.chunks else points
    module = sys.modules.get("dask.array")
    if module is None or not isinstance(array, module.Array):
        return None
    return array.copy().compute_chunk_sizes() if any(map(math.isnan, array.shape)) else array


def rows_of(points: Any, first: int, end: int) -> Any:  # noqa: ANN401
    return getattr(points, "iloc", points)[first:end]


def shape_of(points: Any) -> tuple[int, ...]:  # noqa: ANN401
    if hasattr(points, "__getitem__") and not isinstance(points, str | bytes | dict):
        shape = points.shape if hasattr(points, "shape") else (len(points),)
        if all(isinstance(size, int | np.integer) for size in shape):
            return tuple(map(int, shape))
    kind = type(points).__name__
    raise TypeError(
        f"points must slice into arrays, as a memory map, an HDF5 or Zarr array or a Dask array does, "
        f"and this {kind} does not"
    )


def _file_size(memory_map: mmap.mmap | None) -> int:
    try:
        return 0 if memory_map is None else memory_map.size()
    except OSError:
        # An anonymous map has no file.
        return 0


def _release(memory_map: mmap.mmap | None) -> None:
    """Leaves the pages that were read to the system's cache. A map that can be written might lose changes."""
    if memory_map is not None and hasattr(mmap, "MADV_DONTNEED") and memoryview(memory_map).readonly:
        memory_map.madvise(mmap.MADV_DONTNEED)
