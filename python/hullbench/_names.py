"""Finds the names that an object gives its coordinates, without importing the library that made it."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Names = list[Hashable]


class Table(NamedTuple):
    """Named columns, or one row of named cells."""

    names: Names
    column: Callable[[Any], Any]
    # How many axes a column has, if the table fixes that.
    ndim: int | None = None
    # All the columns along the last axis, if they are already in one array.
    block: NDArray[Any] | None = None


def is_numbering(names: Names) -> bool:
    """Whether these are what pandas or polars calls columns that have no names."""
    places = range(len(names))
    return names in (list(places), [f"column_{place}" for place in places])


def pair_by_name(found: Names, wanted: Names) -> bool:
    return set(found) == set(wanted) or not (is_numbering(found) or is_numbering(wanted))


def is_data_array(data: object) -> bool:
    """Whether this is an xarray array."""
    return has(data, "dims", "coords", "values") and not isinstance(data, Mapping)


def is_sparse(data: object) -> bool:
    """Whether this is one of SciPy's sparse arrays or matrices."""
    return has(data, "toarray", "tocsr")


def is_labelled_vector(data: Any) -> bool:  # noqa: ANN401
    """Whether this is a series or a flat xarray array, whose labels may name either cells or rows."""
    return (is_data_array(data) or has(data, "keys", "index", "ndim")) and data.ndim == 1


def coordinate_axis(data: Any, names: Names | None, axis: Hashable) -> Hashable:  # noqa: ANN401
    """The xarray dimension that has the points' `names`, or else is their `axis`, or else is the last."""
    dims: Names = list(data.dims)
    if names and not is_numbering(names):
        for dim in reversed(dims):
            if not set(names).isdisjoint(_labels(data, dim) or ()):
                return dim
    return axis if axis in dims else dims[-1]


def find_table(data: Any) -> Table | None:  # noqa: ANN401
    """`data` as a table, if it names its coordinates."""
    if isinstance(data, np.ndarray | np.void):
        return Table(list(data.dtype.names), data.__getitem__, data.ndim) if data.dtype.names else None
    if isinstance(data, Mapping):
        return Table(list(data), data.__getitem__)
    if is_data_array(data):
        labels = _labels(data, data.dims[-1]) if data.dims else None
        return _of_block(labels, np.asarray(data)) if labels else None
    if is_labelled_vector(data):
        return _of_block(list(data.keys()), np.asarray(data))
    # Named tuples, and the rows that databases and Spark give.
    fields = data._fields if has(data, "_fields") else None
    if isinstance(data, tuple):
        fields = getattr(data, "__fields__", fields)
    if fields is not None and has(data, "__len__", "__iter__"):
        return Table(list(fields), dict(zip(fields, data, strict=True)).__getitem__)
    if has(data, "levels", "get_level_values") and any(data.names):
        return Table(list(data.names), data.get_level_values, 1)
    # Arrays of structs, in polars and in Arrow. Flattening passes a null struct on to its fields.
    if has(data, "struct") and type(data.dtype).__name__ == "Struct":
        return find_table(data.struct.unnest())
    if has(data, "type", "flatten") and type(data.type).__name__ == "StructType":
        names = [field.name for field in data.type]
        return Table(names, dict(zip(names, data.flatten(), strict=True)).__getitem__, 1)
    if has(data, "keys", "__getitem__") and not hasattr(data, "columns"):
        return Table(list(data.keys()), data.__getitem__)
    columns = data.column_names if has(data, "column_names") else getattr(data, "columns", None)
    return None if columns is None else Table(list(columns), data.__getitem__, 1)


def has(data: object, *attributes: str) -> bool:
    # The type is asked, because a frame answers to the names of its columns too.
    return all(hasattr(type(data), attribute) for attribute in attributes)


def _of_block(names: Names, block: NDArray[Any]) -> Table:
    places = {name: place for place, name in enumerate(names)}
    return Table(names, lambda name: block[..., places[name]], block.ndim - 1, block)


def _labels(data: Any, dim: Hashable) -> Names | None:  # noqa: ANN401
    """The index of a dimension of an xarray array, or else the one coordinate of text along it."""
    if dim in data.indexes:
        return list(data.indexes[dim])
    texts = [own for own in data.coords.values() if own.dims == (dim,) and own.dtype.kind in "OSTU"]
    return list(texts[0].values.tolist()) if len(texts) == 1 else None
