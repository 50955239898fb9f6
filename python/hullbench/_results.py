"""What a hull returns and raises.

Every array leads with the shape of the queries, written `...`: (k,) for k queries, and nothing for one.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._cells import Floats


def _dense(rows: NDArray[np.intp], weights: Floats, count: int) -> Floats:
    dense = np.zeros((*rows.shape[:-1], count))
    is_term = rows >= 0
    dense[(*np.nonzero(is_term)[:-1], rows[is_term])] = weights[is_term]
    dense[np.isnan(weights[..., 0])] = np.nan
    return dense


@dataclass(frozen=True, eq=False)
class Verdicts:
    """Inside or outside, with the proof.

    Attributes:
        inside: (...) whether the query is in the hull.
        rows: (..., terms) the rows of the points that combine to an inside query, filled up with -1.
            There are m + 1 terms, or n if that is less.
        weights: (..., terms) their weights, which sum to 1, filled up with 0; NaN for a skipped query.
        normal: (..., m) for an outside query, a unit h with h·(point - query) > 0 for every point; else NaN.
        skipped: (...) whether the query has a missing cell, and so no answer.
    """

    inside: NDArray[np.bool_]
    rows: NDArray[np.intp]
    weights: Floats
    normal: Floats
    skipped: NDArray[np.bool_] | np.bool_ = field(default=np.False_, kw_only=True)
    _count: int = field(default=0, kw_only=True, repr=False)

    @property
    def verdict(self) -> NDArray[np.str_]:
        """(...) "inside", "outside" or "skipped"; "undecided" occurs only in an `UndecidedError`'s result."""
        others = np.where(np.isnan(self.normal[..., 0]), "undecided", "outside")
        return np.where(self.inside, "inside", np.where(self.skipped, "skipped", others))[()]

    def dense(self) -> Floats:
        """(..., n) the weight of every point. A query with no `rows` has zeros, or NaN if it is skipped."""
        return _dense(self.rows, self.weights, self._count)


@dataclass(frozen=True, eq=False)
class Projections(Verdicts):
    """Verdicts with the nearest point of the hull, to which `rows` and `weights` combine.

    Attributes:
        distance: (...) the Euclidean distance to `nearest`, and so an upper bound; 0 inside.
        distance_low: (...) a proved lower bound on the distance to the hull.
        nearest: (..., m) the nearest point; the query itself, if that is inside.
    """

    distance: Floats
    distance_low: Floats
    nearest: Floats


@dataclass(frozen=True, eq=False)
class Ends:
    """Where lines meet the boundary of the hull. For a line that misses, NaN and no rows.

    Attributes:
        t: (...) the place on the line: `point` is origin + t * direction.
        point: (..., m) that point.
        rows: (..., terms) the rows that combine to it, filled up with -1.
        weights: (..., terms) their weights, filled up with 0; NaN for a skipped line.
        normal: (..., m) the normal of a supporting plane there, pointing into the hull.
    """

    t: Floats
    point: Floats
    rows: NDArray[np.intp]
    weights: Floats
    normal: Floats
    _count: int = field(default=0, kw_only=True, repr=False)

    def dense(self) -> Floats:
        """(..., n) the weight of every row of the points. A line that misses has zeros, a skipped one NaN."""
        return _dense(self.rows, self.weights, self._count)


@dataclass(frozen=True, eq=False)
class Crossings:
    """Where lines enter and leave the hull.

    Attributes:
        hit: (...) whether the line meets the hull, at a t of either sign.
        entry: the end with the lesser t.
        exit: the end with the greater t.
        normal: (..., m) for a miss, the normal of a plane through the line that has all points beyond it.
        skipped: (...) whether the origin or the direction has a missing cell.
    """

    hit: NDArray[np.bool_]
    entry: Ends
    exit: Ends
    normal: Floats
    skipped: NDArray[np.bool_] | np.bool_ = field(default=np.False_, kw_only=True)


@dataclass(frozen=True, eq=False)
class Facets:
    """The hull as a polytope, in the conventions of SciPy's `ConvexHull`. Each facet is a simplex.

    Attributes:
        equations: (facets, m + 1) a unit outward normal and then an offset, with normal·x + offset <= 0
            inside. A flat hull has two more rows for each missing dimension, which hold it from both sides.
        simplices: (facets, dimension) the rows of the points at each facet's corners.
        vertices: the rows that are extreme points: a polygon's in order, anticlockwise; any others ascending.
        volume: in the plane, the area. It is 0 for a flat hull.
        area: the size of the surface; in the plane, the perimeter.
        dimension: the dimension of the hull, which is less than m if the points are flat.
    """

    equations: Floats
    simplices: NDArray[np.intp]
    vertices: NDArray[np.intp]
    volume: float
    area: float
    dimension: int


class UndecidedError(RuntimeError):
    """Some queries got no proof either way, which takes an `eps` near the limit of f64.

    Attributes:
        rows: those queries, counting through them in C order.
        result: what the call would have returned. It is right for all the others.
    """

    def __init__(self, message: str, rows: NDArray[np.intp] | None = None, result: object = None) -> None:
        super().__init__(message)
        self.rows = np.empty(0, np.intp) if rows is None else rows
        self.result = result


class PrecisionWarning(RuntimeWarning):
    """The answer holds, but f64, rounded input or the tolerance hides something that you may care about."""
