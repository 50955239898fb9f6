"""The peers as outside solvers: `peer.py NAME`.

Each gets the points and the queries as arrays, and all that it does with them is on its clock.
Starting Python, loading the files, compiling, a small warm-up and writing the answer are not.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import batched
import numpy as np
import one_query
import qhull
from job import Array, Job
from numpy.typing import NDArray
from one_query import Method, Question, Result

Message = dict[str, Any]
# Gives the rows of the vertices, or for each query a distance or other number that is zero only inside.
TaskMethod = Callable[[Job], NDArray[Any]]

METHODS: dict[str, Method] = {
    "nnls": one_query.nnls,
    "nnls-columns": one_query.nnls_columns,
    "daqp": one_query.dual_active_set,
    "highs-weights": partial(one_query.highs, plane=False),
    "highs-plane": partial(one_query.highs, plane=True),
    "clarabel": one_query.interior_point,
}
TASK_METHODS: dict[str, TaskMethod] = {
    **{name: partial(one_query.query_by_query, method) for name, method in METHODS.items()},
    "nnls-batched": batched.distances,
    "qhull-facets": qhull.by_facets,
    "qhull-plain": qhull.by_plain_product,
    "qhull-simplices": qhull.by_simplices,
    "qhull-vertices": qhull.vertices,
}
COMPILED = ["numba-facets", "numba-wolfe"]

# As the harness does for its own solvers, a quick task is repeated and the median run counts.
SHORTEST_TASK = 0.5
MOST_REPEATS = 5


def say(message: Message) -> None:
    print(json.dumps(message), flush=True)


def certificate(question: Question, result: Result) -> Message:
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


def answer_query(method: Method, request: Message) -> Message:
    limits = (request["eps"], request["time_limit"], request["threads"])
    question = Question(np.load(request["points"]), np.load(request["query"])[0], *limits)
    method(Question(np.random.default_rng(0).normal(size=(60, 8)), np.zeros(8), *limits))
    say({"ready": True})

    start = time.perf_counter()
    result = method(question)
    seconds = time.perf_counter() - start
    answer = certificate(question, result) if seconds < question.time_limit else {"status": "time-limit"}
    return answer | {"seconds": seconds, "iterations": result.iterations}


def run_task(
    method: TaskMethod, request: Message, points: Array, queries: Array
) -> tuple[Message, NDArray[Any]]:
    times = {}
    start = time.perf_counter()

    def prepared() -> None:
        times["prepare_seconds"] = time.perf_counter() - start

    found = method(Job(request["task"], points, queries, request["eps"], request["threads"], prepared))
    return times | {"seconds": time.perf_counter() - start}, found


def answer_task(method: TaskMethod, request: Message) -> Message:
    points = np.load(request["points"])
    queries = np.load(request["queries"]) if "queries" in request else points[:0]
    answer: Message = {"status": "solved"}
    if method is batched.distances:
        answer["product_seconds"] = batched.product_seconds(points, queries)
    run_task(method, request, *np.random.default_rng(0).normal(size=(2, 40, 3)))
    say({"ready": True})

    runs = [run_task(method, request, points, queries)]
    budget = min(SHORTEST_TASK, request["time_limit"] / 2)
    while len(runs) < MOST_REPEATS and sum(times["seconds"] for times, _ in runs) < budget:
        runs.append(run_task(method, request, points, queries))
    times, found = sorted(runs, key=lambda run: run[0]["seconds"])[(len(runs) - 1) // 2]
    key = {"contains": "inside", "project": "distances", "vertices": "vertices"}[request["task"]]
    return answer | times | {"repeats": len(runs), key: (found == 0 if key == "inside" else found).tolist()}


def answer_compiled(name: str, request: Message) -> Message:
    # Only these peers need numba, which is slow to import.
    from compiled.tasks import warmed_up

    method = warmed_up(name, request["m"], request["threads"])
    if method is None:
        return {"status": "skipped", "detail": "it builds facets in 2 to 6 dimensions only"}
    return answer_task(method, request)


def main() -> None:
    names = [*TASK_METHODS, *COMPILED]
    if len(sys.argv) != 2 or sys.argv[1] not in names:
        sys.exit(f"usage: peer.py {'|'.join(names)}")
    name, request = sys.argv[1], json.loads(sys.stdin.readline())
    try:
        if name.startswith("qhull") and request["m"] > qhull.MOST_DIMENSIONS:
            say({"status": "skipped", "detail": "the facets would not fit in memory"})
        elif "task" in request and name in COMPILED:
            say(answer_compiled(name, request))
        elif "task" in request:
            say(answer_task(TASK_METHODS[name], request))
        elif name in METHODS:
            say(answer_query(METHODS[name], request))
        else:
            say({"status": "skipped", "detail": "it does whole tasks only"})
    except RuntimeError as error:
        # Qhull explains itself in the first of many lines.
        say({"status": "failed", "detail": str(error).strip().partition("\n")[0]})


if __name__ == "__main__":
    main()
