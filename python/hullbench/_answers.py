"""Gives the library's flat arrays the shape of the queries, and the row numbers that the caller knows."""

import math
import warnings
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._cells import Floats, Shape, index_of
from ._results import PrecisionWarning, Projections, UndecidedError, Verdicts

_Result = TypeVar("_Result")

# The places of some queries, or None for them all, and the library's arrays for those.
Part = tuple[NDArray[np.intp] | None, dict[str, Any]]


class Answers:
    """The answers of one call. A query that is in none of the `parts` was skipped.

    `size` is that of the library's points. `numbers` are the caller's for those rows, if any were skipped.
    """

    def __init__(
        self, parts: list[Part], shape: Shape, size: Shape, numbers: NDArray[np.intp] | None
    ) -> None:
        self._parts, self.shape, self._numbers = parts, shape, numbers
        self._dim, self._terms = size[1], min(size[0], size[1] + 1)

    def verdicts(self, count: int) -> Verdicts:
        """`count` is the number of the caller's points."""
        found = Verdicts(
            self.flags("inside"),
            *self.weights(),
            normal=self.vectors("normal"),
            skipped=self.skipped(),
            _count=count,
        )
        return self.decided(found)

    def projections(self, count: int) -> Projections:
        found = Projections(
            self.flags("inside"),
            *self.weights(),
            normal=self.vectors("normal"),
            distance=self.scalars("distance"),
            distance_low=self.scalars("distance_low"),
            nearest=self.vectors("nearest"),
            skipped=self.skipped(),
            _count=count,
        )
        if len(loose := self.listed("loose")):
            low, high = found.distance_low.flat[loose[0]], found.distance.flat[loose[0]]
            message = (
                f"f64 cannot settle {len(loose)} of the distances: that of query "
                f"{index_of(loose[0], self.shape)} is {low:g} to {high:g}. "
                "Columns of very different sizes do this: rescale them"
            )
            warnings.warn(message, PrecisionWarning, stacklevel=3)
        return self.decided(found)

    def flags(self, name: str) -> NDArray[np.bool_]:
        return self._gather(name, (), False)[()]

    def scalars(self, name: str) -> Floats:
        return self._gather(name, (), np.nan)[()]

    def vectors(self, name: str) -> Floats:
        return self._gather(name, (self._dim,), np.nan)

    def weights(self, prefix: str = "") -> tuple[NDArray[np.intp], Floats]:
        rows = self._gather(f"{prefix}rows", (self._terms,), np.intp(-1))
        if self._numbers is not None:
            rows = np.where(rows < 0, -1, self._numbers[rows])
        return rows, self._gather(f"{prefix}weights", (self._terms,), np.nan)

    def skipped(self) -> NDArray[np.bool_]:
        if self._is_whole():
            return np.zeros(self.shape, bool)[()]
        is_skipped = np.ones(math.prod(self.shape), bool)
        for places, _ in self._parts:
            is_skipped[places] = False
        return is_skipped.reshape(self.shape)[()]

    def listed(self, name: str) -> NDArray[np.intp]:
        """The queries that the library lists under `name`, counting through them in C order."""
        if self._is_whole():
            listed: NDArray[np.intp] = self._parts[0][1][name]
            return listed
        lists = [places[flat[name]] for places, flat in self._parts if places is not None]
        return np.sort(np.concatenate([np.empty(0, np.intp), *lists]))

    def decided(self, result: _Result) -> _Result:
        """`result`, unless it would pass an undecided query off as something else."""
        if len(rows := self.listed("undecided")):
            reason = next((flat["reason"] for _, flat in self._parts if "reason" in flat), "stalled")
            message = (
                f"{len(rows)} of {math.prod(self.shape)} queries got no proof either way, "
                f"such as query {index_of(rows[0], self.shape)} ({reason}); try a larger eps"
            )
            raise UndecidedError(message, rows, result)
        return result

    def _is_whole(self) -> bool:
        return len(self._parts) == 1 and self._parts[0][0] is None

    def _gather(self, name: str, width: Shape, if_skipped: float | np.intp) -> NDArray[Any]:
        if self._is_whole():
            values: NDArray[Any] = self._parts[0][1][name]
        else:
            values = np.full((math.prod(self.shape), *width), if_skipped)
            for places, flat in self._parts:
                values[places] = flat[name].reshape(-1, *width)
        return values.reshape(self.shape + width)


def vertices_of(found: dict[str, Any], numbers: NDArray[np.intp] | None) -> NDArray[np.intp]:
    """The rows that the library has `found`, under the caller's `numbers` if any were skipped."""
    if "refusal" in found:
        raise MemoryError(found["refusal"])
    if "failure" in found:
        raise UndecidedError(f"a row could not be decided ({found['failure']}); try a larger eps")
    if hidden := found["hidden"]:
        remedy = f"; eps={found['finer_eps']:g} finds them" if found["finer_eps"] else ""
        row = hidden[0] if numbers is None else numbers[hidden[0]]
        message = (
            f"{len(hidden)} of the extreme rows, such as row {row}, are "
            f"left out for lying within the tolerance of the other vertices' hull{remedy}"
        )
        warnings.warn(message, PrecisionWarning, stacklevel=3)
    rows: NDArray[np.intp] = found["rows"]
    return rows if numbers is None else numbers[rows]
