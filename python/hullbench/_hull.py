"""The hull of a set of points."""

import functools
import math
import numbers
import os
import warnings
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._input import Floats, keep, read_points, read_rows, read_without
from ._results import Crossings, Ends, Facets, PrecisionWarning, Projections, UndecidedError, Verdicts

_Result = TypeVar("_Result")
_MOST_THREADS = 1024


class Hull:
    """The convex hull of n points in m dimensions. Flat and repeated points are fine.

    Queries are rows of m coordinates, in an array of any shape (..., m); a single row gives a scalar. Data
    frames pair their columns by name. Every call releases the GIL, and threads may share a hull.

    `without` names, for each query, a row of the points that is left out of its hull. So
    `hull.project(points, without=range(n))` compares each row with all the others.

    Args:
        points: an (n, m) array, nested lists, or a pandas or polars frame. 
        copy: by default the points are copied, unless they are a read-only memory map. True always copies.
            False shares a C-ordered f64 array, which you must then leave unchanged while the hull lives.
        eps: inside means within `eps` times each column's range, plus a few last places.
        atol: a further allowance for every column, in its own units.
        threads: how many threads a call uses; by default, one for each core.
        verify: whether the independent checker goes over each proof before it is returned.

    Raises:
        ValueError, TypeError: bad input, with its row and column. The methods raise these too, and
            `UndecidedError` if a query gets no proof either way.
    """

    def __init__(
        self,
        points: ArrayLike,
        *,
        copy: bool | None = None,
        eps: float = 1e-9,
        atol: float = 0.0,
        threads: int | None = None,
        verify: bool = True,
    ) -> None:
        for name, value in [("eps", eps), ("atol", atol)]:
            if not isinstance(value, float | numbers.Real):
                raise TypeError(f"{name} must be a number, not {value!r}")
        if threads is not None and not isinstance(threads, numbers.Integral):
            raise TypeError(f"threads must be a whole number or None, not {threads!r}")
        if threads is not None and not 1 <= threads <= _MOST_THREADS:
            raise ValueError(f"threads must be from 1 to {_MOST_THREADS}, or None for all, not {threads}")
        array, self._names = read_points(points)
        self._points = array if self._names else keep(array, points, copy)
        self._settings = (float(eps), float(atol), int(threads or 0), bool(verify))
        self._prepare()

    @property
    def points(self) -> Floats:
        """The points, (n, m) and read-only."""
        view = self._points.view()
        view.flags.writeable = False
        return view

    def contains(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> NDArray[np.bool_]:
        """Whether each query is in the hull. This is the fastest call, since it keeps no proofs."""
        if without is None and (inside := self._prepared.contains_few(queries)) is not None:
            return inside
        answers = self._ask("contains", queries, without)
        return answers.decided(answers.scalars("inside"))

    def query(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> Verdicts:
        """Each query's verdict, with the weights that combine to it or the normal of a plane that cuts it off."""
        answers = self._ask("query", queries, without)
        return answers.decided(Verdicts(answers.scalars("inside"), *answers.weights(), answers.vectors("normal")))

    def project(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> Projections:
        """Each query's nearest point of the hull, and the distance to it, between proved bounds.

        Gives a `PrecisionWarning` where f64 cannot bring the bounds together.
        """
        answers = self._ask("project", queries, without)
        if len(loose := answers.flat["loose"]):
            low, high = (answers.flat[name][loose[0]] for name in ["distance_low", "distance"])
            message = (
                f"f64 cannot settle {len(loose)} of the distances: that of query {loose[0]} is {low:g} to "
                f"{high:g}. Columns of very different sizes do this: rescale them"
            )
            warnings.warn(message, PrecisionWarning, stacklevel=2)
        projections = Projections(
            answers.scalars("inside"),
            *answers.weights(),
            normal=answers.vectors("normal"),
            distance=answers.scalars("distance"),
            distance_low=answers.scalars("distance_low"),
            nearest=answers.vectors("nearest"),
        )
        return answers.decided(projections)

    def depth(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> Floats:
        """How deep each query lies: 1 at the mean of the points, 0 on the boundary, negative outside.

        It is 1 - |p - c| / |b - c|, where the ray from the mean c through the query p leaves the hull at b.
        Off a flat hull it is NaN.
        """
        answers = self._ask("depth", queries, without)
        return answers.decided(answers.scalars("depth"))

    def ray(self, origins: ArrayLike, directions: ArrayLike, *, without: ArrayLike | None = None) -> Crossings:
        """Where each line origin + t * direction enters and leaves the hull, for t of either sign.

        Origins and directions broadcast against each other.
        """
        starts, start_shape = self._read(origins, "origins")
        steps, step_shape = self._read(directions, "directions")
        if not (is_long := steps.any(axis=1)).all():
            raise ValueError(f"directions: row {np.argmin(is_long)} (counting from 0) is zero")
        try:
            shape = np.broadcast_shapes(start_shape, step_shape)
        except ValueError:
            raise ValueError(f"{start_shape} origins do not pair with {step_shape} directions") from None
        dim = starts.shape[1]
        starts, steps = (
            np.ascontiguousarray(np.broadcast_to(rows.reshape(*own, dim), (*shape, dim))).reshape(-1, dim)
            for rows, own in [(starts, start_shape), (steps, step_shape)]
        )
        flat = self._engine().ray(starts, steps, read_without(without, shape, len(self._points)))
        answers = _Answers(flat, shape, self._points.shape)
        entry, leaving = (
            Ends(
                answers.scalars(f"{end}t"),
                answers.vectors(f"{end}point"),
                *answers.weights(end),
                answers.vectors(f"{end}normal"),
            )
            for end in ["entry_", "exit_"]
        )
        return answers.decided(Crossings(answers.scalars("hit"), entry, leaving, answers.vectors("normal")))

    def vertices(self) -> NDArray[np.intp]:
        """The rows that are extreme points, in ascending order; of equal rows, the first.

        A row within the tolerance of the other vertices' hull is left out, with a `PrecisionWarning` if it
        is extreme all the same.
        """
        found = self._engine().vertices()
        if "failure" in found:
            raise UndecidedError(f"a row could not be decided ({found['failure']}); try a larger eps")
        if hidden := found["hidden"]:
            remedy = f"; eps={found['finer_eps']:g} finds them" if found["finer_eps"] else ""
            message = (
                f"{len(hidden)} of the extreme rows, such as row {hidden[0]}, are left out for lying within "
                f"the tolerance of the other vertices' hull{remedy}"
            )
            warnings.warn(message, PrecisionWarning, stacklevel=2)
        rows: NDArray[np.intp] = found["rows"]
        return rows

    def facets(self) -> Facets:
        """The hull as a polytope, with its volume, in 1 to 8 dimensions. It is always checked.

        Raises:
            ValueError: the points have more dimensions, or the facets would not fit in memory.
        """
        found = self._engine().facets(_free_memory())
        if "refusal" in found:
            raise ValueError(f"{found['refusal']}; contains, project and depth need no facets")
        if "failure" in found:
            raise UndecidedError(f"the facets could not be proved ({found['failure']}); try a larger eps")
        dimension = found["dimension"]
        return Facets(
            equations=found["equations"].reshape(-1, self._points.shape[1] + 1),
            simplices=found["simplices"].reshape(len(found["simplices"]) // max(dimension, 1), dimension),
            vertices=found["vertices"],
            volume=found["volume"],
            area=found["area"],
            dimension=dimension,
        )

    def __repr__(self) -> str:
        (count, dim), (eps, atol, _, _) = self._points.shape, self._settings
        return f"<hullbench.Hull: n = {count}, m = {dim}, eps = {eps:g}, atol = {atol:g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        eps, atol, threads, verify = self._settings
        rebuild = functools.partial(type(self), eps=eps, atol=atol, threads=threads or None, verify=verify)
        return rebuild, (self._points,), {"_names": self._names}

    def _prepare(self) -> None:
        self._prepared = _core.Hull(self._points, *self._settings)
        self._process = os.getpid()

    def _engine(self) -> _core.Hull:
        # A fork may have caught another thread halfway through building facets, with its lock held.
        if self._process != os.getpid():
            self._prepare()
        return self._prepared

    def _read(self, data: ArrayLike, what: str) -> tuple[Floats, tuple[int, ...]]:
        return read_rows(data, self._points.shape[1], self._names, what)

    def _ask(self, call: str, queries: ArrayLike, without: ArrayLike | None) -> "_Answers":
        rows, shape = self._read(queries, "queries")
        flat = getattr(self._engine(), call)(rows, read_without(without, shape, len(self._points)))
        return _Answers(flat, shape, self._points.shape)


def _free_memory() -> int | None:
    """Half the machine's memory, since a cache may be counted as in use; None where that is unknown."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    except (AttributeError, ValueError, OSError):
        return None


class _Answers:
    """Gives the flat arrays of a call the shape of its queries."""

    def __init__(self, flat: dict[str, Any], shape: tuple[int, ...], points: tuple[int, ...]) -> None:
        self.flat, self._shape = flat, shape
        self._dim, self._terms = points[1], min(points[0], points[1] + 1)

    def scalars(self, name: str) -> NDArray[Any]:
        values: NDArray[Any] = self.flat[name].reshape(self._shape)[()]
        return values

    def vectors(self, name: str, width: int | None = None) -> NDArray[Any]:
        values: NDArray[Any] = self.flat[name].reshape(*self._shape, width or self._dim)
        return values

    def weights(self, prefix: str = "") -> tuple[NDArray[np.intp], Floats]:
        return self.vectors(f"{prefix}rows", self._terms), self.vectors(f"{prefix}weights", self._terms)

    def decided(self, result: _Result) -> _Result:
        """`result`, unless it would pass an undecided query off as something else."""
        if len(rows := self.flat["undecided"]):
            message = (
                f"{len(rows)} of {math.prod(self._shape)} queries got no proof either way, "
                f"such as query {rows[0]} ({self.flat.get('reason', 'stalled')}); try a larger eps"
            )
            raise UndecidedError(message, rows, result)
        return result
