"""Runs a step on every block of a Dask array or frame, as tasks where the blocks are."""

import itertools
import math
import sys
from typing import Any

import numpy as np

from . import _core
from ._cells import Shape
from ._names import Names, is_data_array
from ._sweeps import Slices

# The findings that one task merges.
_FAN_IN = 8


class DaskBlocks:
    """Points in Dask's blocks. Dask schedules the tasks, and repeats lost ones.

    Attributes:
        shape: that of all the points.
        head: a row of zeros under the points' names, so that no row is fetched to learn them.
    """

    def __init__(self, points: Any, skips: bool, threads: int) -> None:  # noqa: ANN401
        # Dask runs a task on each core already.
        self._skips, self._threads = skips, threads or 1
        self._array, self._names = None, None
        if _is_frame(points):
            self._partitions = points.to_delayed()
            self._heights = _dask().compute(*map(_dask().delayed(len), self._partitions))
            self.shape: Shape = (sum(self._heights), *points._meta.shape[1:])
            self.head = np.zeros((1, *self.shape[1:]))
            if points.ndim == 2:
                self._names = list(points.columns)
                self.head = type(points._meta)(self.head, columns=points.columns)
            return
        array = points.data if is_data_array(points) else points
        if any(map(math.isnan, array.shape)):
            array = array.copy().compute_chunk_sizes()
        # Joining or cutting blocks would hide a wrong shape, so each is checked first.
        self._array = array.map_blocks(_as_declared, meta=array._meta)
        self.shape = tuple(map(int, array.shape))
        self.head = np.zeros((1, *self.shape[1:]), array.dtype if array.dtype.names else float)
        if is_data_array(points):
            self.head = points[:1].copy(data=self.head[: len(points)])

    def sweep(self, step: _core.Step) -> _core.Findings:
        delayed = _dask().delayed
        # One key for the step, so that it is sent to each worker once.
        shared = delayed(step, traverse=False)
        blocks, heights = self._whole_rows(step.chunk_rows())
        spans = itertools.pairwise(itertools.accumulate(heights, initial=0))
        tasks = [
            delayed(_sweep_block)(shared, block, *span, self._names, self._skips, self._threads)
            for block, span in zip(blocks, spans, strict=True)
        ]
        while len(tasks) > 1:
            groups = (tasks[at : at + _FAN_IN] for at in range(0, len(tasks), _FAN_IN))
            tasks = [delayed(_merge)(shared, group, self._threads) for group in groups]
        try:
            found: _core.Findings = tasks[0].compute()
        except _core.ChangedError as error:
            raise _core.ChangedError(
                f"{error}; Dask computes them again for each sweep, and a merge or a shuffle moves the rows, "
                "so call persist() on them first"
            ) from None
        return found

    def _whole_rows(self, most: int) -> tuple[Any, Shape]:
        """The blocks and their heights. Those that are joined from several have at `most` so many rows."""
        array = self._array
        if array is None:
            return self._partitions, self._heights
        if array.numblocks[1:] > (1,):
            heights = (min(most, height - at) for height in array.chunks[0] for at in range(0, height, most))
            array = array.rechunk((tuple(heights), -1))
        return array.to_delayed().ravel(), array.chunks[0]


def is_in_blocks(points: Any) -> bool:  # noqa: ANN401
    """Whether `points` are a Dask array or frame, or wrap such an array."""
    array = points.data if is_data_array(points) and points.chunks else points
    module = sys.modules.get("dask.array")
    return _is_frame(points) or (module is not None and isinstance(array, module.Array))


def _is_frame(points: object) -> bool:
    module = sys.modules.get("dask.dataframe")
    return module is not None and isinstance(points, module.DataFrame | module.Series)


def _dask() -> Any:  # noqa: ANN401
    return sys.modules["dask"]


def _as_declared(block: Any, block_info: Any = None) -> Any:  # noqa: ANN401
    declared = block_info[None]
    if (shape := np.shape(block)) != (expected := tuple(map(int, declared["chunk-shape"]))):
        raise ValueError(
            f"points: the Dask block at {declared['chunk-location']} has the shape {shape}, but the array "
            f"declares {expected}; give map_blocks the right chunks"
        )
    return block


def _sweep_block(
    step: _core.Step,
    block: Any,  # noqa: ANN401
    first_row: int,
    end_row: int,
    names: Names | None,
    skips: bool,
    threads: int,
) -> _core.Findings:
    where = f"the partition that begins at row {first_row}"
    if len(block) != end_row - first_row:
        raise _core.ChangedError(
            f"the points have changed: {where} had {end_row - first_row} rows, and now has {len(block)}"
        )
    if names is not None and (found := list(getattr(block, "columns", []))) != names:
        raise ValueError(f"points: {where} has the columns {found}, but the frame declares {names}")
    return Slices(block, skips, threads, first_row).sweep(step)


def _merge(step: _core.Step, parts: list[_core.Findings], threads: int) -> _core.Findings:
    return step.merge(parts, threads)
