"""Computes what holds no numbers yet.

A lazy table runs its whole plan for each column that is read, and after a join or a shuffle every run gives
the rows in another order. So it is computed once, before any column is read.
"""

import sys
from collections.abc import Mapping
from typing import Any

from ._names import has

# Their tables can be turned into pandas frames, but hold their columns already.
_EAGER_LIBRARIES = {"polars", "pyarrow"}


def computed(data: Any) -> Any:  # noqa: ANN401
    """`data` itself, unless it is lazy or its parts are Dask's."""
    if _is_dask(data):
        return data.compute()
    if isinstance(data, Mapping) and "dask" in sys.modules and any(map(_is_dask, data.values())):
        return dict(zip(data, together(*data.values()), strict=True))
    if isinstance(data, list | tuple):
        if not any(map(_is_dask, data[:1])):
            return data
        parts = together(*data)
        return type(data)(*parts) if has(data, "_fields") else parts
    # Ibis, Daft, DataFusion, and pandas on Spark.
    if has(data, "columns", "to_pandas"):
        libraries = {kind.__module__.partition(".")[0] for kind in type(data).__mro__}
        if libraries.isdisjoint(_EAGER_LIBRARIES):
            return data.to_pandas()
    # DuckDB.
    if has(data, "columns", "fetchnumpy"):
        return data.fetchnumpy()
    # polars and Spark.
    return data.collect() if has(data, "collect") else data


def together(*parts: Any) -> tuple[Any, ...]:  # noqa: ANN401
    """`parts`, with Dask's computed in one run, so that the rows of one table stay side by side."""
    return sys.modules["dask"].compute(*parts, traverse=False) if any(map(_is_dask, parts)) else parts


def _is_dask(data: Any) -> bool:  # noqa: ANN401
    # xarray's objects have the method whatever they hold.
    return has(data, "__dask_graph__") and (not has(data, "coords") or data.__dask_graph__() is not None)
