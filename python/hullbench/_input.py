"""Turns whatever the caller has into a C-ordered array of f64, or says where it cannot."""

import numbers
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Names = list[Hashable]

_NUMERIC_KINDS = "biuf"
_LARGEST = 1e300


def column_names(data: object) -> Names | None:
    """The names of a data frame's or a record array's columns."""
    if isinstance(data, np.ndarray):
        return list(data.dtype.names) if data.dtype.names else None
    columns = getattr(data, "column_names", None)
    if columns is None:
        columns = getattr(data, "columns", None)
    return None if columns is None else list(columns)


def _is_numbering(names: Names) -> bool:
    """Whether these are what pandas or polars calls columns that have no names."""
    places = range(len(names))
    return names in (list(places), [f"column_{place}" for place in places])


def _pair_by_name(found: Names, wanted: Names) -> bool:
    return set(found) == set(wanted) or not (_is_numbering(found) or _is_numbering(wanted))


def read_points(points: object) -> tuple[Floats, Names | None]:
    """One point to a row, and the names of the columns. A flat array is one column."""
    names = column_names(points)
    array = _numbers(points, "points") if names is None else _from_columns(points, names, "points")
    if array.ndim not in (1, 2):
        raise ValueError(f"points must have the shape (n, m), not {array.shape}")
    return (array if array.ndim == 2 else array[:, None]), names


def keep(array: Floats, source: object, copy: bool | None) -> Floats:
    """`array`, which was made from `source`, or a copy if the caller could change it and has not said otherwise."""
    owner = array
    while isinstance(owner.base, np.ndarray):
        owner = owner.base
    is_own = owner.flags.owndata and (
        isinstance(source, list | tuple) or (isinstance(source, np.ndarray) and not np.may_share_memory(array, source))
    )
    is_mapped = isinstance(owner, np.memmap) and owner.mode == "r"
    return array if is_own or copy is False or (copy is None and is_mapped) else array.copy()


def read_without(without: object, shape: tuple[int, ...], count: int) -> NDArray[np.uintp] | None:
    """For each query of `shape`, the one of the `count` rows that is left out of its hull."""
    if without is None:
        return None
    rows = np.asarray(without)
    if rows.dtype.kind not in "iu" and rows.size:
        raise TypeError(f"without must hold whole row numbers, not {rows.dtype}")
    if len(wrong := rows[(rows < 0) | (rows >= count)]):
        raise ValueError(f"without: there is no row {wrong[0]} (counting from 0): the points have {count}")
    try:
        return np.array(np.broadcast_to(rows, shape), np.uintp).ravel()
    except ValueError:
        raise ValueError(f"without has the shape {rows.shape}, but there are {shape} queries") from None


def read_rows(data: object, dim: int, names: Names | None, what: str) -> tuple[Floats, tuple[int, ...]]:
    """Rows of `dim` coordinates in the order of `names`, and the shape that their answers take."""
    if names is not None and (row := _named_row(data, names)) is not None:
        data, found = row, list(row)
    else:
        found = column_names(data) or []
    if found and names is not None and _pair_by_name(found, names):
        _check_same_columns(data, found, names, what)
        array = _from_columns(data, names, what)
    else:
        array = _from_columns(data, found, what) if found else _numbers(data, what)
    if (dim == 1 and array.ndim < 2) or array.shape == (0,):
        return array.reshape(-1, dim), array.shape
    if array.shape[-1:] != (dim,):
        raise ValueError(f"{what} must have {dim} columns, as the points do, but the shape is {array.shape}")
    return array.reshape(-1, dim), array.shape[:-1]


def _named_row(data: Any, names: Names) -> dict[Hashable, object] | None:  # noqa: ANN401
    """One row with named cells, such as `frame.iloc[0]` or a dict."""
    if isinstance(data, dict):
        return data
    if not hasattr(data, "keys") or getattr(data, "ndim", None) != 1:
        return None
    # For points on a line, a series is a column of queries unless it names their coordinate.
    if len(names) == 1 and (_is_numbering(names) or names[0] not in data):
        return None
    row = dict(data.items())
    return row if len(row) == len(data) else None


def _check_same_columns(frame: Any, found: Names, wanted: Names, what: str) -> None:  # noqa: ANN401
    remedy = "or pass an array to pair the columns by position"
    found_set, wanted_set = set(found), set(wanted)
    for name in wanted:
        if name not in found_set:
            raise ValueError(f"{what} have no column {name!r}, which the points have; rename it, {remedy}")
    for name in found:
        if name not in wanted_set and np.asarray(frame[name]).dtype.kind in _NUMERIC_KINDS:
            raise ValueError(f"{what} have a column {name!r}, which the points lack; drop it, {remedy}")


def _from_columns(frame: Any, names: Names, what: str) -> Floats:  # noqa: ANN401
    if not names:
        raise ValueError(f"{what} have no columns")
    counts = Counter(column_names(frame) or names)
    columns = []
    for name in names:
        if counts[name] > 1:
            raise ValueError(f"{what} have more than one column called {name!r}")
        column = _numbers(frame[name], what, name)
        if column.shape != (frame.shape if isinstance(frame, np.ndarray) else column.shape[:1]):
            raise TypeError(f"{what}: row 0, column {name!r} holds several numbers; give each its own column")
        # The library would refuse these too, but it knows no names.
        if not (is_good := np.abs(column) <= _LARGEST).all():
            row = int(np.argmin(is_good))
            raise ValueError(
                f"{what}: row {row}, column {name!r} is {column.flat[row]}: "
                "coordinates must be finite and within ±1e300"
            )
        columns.append(column)
    return np.stack(columns, axis=-1)


def _numbers(data: object, what: str, column: Hashable = None) -> Floats:
    """`data` itself, if it is an aligned array of f64 in C order."""
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise ValueError(f"{what}: {_raggedness(data) or error}") from None
    if isinstance(data, np.ma.MaskedArray) and (mask := np.ma.getmaskarray(data)).any():
        raise ValueError(f"{what}: {_place(array.shape, int(np.argmax(mask)), column)} is masked")
    if array.dtype.kind in _NUMERIC_KINDS:
        # What overflows is refused later, with its place.
        with np.errstate(over="ignore"):
            return np.require(array, np.float64, ["C", "A"])
    if array.ndim == 0 and column is None and not isinstance(data, numbers.Number):
        raise TypeError(f"{what} must be an array, nested lists or a data frame, not {type(data).__name__}")
    if array.dtype.kind in "mM":
        raise TypeError(
            f"{what}: {_place(array.shape, 0, column)} is a {array.dtype}; convert it to a number"
        )
    # One word among nested lists makes NumPy turn every number into text.
    cells = np.asarray(data, dtype=object) if isinstance(data, Sequence) else array
    return _cell_by_cell(cells, what, column)


def _cell_by_cell(cells: NDArray[Any], what: str, column: Hashable) -> Floats:
    values = np.empty(cells.size)
    for at, cell in enumerate(cells.ravel().tolist()):
        try:
            if isinstance(cell, str | bytes | complex | np.complexfloating | np.ndarray):
                raise TypeError
            values[at] = float(cell)
        except OverflowError:
            raise ValueError(f"{what}: {_place(cells.shape, at, column)} is beyond ±1e300") from None
        except (TypeError, ValueError):
            is_label = column is not None and isinstance(cell, str)
            remedy = "; pass only the columns that are coordinates" if is_label else ""
            raise TypeError(
                f"{what}: {_place(cells.shape, at, column)} is {cell!r:.40}, which is no real number{remedy}"
            ) from None
    return values.reshape(cells.shape)


def _place(shape: tuple[int, ...], at: int, column: Hashable) -> str:
    if column is not None:
        return f"row {at}, column {column!r}"
    row, position = divmod(at, max(shape[-1], 1) if shape else 1)
    return f"row {row}, column {position} (counting from 0)"


def _raggedness(data: object) -> str | None:
    if not isinstance(data, Sequence):
        return None
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in data]
    odd = next((row for row, length in enumerate(lengths) if length != lengths[0]), None)
    return None if odd is None else f"row {odd} has {lengths[odd]} columns, but row 0 has {lengths[0]}"
