"""For each call, hullbench's form of it and the peer's. Both start from the points, with nothing prepared."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from compiled import few_dimensions, many_dimensions
from hullbench import Crossings, Hull
from job import Array
from scipy.spatial import ConvexHull

from . import agreement, scipy_peers
from .agreement import Difference


@dataclass(frozen=True)
class Race:
    ours: Callable[[], object]
    peer: Callable[[], object]
    compare: Callable[[Any, Any], Difference]
    # The times are divided by this, to give that of one call.
    calls: int = 1


# Makes a race from the points and the queries.
Builder = Callable[[Array, Array], Race]


def contains_by_facets(points: Array, queries: Array) -> Race:
    few_dimensions.warm_up(points.shape[1])
    return Race(
        lambda: Hull(points, copy=False).contains(queries),
        lambda: few_dimensions.contains(points, queries),
        agreement.of_verdicts,
    )


def vertices_by_facets(points: Array, _: Array) -> Race:
    few_dimensions.warm_up(points.shape[1])
    return Race(
        lambda: Hull(points, copy=False).vertices(),
        lambda: few_dimensions.vertices(points),
        partial(agreement.of_solids, points),
    )


def vertices_by_qhull(points: Array, _: Array) -> Race:
    return Race(
        lambda: Hull(points, copy=False).vertices(),
        lambda: ConvexHull(points).vertices,
        partial(agreement.of_solids, points),
    )


def depth(points: Array, queries: Array) -> Race:
    return Race(
        lambda: Hull(points, copy=False).depth(queries),
        lambda: scipy_peers.depth(points, queries),
        agreement.of_values,
    )


def ray(points: Array, origins: Array) -> Race:
    directions = np.random.default_rng(0).normal(size=origins.shape)

    def compare(ours: Crossings, theirs: tuple[Array, Array]) -> Difference:
        # The tolerance moves the ends of a line that grazes a facet by far more than itself.
        return agreement.of_values(np.array([ours.entry.t, ours.exit.t]), np.array(theirs), margin=1e-3)

    return Race(
        lambda: Hull(points, copy=False).ray(origins, directions),
        lambda: scipy_peers.ray(points, origins, directions),
        compare,
    )


def facets(points: Array, _: Array) -> Race:
    return Race(
        lambda: Hull(points, copy=False).facets().volume,
        lambda: ConvexHull(points).volume,
        partial(agreement.of_values, margin=0.0),
    )


def one_query_a_call(points: Array, queries: Array) -> Race:
    rows = list(queries)

    def ours() -> list[Any]:
        hull = Hull(points, copy=False)
        return [hull.contains(row) for row in rows]

    return Race(
        ours,
        lambda: scipy_peers.contains_each(points, rows),
        lambda ours, theirs: agreement.of_verdicts(np.array(ours), np.array(theirs)),
        calls=len(rows),
    )


def contains_by_wolfe(points: Array, queries: Array) -> Race:
    many_dimensions.warm_up()
    return Race(
        lambda: Hull(points, copy=False).contains(queries),
        lambda: many_dimensions.contains(points, queries),
        agreement.of_verdicts,
    )


def project_by_wolfe(points: Array, queries: Array) -> Race:
    many_dimensions.warm_up()
    tolerance = scipy_peers.EPS * float(np.linalg.norm(np.ptp(points, axis=0)))
    return Race(
        lambda: Hull(points, copy=False).project(queries).distance,
        lambda: many_dimensions.distances(points, queries),
        partial(agreement.of_values, margin=2 * tolerance),
    )


def vertices_by_wolfe(points: Array, _: Array) -> Race:
    many_dimensions.warm_up()
    return Race(
        lambda: Hull(points, copy=False).vertices(),
        lambda: many_dimensions.vertices(points),
        partial(agreement.of_vertices, points),
    )


def with_other_tolerance(race: Race) -> Race:
    return replace(
        race, compare=lambda ours, theirs: agreement.apart_from_tolerance(race.compare(ours, theirs), ours)
    )
