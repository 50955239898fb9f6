"""An outside solver to start from: the Triangle Algorithm in NumPy. See docs/outside-solvers.md."""

import json
import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
SAMPLE = 32


def choose(offsets: Array, y: Array, rng: np.random.Generator, tries: int) -> tuple[int | None, int]:
    """The pivot rule: the best of a random sample, or else of all rows. Also returns its dot products."""
    for attempt in range(1, tries + 1):
        rows = rng.integers(len(offsets), size=SAMPLE)
        products = offsets[rows] @ y
        if products.min() <= y @ y / 2:
            return int(rows[products.argmin()]), attempt * SAMPLE
    products = offsets @ y
    pivot = int(products.argmin()) if products.min() <= y @ y / 2 else None
    return pivot, tries * SAMPLE + len(offsets)


def solve(points: Array, query: Array, request: dict[str, Any]) -> dict[str, Any]:
    start, rng = time.perf_counter(), np.random.default_rng(request.get("seed", 0))
    tries = request.get("parameters", {}).get("tries", 1)
    offsets = points - query
    distances = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
    tolerance = request["eps"] * distances.max()
    weights = np.zeros(len(points))
    weights[distances.argmin()] = 1.0
    y = offsets[distances.argmin()]
    iterations, dot_products, trace = 0, len(points), []
    answer: dict[str, Any] = {"status": "time-limit"}
    while (seconds := time.perf_counter() - start) < request["time_limit"]:
        distance = float(np.linalg.norm(y))
        if request.get("trace"):
            trace.append({"distance": distance, "seconds": seconds, "dot_products": dot_products})
        if distance <= tolerance:
            answer = {"status": "inside", "weights": [[int(j), weights[j]] for j in np.flatnonzero(weights)]}
            break
        pivot, spent = choose(offsets, y, rng, tries)
        dot_products += spent
        if pivot is None:
            answer = {"status": "outside", "normal": y.tolist()}
            break
        edge = offsets[pivot] - y
        step = min(1.0, -(y @ edge) / (edge @ edge))
        y = y + step * edge
        weights *= 1 - step
        weights[pivot] += step
        iterations += 1
    work = {"seconds": time.perf_counter() - start, "iterations": iterations, "dot_products": dot_products}
    return answer | work | {"trace": trace}


if __name__ == "__main__":
    request = json.loads(sys.stdin.readline())
    points, query = np.load(request["points"]), np.load(request["query"])[0]
    print(json.dumps({"ready": True}), flush=True)
    print(json.dumps(solve(points, query, request)))
