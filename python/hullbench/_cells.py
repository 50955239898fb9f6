"""Turns cells into f64, with NaN for the missing ones, and says where a bad one is."""

import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._names import Names

Floats = NDArray[np.float64]
Shape = tuple[int, ...]

NUMERIC_KINDS = "biuf"
SKIP_ADVICE = "a hull made with skip_incomplete=True skips such rows"


def index_of(flat: int, shape: Shape) -> str:
    """The index in `shape` of the entry that is number `flat` in C order, as the caller would write it."""
    index = tuple(int(at) for at in np.unravel_index(flat, shape)) if shape else (0,)
    return str(index if len(index) > 1 else index[0])


def row_at(index: Shape) -> str:
    return f"index {index}" if len(index) > 1 else f"row {index[0] if index else 0}"


class Origin(NamedTuple):
    """Where some cells stand in what the caller passed."""

    what: str
    # The index of the part, such as one frame in a list of them.
    within: Shape = ()
    # The names along the last axis; or of the only column, if the cells have no axis for it.
    names: Names | None = None
    is_column: bool = False
    first_row: int = 0

    def place(self, flat: int, shape: Shape) -> str:
        shape = (*shape, 1) if self.is_column or not shape else shape
        *index, column = (int(at) for at in np.unravel_index(flat, [max(size, 1) for size in shape]))
        row = row_at((*self.within, *(at + self.first_row for at in index)))
        if self.names and len(self.names) == shape[-1]:
            return f"{self.what}: {row}, column {self.names[column]!r}"
        return f"{self.what}: {row}, column {column} (counting from 0)"


def unmasked(array: NDArray[Any]) -> NDArray[Any]:
    """A plain array, with NaN for each masked cell."""
    if isinstance(array, np.ma.MaskedArray) and array.dtype.kind in NUMERIC_KINDS + "O" and array.mask.any():
        return np.where(array.mask, np.nan, array.data)
    return np.asarray(array)


def to_floats(data: object, origin: Origin, allows_null: bool) -> Floats:
    """`data` itself, if it is an aligned array of f64 in C order."""
    try:
        array = unmasked(np.asanyarray(data))
    except ValueError as error:
        raise ValueError(f"{origin.what}: {_raggedness(data) or error}") from None
    if array.dtype.kind in NUMERIC_KINDS:
        if array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned:
            return array
        _core.ensure_memory(f"as f64, the {origin.what}", 8 * array.size)
        # What overflows is refused later, with its place.
        with np.errstate(over="ignore"):
            return array.astype(np.float64, order="C")
    if array.ndim == 0 and not origin.is_column and not isinstance(data, numbers.Number):
        kind = type(data).__name__
        raise TypeError(f"{origin.what} must be an array, nested lists or a data frame, not {kind}")
    if array.dtype.kind in "mM":
        raise TypeError(f"{origin.place(0, array.shape)} is a {array.dtype}; convert it to a number")
    # One word among nested lists makes NumPy turn every number into text.
    cells = np.asarray(data, dtype=object) if isinstance(data, Sequence) else array
    return _cell_by_cell(cells, origin, allows_null)


def _cell_by_cell(cells: NDArray[Any], origin: Origin, allows_null: bool) -> Floats:
    values = np.empty(cells.size)
    for at, cell in enumerate(cells.ravel().tolist()):
        is_null = cell is None or type(cell).__name__ == "NAType"
        try:
            if cell is np.ma.masked or (is_null and allows_null):
                cell = np.nan
            if isinstance(cell, str | bytes | complex | np.complexfloating | np.ndarray):
                raise TypeError
            values[at] = float(cell)
        except OverflowError:
            raise ValueError(f"{origin.place(at, cells.shape)} is beyond ±1e300") from None
        except (TypeError, ValueError):
            is_label = origin.names and isinstance(cell, str)
            remedy = "; pass only the columns that are coordinates" if is_label else ""
            remedy = f"; {SKIP_ADVICE}" if is_null else remedy
            raise TypeError(
                f"{origin.place(at, cells.shape)} is {cell!r:.40}, which is no real number{remedy}"
            ) from None
    return values.reshape(cells.shape)


def _raggedness(data: object) -> str | None:
    if not isinstance(data, Sequence):
        return None
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in data]
    odd = next((row for row, length in enumerate(lengths) if length != lengths[0]), None)
    return None if odd is None else f"row {odd} has {lengths[odd]} columns, but row 0 has {lengths[0]}"
