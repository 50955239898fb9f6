"""Reads whatever the caller has into an array of f64, and orders named columns as the points' are."""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._cells import NUMERIC_KINDS, Floats, Origin, Shape, row_at, to_floats, unmasked
from ._lazy import computed
from ._names import (
    Names,
    Table,
    coordinate_axis,
    find_table,
    is_data_array,
    is_labelled_vector,
    is_numbering,
    is_sparse,
    pair_by_name,
)

_NUMBERS = (float, int, np.floating, np.integer, np.bool_)
_SCALARS = (*_NUMBERS, str, bytes, type(None))
_LISTS = {list, tuple}
_MOST_AXES = 32


class Reader:
    """Reads one argument of a call. `dim`, `names` and `axis` are the points', unless it is reading those.

    Attributes:
        order: the names of the columns that were read, if they had any.
        is_fresh: whether the array that was read shares no memory with the caller's object.
    """

    def __init__(
        self,
        what: str,
        allows_null: bool,
        dim: int | None = None,
        names: Names | None = None,
        axis: Hashable = None,
    ) -> None:
        self._what, self._allows_null = what, allows_null
        self._dim, self._names, self._axis = dim, names, axis
        self.order: Names | None = None
        self.is_fresh = False

    def read(self, data: object) -> Floats:
        data = self._made(data)
        cells = self._unwrap(np.asarray(data) if self._is_column(data) else data, ())
        array = to_floats(cells, Origin(self._what, names=self.order), self._allows_null)
        self.is_fresh |= isinstance(data, (list, tuple)) or (
            isinstance(cells, np.ndarray) and not np.may_share_memory(array, cells)
        )
        return array

    def _made(self, data: Any) -> Any:  # noqa: ANN401
        """`data` with a number in every cell, if it is lazy or sparse."""
        if not is_sparse(data):
            return computed(data)
        cell_bytes = 8 if data.dtype == np.float64 else 8 + data.dtype.itemsize
        _core.ensure_memory(f"as a dense array, the {self._what}", math.prod(data.shape) * cell_bytes)
        self.is_fresh = True
        return data.toarray(order="C")

    def _is_column(self, data: Any) -> bool:  # noqa: ANN401
        """Whether this is a series whose labels name its rows, and not the cells of one row."""
        if type(data) in _LISTS or not is_labelled_vector(data):
            return False
        if self._dim is None or (data.dtype.kind == "O" and any(map(_is_row, np.asarray(data)))):
            return True
        if self._dim > 1:
            return False
        names, table = self._names, find_table(data)
        return not names or not table or is_numbering(names) or names[0] not in table.names

    def _unwrap(self, data: Any, within: Shape) -> object:  # noqa: ANN401
        """`data` with nothing left in it that has names or a mask."""
        if isinstance(data, _SCALARS):
            return data
        if (plain := _plain(data)) is not None:
            return plain
        if len(within) > _MOST_AXES:
            raise ValueError(f"{self._what} are nested more than {_MOST_AXES} deep")
        if within:
            data = self._made(data)
        if hasattr(type(data), "as_py"):
            return self._unwrap(data.as_py(), within)
        if is_data_array(data) and data.ndim > 1:
            data = data.transpose(..., coordinate_axis(data, self.order or self._names, self._axis))
        if (table := find_table(data)) is not None and not self._is_tuple_of_rows(data, table):
            return self._from_table(table, self._order_for(data, table, within), within)
        if not isinstance(data, Sequence) and hasattr(data, "__array__"):
            data = unmasked(np.asanyarray(data))
            if data.dtype.kind != "O" or not data.ndim:
                return data[()] if within and not data.ndim else data
        elif not isinstance(data, Sequence) or isinstance(data, memoryview):
            return data
        return [self._unwrap(part, (*within, at)) for at, part in enumerate(data)]

    def _is_tuple_of_rows(self, data: object, table: Table) -> bool:
        """Whether a named tuple's fields are whole points, as a triangle's corners are."""
        is_nested = isinstance(data, tuple) and all(map(_is_row, data))
        return is_nested and set(table.names).isdisjoint(self._names or ())

    def _order_for(self, data: object, table: Table, within: Shape) -> Names:
        """The names of the table's coordinates, in the order of the points' or else of the rows before."""
        found = table.names
        if found == self.order:
            return found
        if not found:
            raise ValueError(f"{self._what} have no columns")
        if isinstance(data, Mapping) and self._dim is not None and self._names is None:
            raise TypeError(
                f"{self._what} in a {type(data).__name__} can only be matched by name, and the points have "
                "no names; pass an array"
            )
        order = found
        for wanted, owners in [(self._names, "the points"), (self.order, "the earlier rows")]:
            if wanted and pair_by_name(found, wanted):
                where = f" at {row_at(within)}" if within else ""
                _check_same_columns(table, wanted, f"{self._what}{where}", owners)
                order = wanted
                break
        counts = Counter(found)
        if repeated := [name for name in order if counts[name] > 1]:
            raise ValueError(f"{self._what} have more than one column called {repeated[0]!r}")
        if self.order is None or is_numbering(self.order):
            self.order = order
        return order

    def _from_table(self, table: Table, order: Names, within: Shape) -> object:
        if table.block is not None and table.block.dtype.kind in NUMERIC_KINDS:
            if order == table.names:
                return table.block
            places = {name: place for place, name in enumerate(table.names)}
            return table.block.take([places[name] for name in order], axis=-1)
        parts = [table.column(name) for name in order]
        if within and all(isinstance(part, _SCALARS) for part in parts):
            return parts
        columns: list[Floats] = []
        for name, part in zip(order, parts, strict=True):
            origin = Origin(self._what, within, [name], is_column=True)
            if isinstance(part, list | tuple):
                part = [np.nan if cell is np.ma.masked else cell for cell in part]
            columns.append(column := to_floats(part, origin, self._allows_null))
            if table.ndim not in (None, column.ndim):
                raise TypeError(f"{origin.place(0, ())} holds several numbers; give each its own column")
            if column.shape != columns[0].shape or _dims(part) != _dims(parts[0]):
                shapes = [_dims(parts[0]) or columns[0].shape, _dims(part) or column.shape]
                raise ValueError(
                    f"{self._what}: column {order[0]!r} has the shape {shapes[0]}, "
                    f"but {name!r} has {shapes[1]}"
                )
        self.is_fresh = True
        return np.stack(columns, axis=-1)


def _dims(column: Any) -> list[tuple[Hashable, int]] | None:  # noqa: ANN401
    return list(column.sizes.items()) if is_data_array(column) else None


def _is_row(cell: object) -> bool:
    return not isinstance(cell, _SCALARS) and hasattr(cell, "__len__") and getattr(cell, "ndim", 1) > 0


def _plain(data: object) -> object:
    """`data` ready for NumPy, if it is only numbers in lists and arrays that carry no names or masks."""
    shape: list[int] = []
    level: list[Any] = [data]
    kinds = {type(data)}
    while kinds and kinds <= _LISTS and len(shape) < _MOST_AXES:
        if len(lengths := set(map(len, level))) > 1:
            return None
        shape += lengths
        level = list(itertools.chain.from_iterable(level))
        kinds = set(map(type, level))
    if kinds == {np.ndarray}:
        return data if all(array.dtype.kind in NUMERIC_KINDS for array in level) else None
    return np.array(level).reshape(shape) if all(issubclass(kind, _NUMBERS) for kind in kinds) else None


def _check_same_columns(table: Table, wanted: Names, what: str, owners: str) -> None:
    remedy = "or pass an array to pair the columns by position"
    found_set, wanted_set = set(table.names), set(wanted)
    for name in wanted:
        if name not in found_set:
            raise ValueError(f"{what} have no column {name!r}, which {owners} have; rename it, {remedy}")
    for name in table.names:
        if name not in wanted_set and np.asarray(table.column(name)).dtype.kind in NUMERIC_KINDS:
            raise ValueError(f"{what} have a column {name!r}, which {owners} lack; drop it, {remedy}")
