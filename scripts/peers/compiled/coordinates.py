"""Affine changes of coordinates, which leave membership as it is, and the order of rows by norm."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from job import Array
from numpy.typing import NDArray
from scipy import linalg

from .runtime import THREADS, Floats, Integers, fast


@fast
def standardise(
    source: Array, rows: Integers, columns: Integers, centre: Array, scale: Array, out: Floats
) -> None:
    for i in range(len(rows)):
        row, target = source[rows[i]], out[i]
        if len(columns) == len(row):
            for j in range(len(row)):
                target[j] = (row[j] - centre[j]) * scale[j]
        else:
            for j in range(len(columns)):
                target[j] = (row[columns[j]] - centre[j]) * scale[j]


@dataclass(frozen=True)
class AffineMap:
    """Picks columns, centres and scales them, and then multiplies by `whitening` if there is one."""

    columns: Integers
    centre: Array
    scale: Array
    whitening: Array | None = None

    def apply(self, source: Array, rows: Integers, dtype: type[np.floating[Any]]) -> NDArray[Any]:
        out = np.empty((len(rows), len(self.columns)), dtype)
        matrix = None if self.whitening is None else self.whitening.astype(dtype)

        def work(part: slice) -> None:
            standardise(source, rows[part], self.columns, self.centre, self.scale, out[part])
            if matrix is not None:
                out[part] = out[part] @ matrix

        THREADS.each_slice(work, len(rows), max(1024, (1 << 17) // len(self.columns)))
        return out


def centring(points: Array) -> AffineMap:
    """A map that keeps distances."""
    m = points.shape[1]
    return AffineMap(np.arange(m), points[:: max(1, len(points) // 1024)].mean(axis=0), np.ones(m))


def standardising(points: Array, columns: Integers, whiten: bool) -> AffineMap:
    """A map that gives a sample's columns unit variance, and with `whiten` no correlation either."""
    k = len(columns)
    sample = points[:: max(1, len(points) // max(1024, 8 * k * whiten))][:, columns]
    centre, spread = sample.mean(axis=0), sample.std(axis=0)
    least_spread = 1e-3 * np.median(spread) or spread.max() or 1.0
    scale = 1 / np.maximum(spread, least_spread)
    if not whiten:
        return AffineMap(columns, centre, scale)
    sample = (sample - centre) * scale
    root = linalg.cholesky(sample.T @ sample / len(sample) + 1e-4 * np.eye(k), check_finite=False)
    return AffineMap(columns, centre, scale, np.ascontiguousarray(linalg.lapack.dtrtri(root)[0]))


class NormOrder(NamedTuple):
    """The rows by falling norm, each row's place among them, and the norms in that order."""

    rows: Integers
    places: Integers
    norms: NDArray[Any]


def by_norm(points: Floats) -> NormOrder:
    norms = np.sqrt(np.einsum("ij,ij->i", points, points))
    rows = np.argsort(-norms)
    places = np.empty_like(rows)
    places[rows] = np.arange(len(points))
    return NormOrder(rows, places, norms[rows])
