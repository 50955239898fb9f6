"""The points and queries of the races: seeded ones, and the real sets that `datasets.py` unpacks."""

from pathlib import Path

import numpy as np
from datasets import INSIDE_QUERIES
from job import Array

DISTRIBUTIONS = ["normal", "uniform", "skewed", "lattice"]
REAL_SETS = {
    "shuttle": "Shuttle",
    "letter": "Letter Recognition",
    "pines": "Indian Pines",
    "wordllama": "WordLlama",
    "fashion": "Fashion-MNIST",
}


def drawn(distribution: str, n: int, m: int, count: int) -> tuple[Array, Array]:
    """n points and `count` queries. A lattice's queries lie on half steps, so many are on its boundary."""
    stream = np.random.default_rng([DISTRIBUTIONS.index(distribution), n, m])
    if distribution == "lattice":
        side = max(2, round(n ** (1 / m)))
        return stream.integers(0, side, (n, m)).astype(float), stream.integers(-1, 2 * side, (count, m)) / 2
    rows = stream.random((n + count, m)) if distribution == "uniform" else stream.normal(size=(n + count, m))
    if distribution == "skewed":
        rows = np.exp(rows)
    return rows[:n], rows[n:]


def colour_solid(bands: int) -> Array:
    """What three sensors with bell-shaped responses read from each run of bands, which may wrap around.

    Nearly all these points are vertices, and the facets between them meet at very small angles.
    """
    wavelengths = np.linspace(0, 1, bands)[:, None]
    responses = np.exp(-0.5 * ((wavelengths - [0.55, 0.44, 0.17]) / [0.09, 0.11, 0.06]) ** 2)
    totals = np.cumsum(np.tile(responses / responses.sum(axis=0), (2, 1)), axis=0)
    runs = [totals[start + 1 : start + bands + 1] - totals[start] for start in range(bands)]
    return np.vstack([np.zeros((1, 3)), *runs])


def real(folder: Path, name: str, kind: str | None) -> tuple[Array, Array]:
    """A set's points, with its own queries or with a `kind` of those that are inside."""
    points = np.load(folder / f"{name}_points.npy")
    return points, INSIDE_QUERIES[kind](points) if kind else np.load(folder / f"{name}_queries.npy")
