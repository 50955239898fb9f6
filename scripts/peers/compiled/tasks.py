"""The compiled peers as methods of `peer.py`."""

from collections.abc import Callable
from typing import Any

from job import Job
from numpy.typing import NDArray

from . import few_dimensions, many_dimensions
from .runtime import THREADS


def by_facets(job: Job) -> NDArray[Any]:
    if job.task == "vertices":
        return few_dimensions.vertices(job.points)
    return ~few_dimensions.contains(job.points, job.queries, job.eps)


def by_wolfe(job: Job) -> NDArray[Any]:
    if job.task == "vertices":
        return many_dimensions.vertices(job.points, job.eps)
    if job.task == "project":
        return many_dimensions.distances(job.points, job.queries, job.eps)
    return ~many_dimensions.contains(job.points, job.queries, job.eps)


def warmed_up(name: str, m: int, threads: int) -> Callable[[Job], NDArray[Any]] | None:
    """The peer of this name, compiled and with its threads started; None if it cannot do m dimensions."""
    THREADS.resize(threads)
    if name == "numba-wolfe":
        many_dimensions.warm_up()
        return by_wolfe
    if m not in few_dimensions.DIMENSIONS:
        return None
    few_dimensions.warm_up(m)
    return by_facets
