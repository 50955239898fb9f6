"""Times contenders on a noisy machine, so that neither disturbs the other."""

import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import numpy as np
from job import Array
from numpy.typing import NDArray

from .scipy_peers import UsualCall

ROUNDS = 3
# In a round, a quick call is repeated for this many seconds.
SHORTEST_ROUND = 0.04
# No further round starts after this many seconds.
LONGEST_RACE = 3.0
# SciPy's usual call takes further queries for this many seconds, and is stopped at the cap.
USUAL_SECONDS, USUAL_CAP = 0.5, 6.0


class Timed(NamedTuple):
    seconds: float
    answer: Any


def wait_until_idle() -> None:
    """Waits up to half a second for the threads of numba, BLAS and hullbench to stop spinning."""
    for _ in range(40):
        before = time.process_time()
        time.sleep(0.012)
        if time.process_time() - before < 0.002:
            return


def one_round(call: Callable[[], object]) -> Timed:
    wait_until_idle()
    best, end = float("inf"), time.perf_counter() + SHORTEST_ROUND
    while True:
        start = time.perf_counter()
        answer = call()
        now = time.perf_counter()
        best = min(best, now - start)
        if now >= end:
            return Timed(best, answer)


def alternate(ours: Callable[[], object], peer: Callable[[], object]) -> tuple[Timed, Timed]:
    """Each contender's best time, from rounds in which they take turns."""
    rounds: list[tuple[Timed, Timed]] = []
    end = time.perf_counter() + LONGEST_RACE
    while len(rounds) < ROUNDS and time.perf_counter() < end:
        rounds.append((one_round(ours), one_round(peer)))
    our_best, peer_best = (min(side, key=lambda timed: timed.seconds) for side in zip(*rounds, strict=True))
    return our_best, peer_best


def send_estimate(call: UsualCall, points: Array, queries: Array, pipe: Connection) -> None:
    start = time.perf_counter()
    answer = call(points)
    prepared, done = time.perf_counter(), 0
    parts: list[NDArray[Any]] = []
    while done < len(queries) and time.perf_counter() - prepared < USUAL_SECONDS:
        parts.append(answer(queries[done : 2 * done + 1]))
        done += len(parts[-1])
    seconds = prepared - start + (time.perf_counter() - prepared) * len(queries) / done
    pipe.send(Timed(seconds, np.concatenate(parts)))


def estimate(call: UsualCall, points: Array, queries: Array) -> Timed | None:
    """The time for all the queries, scaled up from the first ones, with their answers; None at the cap."""
    wait_until_idle()
    # A process can be stopped in the middle of a call, and a forked one shares the points.
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=send_estimate, args=(call, points, queries, sender), daemon=True)
    worker.start()
    sender.close()
    timed: Timed | None = receiver.recv() if receiver.poll(USUAL_CAP) else None
    worker.kill()
    worker.join()
    return timed
