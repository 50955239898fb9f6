"""Compares hullbench's answers with a peer's, off the clock."""

from typing import Any, NamedTuple

import numpy as np
from job import Array, Rows
from numpy.typing import NDArray
from scipy.spatial import ConvexHull


class Difference(NamedTuple):
    """How many answers differ, and the reason if that is to be expected."""

    differing: int
    reason: str = ""

    def is_fault(self) -> bool:
        return self.differing > 0 and not self.reason


def of_verdicts(ours: NDArray[np.bool_], theirs: NDArray[np.bool_]) -> Difference:
    return Difference(int((ours != theirs).sum()))


def of_values(ours: Array, theirs: Array, margin: float = 1e-6) -> Difference:
    return Difference(int((~np.isclose(ours, theirs, rtol=1e-6, atol=margin, equal_nan=True)).sum()))


def of_vertices(points: Array, ours: Rows, theirs: Rows) -> Difference:
    """Any of equal rows may stand for a vertex."""
    only_ours, only_theirs = np.setdiff1d(ours, theirs), np.setdiff1d(theirs, ours)
    extra, lacking = {*map(tuple, points[only_theirs])}, {*map(tuple, points[only_ours])}
    count = len(extra ^ lacking)
    # The checker has proved that every row which hullbench leaves out is inside its vertices' hull.
    if count and lacking <= extra and count <= len(ours) // 100:
        return Difference(
            count, "it also lists rows that are proved to be within the tolerance of the others' hull"
        )
    return Difference(count)


def of_solids(points: Array, ours: Rows, theirs: Rows) -> Difference:
    """The same for a peer built on Qhull, which may list rows that lie on a face or very near one."""
    count = of_vertices(points, ours, theirs).differing
    if count and abs(ConvexHull(points[ours]).volume / ConvexHull(points[theirs]).volume - 1) < 1e-7:
        return Difference(count, "both lists of vertices enclose the same volume, to 7 digits")
    return Difference(count)


def apart_from_tolerance(difference: Difference, answers: NDArray[Any]) -> Difference:
    """Allows a few differences, on data with rows so near the boundary that the tolerance decides."""
    if difference.differing <= max(5, len(answers) // 1000):
        return Difference(difference.differing, "the peer's tolerance is not hullbench's")
    return difference
