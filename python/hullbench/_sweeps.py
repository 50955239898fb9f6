"""Runs a step on every chunk of some points that slice into arrays."""

import contextlib
import math
import mmap
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _core
from ._cells import Floats, Origin, to_floats
from ._input import Rows, memory_map_of, read_points
from ._names import Names


class Slices:
    """Points that slice into arrays, and begin at row `first_row` of the whole set."""

    def __init__(self, points: Any, skips: bool, threads: int, first_row: int = 0) -> None:  # noqa: ANN401
        self._points, self._skips, self._threads, self._first_row = points, skips, threads, first_row
        self._shape = shape_of(points)
        self._map = memory_map_of(points)
        self._file_size = _file_size(self._map)

    def sweep(self, step: _core.Step) -> _core.Findings:
        found = step.merge([], self._threads)
        for first, chunk, names in self._chunks(step):
            try:
                found = step.run(found, first, chunk, self._threads)
            except ValueError:
                Rows(chunk, chunk.shape[:1], "points", names, first).incomplete(self._skips)
                raise
            _release(self._map)
            if found.ends_sweep():
                break
        return found

    def _chunks(self, step: _core.Step) -> Iterator[tuple[int, Floats, Names | None]]:
        """Each chunk, after the number of its first row in the whole set."""
        size = step.chunk_rows()
        for first, end in self._reads(step):
            part = self._read(first, end)
            for at in range(first, end, size):
                rows = part if end - first <= size else part[at - first : at - first + size].copy()
                yield self._first_row + at, *self._floats(rows, at, min(at + size, end))
            # Two parts at once might not fit, which is also why no chunk is a view of one.
            del part

    def _reads(self, step: _core.Step) -> Iterator[tuple[int, int]]:
        """The rows to read at once. HDF5 and Zarr unpack their own chunks whole, so few of those are cut."""
        count, size = self._shape[0], step.chunk_rows()
        band, own = size, getattr(self._points, "chunks", None)
        if isinstance(own, tuple) and own and isinstance(own[0], int) and own[0] > 0:
            band = max(size // own[0], 1) * own[0]
            row_bytes = np.dtype(self._points.dtype).itemsize * math.prod(self._shape[1:])
            size = max(size, step.buffer_bytes() // row_bytes)
        for start in range(0, count, band):
            end = min(start + band, count)
            yield from ((first, min(first + size, end)) for first in range(start, end, size))

    def _read(self, first: int, end: int) -> Any:  # noqa: ANN401
        # Reading a map beyond the end of its file would kill the process.
        if (size := _file_size(self._map)) < self._file_size:
            raise ValueError(f"the points' file has shrunk from {self._file_size} to {size} bytes")
        if (shape := shape_of(self._points)) != self._shape:
            raise ValueError(f"the points have changed their shape from {self._shape} to {shape}")
        return rows_of(self._points, first, end)

    def _floats(self, part: object, first: int, end: int) -> tuple[Floats, Names | None]:
        first_row = self._first_row + first
        if isinstance(part, np.ndarray) and part.dtype.names is None:
            origin, names = Origin("points", first_row=first_row), None
            chunk = to_floats(part[:, None] if part.ndim == 1 else part, origin, self._skips)
        else:
            try:
                chunk, names, _ = read_points(part, False, self._skips)
            except (TypeError, ValueError) as error:
                raise type(error)(f"in the chunk that begins at row {first_row}, {error}") from None
        if len(chunk) != end - first:
            raise ValueError(f"the points have shrunk: rows {first} to {end - 1} came as {len(chunk)} rows")
        return chunk, names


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
        # A locked map keeps its pages.
        with contextlib.suppress(OSError):
            memory_map.madvise(mmap.MADV_DONTNEED)
