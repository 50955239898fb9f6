"""The arguments of a call, as the library takes them: rows of f64 in C order, and row numbers."""

import mmap
import numbers
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._cells import SKIP_ADVICE, Floats, Origin, Shape
from ._names import Names, is_data_array
from ._reader import Reader

_LARGEST = 1e300
_MOST_THREADS = 1024
_F64 = np.dtype(np.float64)


class Rows(NamedTuple):
    """Rows of coordinates, and what is needed to speak of them in the caller's terms."""

    values: Floats
    # The caller's shape, without the coordinates.
    shape: Shape
    what: str
    names: Names | None
    # The number of the first row, if these are a chunk of more.
    first_row: int = 0

    def incomplete(self, may_skip: bool) -> NDArray[np.bool_]:
        """Which rows have a missing cell. Any other bad cell raises, and so does that one unless `may_skip`.

        The library looks at every value anyway, so this is only called once it has refused one.
        """
        is_bad = ~((self.values >= -_LARGEST) & (self.values <= _LARGEST))
        is_incomplete: NDArray[np.bool_] = np.asarray(np.isnan(self.values).any(axis=1))
        if may_skip:
            is_bad[is_incomplete] = False
        if is_bad.any():
            at = int(np.argmax(is_bad))
            origin = Origin(self.what, names=self.names, first_row=self.first_row)
            place = origin.place(at, (*self.shape, self.values.shape[1]))
            if np.isnan(value := self.values.flat[at]):
                raise ValueError(f"{place} is missing (NaN, null or masked); {SKIP_ADVICE}") from None
            raise ValueError(f"{place} is {value:g}: coordinates must be finite and within ±1e300") from None
        return is_incomplete


def read_settings(eps: float, atol: float, threads: int | None) -> tuple[float, float, int]:
    """As the library takes them, with zero threads for all."""
    if type(eps) is not float or type(atol) is not float:
        eps, atol = read_number("eps", eps), read_number("atol", atol)
    if threads is not None and not isinstance(threads, numbers.Integral):
        raise TypeError(f"threads must be a whole number or None, not {threads!r}")
    if threads is not None and not 1 <= threads <= _MOST_THREADS:
        raise ValueError(f"threads must be from 1 to {_MOST_THREADS}, or None for all, not {threads}")
    return eps, atol, int(threads) if threads else 0


def read_number(name: str, value: float) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def read_points(points: Any, copy: bool | None, allows_null: bool) -> tuple[Floats, Names | None, Hashable]:  # noqa: ANN401
    """One point to a row, safe from the caller's changes as `copy` says. A flat array is one column.

    With them come the names of the columns, and of the xarray dimension that they lie along.
    """
    if _is_ready(points) and points.ndim == 2:
        return _kept(points, copy), None, None
    reader = Reader("points", allows_null)
    array = reader.read(points)
    if array.ndim not in (1, 2):
        raise ValueError(f"points must have the shape (n, m), not {array.shape}")
    array = array if reader.is_fresh else _kept(array, copy)
    if array.ndim == 1:
        # Only a dict or the like has come this far with names, and it is one point.
        is_one_point = reader.order is not None and not isinstance(points, tuple)
        return (array[None], reader.order, None) if is_one_point else (array[:, None], None, None)
    is_axis_named = is_data_array(points) and points.dims[-1] != "dim_1"
    return array, reader.order, points.dims[-1] if is_axis_named else None


def _is_ready(data: object) -> bool:
    """Whether the library can read this as it is. A subclass may carry names or a mask."""
    return (
        type(data) is np.ndarray
        and data.dtype == _F64
        and (flags := data.flags).c_contiguous
        and flags.aligned
    )


def _kept(array: Floats, copy: bool | None) -> Floats:
    is_shared = copy is False or (copy is None and array.base is not None and _is_read_only_map(array))
    if is_shared:
        return array
    _core.ensure_memory("to be copied, the points", array.nbytes)
    return array.copy()


def _is_read_only_map(array: Floats) -> bool:
    return (memory_map := memory_map_of(array)) is not None and memoryview(memory_map).readonly


def memory_map_of(owner: object) -> mmap.mmap | None:
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
    return owner if isinstance(owner, mmap.mmap) else None


def read_rows(data: Any, what: str, allows_null: bool, dim: int, names: Names | None, axis: Hashable) -> Rows:  # noqa: ANN401
    """Queries or directions for points with `dim` coordinates, in the order of their `names`."""
    if _is_ready(data):
        array, order = data, None
    else:
        reader = Reader(what, allows_null, dim, names, axis)
        array, order = reader.read(data), reader.order
    if (dim == 1 and array.ndim < 2) or array.shape == (0,):
        return Rows(array.reshape(-1, dim), array.shape, what, order)
    if array.shape[-1:] != (dim,):
        raise ValueError(f"{what} must have {dim} columns, as the points do, but the shape is {array.shape}")
    return Rows(array.reshape(-1, dim), array.shape[:-1], what, order)


def read_without(without: object, shape: Shape, count: int) -> NDArray[np.intp]:
    """For each query of `shape`, the one of the `count` rows that is left out of its hull."""
    if np.ma.is_masked(without):
        raise ValueError("without has masked cells, but each query needs a row to leave out")
    rows = np.asarray(without)
    if rows.dtype.kind not in "iu" and rows.size:
        raise TypeError(f"without must hold whole row numbers, not {rows.dtype}")
    if len(wrong := rows[(rows < 0) | (rows >= count)]):
        raise ValueError(f"without: there is no row {wrong[0]} (counting from 0): the points have {count}")
    try:
        return np.array(np.broadcast_to(rows, shape), np.intp).ravel()
    except ValueError:
        raise ValueError(
            f"without takes one row for each query, but its shape is {rows.shape} and theirs is {shape}"
        ) from None
