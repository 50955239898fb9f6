"""The hull of a set of points."""

import functools
import os
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._answers import Answers, Part, vertices_of
from ._cells import Floats, Shape, index_of, row_at
from ._input import Rows, read_points, read_rows, read_settings, read_without
from ._lazy import together
from ._results import Crossings, Ends, Facets, PrecisionWarning, Projections, UndecidedError, Verdicts
from ._rounding import RoundedPoints

_LENIENT_ENGINES = 4


class Hull:
    """The convex hull of n points in m dimensions. Flat and repeated points are fine.

    Queries are rows of m coordinates, in an array of any shape (..., m); a single row gives a scalar. Where
    both have names for their columns, these are matched. Every call releases the GIL, and threads may
    share a hull.

    `without` names, for each query, a row of the points that is left out of its hull. So
    `hull.project(points, without=range(n))` compares each row with all the others.

    Args:
        points: an (n, m) array, nested lists, a data frame, or anything else with named columns. A lazy
            table is computed, and a sparse array is made dense.
        copy: by default the points are copied, unless they are a read-only memory map. True always copies.
            False shares a C-ordered f64 array, which you must then leave unchanged while the hull lives.
        skip_incomplete: whether rows with NaN, null or masked cells are left out, and not refused. The other
            points keep their numbers. Such a query gives False or NaN, and the verdict "skipped".
        eps: inside means within `eps` times each column's range, plus a few last places.
        atol: a further allowance for every column, in its own units.
        threads: how many threads a call uses; by default, one for each core.
        verify: whether the independent checker goes over each proof before it is returned.

    Raises:
        ValueError, TypeError: bad input, with its index and column. The methods raise these too, and
            `UndecidedError` if a query gets no proof either way.
        MemoryError: the points, or the answers of a call, would not fit in the memory that is left.
    """

    # The caller's numbers of the rows that the library holds, if any were skipped.
    _numbers: NDArray[np.intp] | None = None
    _rounded: RoundedPoints | None = None
    _lenient: tuple[tuple[float, _core.Hull], ...] = ()

    def __init__(
        self,
        points: ArrayLike,
        *,
        copy: bool | None = None,
        skip_incomplete: bool = False,
        eps: float = 1e-9,
        atol: float = 0.0,
        threads: int | None = None,
        verify: bool = True,
    ) -> None:
        self._skips = bool(skip_incomplete)
        self._settings = (*read_settings(eps, atol, threads), bool(verify))
        self._axis: Hashable
        self._points, self._names, self._axis = read_points(
            points, None if copy is None else bool(copy), self._skips
        )
        self._complete = self._points
        try:
            self._prepare()
        except ValueError:
            is_incomplete = Rows(self._points, self._points.shape[:1], "points", self._names).incomplete(
                self._skips
            )
            if not is_incomplete.any():
                raise
            if is_incomplete.all():
                raise ValueError("points: every row has a missing cell, so none is left") from None
            self._numbers = np.flatnonzero(~is_incomplete)
            self._complete = self._points[self._numbers]
            self._prepare()

    @property
    def points(self) -> Floats:
        """The points, (n, m) and read-only. Skipped rows are among them, with their NaN."""
        view = self._points.view()
        view.flags.writeable = False
        return view

    def contains(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> NDArray[np.bool_]:
        """Whether each query is in the hull. This is the fastest call, since it keeps no proofs."""
        if without is None and (inside := self._prepared.contains_few(queries)) is not None:
            return inside
        answers = self._ask("contains", queries, without)
        return answers.decided(answers.flags("inside"))

    def query(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> Verdicts:
        """Each query's verdict, with the weights that combine to it or the normal of a separating plane."""
        return self._ask("query", queries, without).verdicts(len(self._points))

    def project(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> Projections:
        """Each query's nearest point of the hull, and the distance to it, between proved bounds.

        Gives a `PrecisionWarning` where f64 cannot bring the bounds together.
        """
        return self._ask("project", queries, without).projections(len(self._points))

    def depth(self, queries: ArrayLike, *, without: ArrayLike | None = None) -> Floats:
        """How deep each query lies: 1 at the mean of the points, 0 on the boundary, negative outside.

        It is 1 - |p - c| / |b - c|, where the ray from the mean c through the query p leaves the hull at b.
        Off a flat hull it is NaN.
        """
        answers = self._ask("depth", queries, without)
        return answers.decided(answers.scalars("depth"))

    def ray(
        self, origins: ArrayLike, directions: ArrayLike, *, without: ArrayLike | None = None
    ) -> Crossings:
        """Where each line origin + t * direction enters and leaves the hull, for t of either sign.

        Origins and directions broadcast against each other. Gives a `PrecisionWarning`, with the `atol` that
        settles it, where the rounding of the points or the origins decides an end.
        """
        origins, directions, without = together(origins, directions, without)
        given = [self._read(origins, "origins"), self._read(directions, "directions")]
        if not (is_long := given[1].values.any(axis=1)).all():
            index = np.unravel_index(np.argmin(is_long), given[1].shape or (1,))
            raise ValueError(f"directions: {row_at(tuple(map(int, index)))} (counting from 0) is zero")
        try:
            shape = np.broadcast_shapes(given[0].shape, given[1].shape)
        except ValueError:
            raise ValueError(
                f"{given[0].shape} origins do not pair with {given[1].shape} directions"
            ) from None
        lines = [_broadcast(rows, shape) for rows in given]
        left_out = self._left_out(without, shape)
        answers = self._answer(self._engine(), "ray", lines, left_out, shape, given)
        entry, leaving = (
            Ends(
                answers.scalars(f"{end}t"),
                answers.vectors(f"{end}point"),
                *answers.weights(end),
                normal=answers.vectors(f"{end}normal"),
                _count=len(self._points),
            )
            for end in ["entry_", "exit_"]
        )
        found = Crossings(
            answers.flags("hit"), entry, leaving, answers.vectors("normal"), skipped=answers.skipped()
        )
        if len(lines[0]):
            self._warn_of_rounding(lines, left_out, found)
        return answers.decided(found)

    def vertices(self) -> NDArray[np.intp]:
        """The rows that are extreme points, in ascending order; of equal rows, the first.

        A row within the tolerance of the other vertices' hull is left out, with a `PrecisionWarning` if it
        is extreme all the same.
        """
        return vertices_of(self._engine().vertices(), self._numbers)

    def facets(self) -> Facets:
        """The hull as a polytope, with its volume, in 1 to 8 dimensions. It is always checked.

        Raises:
            ValueError: the points have more dimensions, or the facets would not fit in memory.
        """
        found = self._engine().facets()
        if "refusal" in found:
            raise ValueError(f"{found['refusal']}; contains, project and depth need no facets")
        if "failure" in found:
            raise UndecidedError(f"the facets could not be proved ({found['failure']}); try a larger eps")
        dimension, simplices = found["dimension"], self._renumber(found["simplices"])
        return Facets(
            equations=found["equations"].reshape(-1, self._points.shape[1] + 1),
            simplices=simplices.reshape(len(simplices) // max(dimension, 1), dimension),
            vertices=self._renumber(found["vertices"]),
            volume=found["volume"],
            area=found["area"],
            dimension=dimension,
        )

    def __repr__(self) -> str:
        (count, dim), (eps, atol, _, _) = self._points.shape, self._settings
        skipped = "" if self._numbers is None else f" ({count - len(self._numbers)} skipped)"
        return f"<hullbench.Hull: n = {count}{skipped}, m = {dim}, eps = {eps:g}, atol = {atol:g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        eps, atol, threads, verify = self._settings
        rebuild = functools.partial(
            type(self),
            skip_incomplete=self._skips,
            eps=eps,
            atol=atol,
            threads=threads or None,
            verify=verify,
        )
        return rebuild, (self._points,), {"_names": self._names, "_axis": self._axis}

    def _prepare(self) -> None:
        self._prepared = _core.Hull(self._complete, *self._settings)
        self._process = os.getpid()

    def _engine(self) -> _core.Hull:
        # A fork may have caught another thread halfway through building facets, with its lock held.
        if self._process != os.getpid():
            self._lenient = ()
            self._prepare()
        return self._prepared

    def _lenient_engine(self, atol: float) -> _core.Hull:
        """The hull with a larger `atol`. The last few are kept, since a loop of calls tries the same ones."""
        engine = dict(self._lenient).get(atol)
        if engine is None:
            eps, _, threads, _ = self._settings
            engine = _core.Hull(self._complete, eps, atol, threads, False)
            self._lenient = (*self._lenient[-_LENIENT_ENGINES + 1 :], (atol, engine))
        return engine

    def _renumber(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        return rows if self._numbers is None else self._numbers[rows]

    def _read(self, data: ArrayLike, what: str) -> Rows:
        return read_rows(data, what, self._skips, self._points.shape[1], self._names, self._axis)

    def _left_out(self, without: ArrayLike | None, shape: Shape) -> NDArray[np.intp] | None:
        """For each query, the library's number of the row to leave out; -1 if that row is skipped anyway."""
        if without is None:
            return None
        rows = read_without(without, shape, len(self._points))
        if self._numbers is None:
            return rows
        places = np.searchsorted(self._numbers, rows)
        return np.where(self._numbers.take(places, mode="clip") == rows, places, -1)

    def _ask(self, call: str, queries: ArrayLike, without: ArrayLike | None) -> Answers:
        if without is not None:
            queries, without = together(queries, without)
        rows = self._read(queries, "queries")
        left_out = self._left_out(without, rows.shape)
        return self._answer(self._engine(), call, [rows.values], left_out, rows.shape, [rows])

    def _answer(
        self,
        engine: _core.Hull,
        call: str,
        arrays: list[Floats],
        left_out: NDArray[np.intp] | None,
        shape: Shape,
        given: list[Rows],
    ) -> Answers:
        """Has `engine` answer for `arrays`, which are what the caller has `given`, broadcast to `shape`."""
        method = getattr(engine, call)
        if left_out is None or self._numbers is None:
            try:
                flat = method(*arrays, None if left_out is None else left_out.view(np.uintp))
                return Answers([(None, flat)], shape, self._complete.shape, self._numbers)
            except ValueError:
                if not _incomplete(given, shape, self._skips).any():
                    raise
        is_complete = ~_incomplete(given, shape, self._skips)
        has_row = np.zeros_like(is_complete) if left_out is None else left_out >= 0
        parts: list[Part] = []
        for is_member, rows in [(is_complete & ~has_row, None), (is_complete & has_row, left_out)]:
            if len(places := np.flatnonzero(is_member)):
                own = (array.take(places, axis=0) for array in arrays)
                parts.append((places, method(*own, None if rows is None else rows[places].view(np.uintp))))
        return Answers(parts, shape, self._complete.shape, self._numbers)

    def _warn_of_rounding(
        self, lines: list[Floats], left_out: NDArray[np.intp] | None, found: Crossings
    ) -> None:
        def trial(atol: float, places: NDArray[np.intp]) -> tuple[Floats, NDArray[np.intp]]:
            some, rows = [array[places] for array in lines], None if left_out is None else left_out[places]
            answers = self._answer(self._lenient_engine(atol), "ray", some, rows, places.shape, [])
            ends = np.stack([answers.scalars("entry_t"), answers.scalars("exit_t")], axis=1)
            return ends, answers.listed("undecided")

        self._rounded = self._rounded or RoundedPoints(self._complete, *self._settings[:2])
        with np.errstate(all="ignore"):
            advice = self._rounded.advise(lines[0], lines[1], left_out, found, trial)
        if advice:
            message = (
                f"rounding of the coordinates decides the ends of at least {len(advice.lines)} of the "
                f"lines, such as line {index_of(advice.lines[0], found.hit.shape)}; "
                f"atol={advice.atol:g} settles them"
            )
            warnings.warn(message, PrecisionWarning, stacklevel=3)


def _broadcast(rows: Rows, shape: Shape) -> Floats:
    if rows.shape == shape:
        return rows.values
    dim = rows.values.shape[1]
    return np.ascontiguousarray(
        np.broadcast_to(rows.values.reshape(*rows.shape, dim), (*shape, dim))
    ).reshape(-1, dim)


def _incomplete(given: list[Rows], shape: Shape, may_skip: bool) -> NDArray[np.bool_]:
    """Which queries have a missing cell in any of the arguments, counting through `shape` in C order."""
    is_incomplete = np.zeros(shape, bool)
    for rows in given:
        is_incomplete |= rows.incomplete(may_skip).reshape(rows.shape)
    return is_incomplete.ravel()
