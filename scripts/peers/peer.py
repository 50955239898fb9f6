"""SciPy's nnls, HiGHS and Clarabel as outside solvers: `peer.py NAME`.

Each gets the points and the query as arrays. Building its own input is on its clock;
starting Python, loading the files and a small warm-up are not.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Answer = dict[str, Any]


@dataclass(frozen=True)
class Question:
    points: Array
    query: Array
    eps: float
    time_limit: float
    threads: int


@dataclass(frozen=True)
class Result:
    """What a peer found; which half is a certificate is decided off the clock."""

    weights: Array
    normal: Array
    iterations: int = 0


def lifted(question: Question) -> Array:
    """The rows (v - p, 1)."""
    rows = np.empty((len(question.points), len(question.query) + 1))
    np.subtract(question.points, question.query, out=rows[:, :-1])
    rows[:, -1] = 1
    return rows


def last_axis(size: int) -> Array:
    return np.eye(1, size, size - 1).ravel()


def nnls(question: Question) -> Result:
    """Least squares on the lifted rows, whose solution is a multiple of the nearest mix."""
    from scipy.optimize import nnls as solve

    rows = lifted(question)
    weights, _ = solve(rows.T, last_axis(rows.shape[1]), maxiter=10**8)
    used = np.flatnonzero(weights)
    return Result(weights, weights[used] @ rows[used, :-1])


def highs(question: Question, plane: bool) -> Result:
    """The dual simplex method. The program for weights is quicker inside, and the one for a plane outside."""
    import highspy

    rows = lifted(question)
    n, height = rows.shape
    solver = highspy.Highs()
    options = {
        "output_flag": False,
        "presolve": "off",
        "threads": question.threads,
        "time_limit": question.time_limit,
        "small_matrix_value": 1e-12,
    }
    for name, value in options.items():
        solver.setOptionValue(name, value)
    axis, zeros, unlimited = last_axis(height), np.zeros(n), np.full(n, np.inf)
    starts = np.arange(0, rows.size + 1, height, dtype=np.int32)
    matrix = (starts, np.tile(np.arange(height, dtype=np.int32), n), rows.ravel())
    minimise = (int(highspy.ObjSense.kMinimize), 0.0)
    if plane:
        # Minimise t with h·(v - p) + t >= 0, and h in a box.
        box = np.r_[np.ones(height - 1), np.inf]
        shape = (height, n, rows.size, int(highspy.MatrixFormat.kRowwise))
        solver.passModel(
            *shape, *minimise, axis, -box, box, zeros, unlimited, *matrix, np.zeros(height, np.int32)
        )
    else:
        # Minimise the one slack s with Σ w (v - p) = 0 and Σ w + s = 1.
        shape = (n, height, rows.size, int(highspy.MatrixFormat.kColwise))
        solver.passModel(
            *shape, *minimise, zeros, zeros, unlimited, axis, axis, *matrix, np.zeros(n, np.int32)
        )
        solver.addCol(1.0, 0.0, np.inf, 1, np.array([height - 1], np.int32), np.ones(1))
    solver.run()
    solution, iterations = solver.getSolution(), solver.getInfo().simplex_iteration_count
    primal, dual = np.asarray(solution.col_value), np.asarray(solution.row_dual)
    return Result(dual, primal[:-1], iterations) if plane else Result(primal[:-1], -dual[:-1], iterations)


def clarabel(question: Question) -> Result:
    """A search for h with h·(v - p) >= 1, in only m unknowns: the plane, or weights that refute it."""
    import clarabel
    from scipy import sparse

    n, m = question.points.shape
    columns = np.asfortranarray(question.query - question.points).ravel(order="F")
    pattern = (np.tile(np.arange(n), m), np.arange(0, n * m + 1, n))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.presolve_enable = False
    settings.max_threads = question.threads
    settings.time_limit = question.time_limit
    settings.direct_solve_method = "qdldl"
    settings.tol_infeas_abs = settings.tol_infeas_rel = question.eps / 1e4
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((m, m)),
        np.zeros(m),
        sparse.csc_matrix((columns, *pattern), shape=(n, m)),
        -np.ones(n),
        [clarabel.NonnegativeConeT(n)],
        settings,
    ).solve()
    return Result(np.asarray(solution.z), np.asarray(solution.x), solution.iterations)


PEERS: dict[str, Callable[[Question], Result]] = {
    "nnls": nnls,
    "highs-weights": partial(highs, plane=False),
    "highs-plane": partial(highs, plane=True),
    "clarabel": clarabel,
}


def certificate(question: Question, result: Result) -> Answer:
    """Whichever half of the result is a proof. The harness checks it again."""
    offsets = question.points - question.query
    used = np.flatnonzero(result.weights > 0)
    if len(used):
        weights = result.weights[used] / result.weights[used].sum()
        radius = np.linalg.norm(offsets, axis=1).max()
        if np.linalg.norm(weights @ offsets[used]) <= question.eps * radius:
            return {"status": "inside", "weights": list(zip(used.tolist(), weights.tolist(), strict=True))}
    if (offsets @ result.normal).min() > 0:
        return {"status": "outside", "normal": result.normal.tolist()}
    return {"status": "stalled"}


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1] not in PEERS:
        sys.exit(f"usage: peer.py {'|'.join(PEERS)}")
    peer = PEERS[sys.argv[1]]
    request = json.loads(sys.stdin.readline())
    limits = (request["eps"], request["time_limit"], request["threads"])
    question = Question(np.load(request["points"]), np.load(request["query"])[0], *limits)
    peer(Question(np.random.default_rng(0).normal(size=(60, 8)), np.zeros(8), *limits))
    print(json.dumps({"ready": True}), flush=True)

    start = time.perf_counter()
    result = peer(question)
    seconds = time.perf_counter() - start
    answer = certificate(question, result) if seconds < question.time_limit else {"status": "time-limit"}
    print(json.dumps(answer | {"seconds": seconds, "iterations": result.iterations}), flush=True)


if __name__ == "__main__":
    main()
