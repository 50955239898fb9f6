"""The hull of points that outgrow the memory, or one machine."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._answers import Answers, Part, vertices_of
from ._blocks import DaskBlocks, is_in_blocks
from ._input import read_number, read_points, read_rows, read_settings
from ._names import coordinate_axis, is_data_array, is_sparse
from ._results import Projections, Verdicts
from ._sweeps import Slices, rows_of, shape_of


class ChunkedHull:
    """The convex hull of n points that are read a chunk at a time. Its answers are those of `Hull`.

    Making one reads every point once, and each call reads them a few more times. So ask many queries in one
    call. Every answer is verified.

    Args:
        points: a memory map, or anything else of shape (n, m) that slices into arrays, such as an HDF5 or
            Zarr array. On a Dask array or frame the work runs as Dask tasks, and the points stay on the
            workers.
        memory: about the most bytes that a call holds, besides its queries and their answers. It takes less
            if less is available.
        skip_incomplete, eps, atol: as for `Hull`.
        threads: how many threads a call uses; by default, one for each core, and one in each Dask task.

    Raises:
        ValueError, TypeError: bad input, with its row in the whole set. The methods raise `ValueError` too
            if the points have changed, and `UndecidedError` if a query gets no proof either way.
        MemoryError: what must be held at once, such as the vertices, needs more than `memory`.
    """

    def __init__(
        self,
        points: Any,  # noqa: ANN401
        *,
        memory: float = 1e9,
        skip_incomplete: bool = False,
        eps: float = 1e-9,
        atol: float = 0.0,
        threads: int | None = None,
    ) -> None:
        self._settings, self._skips = read_settings(eps, atol, threads), bool(skip_incomplete)
        if not 0 < read_number("memory", memory) < 2**63:
            raise ValueError(f"memory must be a positive number of bytes, not {memory}")
        if is_data_array(points) and points.ndim > 1:
            points = points.transpose(..., coordinate_axis(points, None, None))
        points = points.tocsr() if is_sparse(points) else points
        blocks = DaskBlocks(points, self._skips, self._settings[2]) if is_in_blocks(points) else None
        shape = blocks.shape if blocks else shape_of(points)
        if len(shape) not in (1, 2):
            raise ValueError(f"points must have the shape (n, m), not {shape}")
        self._sweep = (blocks or Slices(points, self._skips, self._settings[2])).sweep
        first_row = blocks.head if blocks else rows_of(points, 0, 1)
        head, self._names, self._axis = read_points(first_row, False, self._skips)
        self._shape = (shape[0], head.shape[1])
        self._engine = _core.ChunkedHull(self._shape, self._settings, int(memory), self._skips, self._sweep)

    def contains(self, queries: ArrayLike) -> NDArray[np.bool_]:
        """Whether each query is in the hull."""
        answers = self._ask("contains", queries)
        return answers.decided(answers.flags("inside"))

    def query(self, queries: ArrayLike) -> Verdicts:
        """Each query's verdict, with the weights that combine to it or the normal of a separating plane."""
        return self._ask("query", queries).verdicts(self._shape[0])

    def project(self, queries: ArrayLike) -> Projections:
        """Each query's nearest point of the hull, and the distance to it, between proved bounds."""
        return self._ask("project", queries).projections(self._shape[0])

    def vertices(self) -> NDArray[np.intp]:
        """The rows that are extreme points, in ascending order; of equal rows, the first."""
        return vertices_of(self._engine.vertices(self._sweep), None)

    def __repr__(self) -> str:
        (count, dim), (eps, atol, _) = self._shape, self._settings
        return f"<hullbench.ChunkedHull: n = {count}, m = {dim}, eps = {eps:g}, atol = {atol:g}>"

    def _ask(self, call: str, queries: ArrayLike) -> Answers:
        rows = read_rows(queries, "queries", self._skips, self._shape[1], self._names, self._axis)
        is_incomplete = rows.incomplete(self._skips)
        places = np.flatnonzero(~is_incomplete) if is_incomplete.any() else None
        complete = rows.values if places is None else rows.values[places]
        part: Part = (places, getattr(self._engine, call)(complete, self._sweep))
        return Answers([part], rows.shape, (self._engine.complete_rows(), self._shape[1]), None)
