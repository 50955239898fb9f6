"""Times `solve --depth` and `--along` beside HiGHS: `depth_speed.py BINARY [ROWS COLUMNS QUERIES]`.

hullbench's time is the whole verified command. HiGHS solves the first few queries, on one model whose
line alone changes, both from the last basis and from scratch; the faster counts, and its answers must agree.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
PEER_QUERIES = 10


class Program:
    """The greatest t for which origin + t * direction is a combination of the points."""

    def __init__(self, points: Array, is_warm: bool) -> None:
        (n, self.dim), self.t, self.is_warm = points.shape, len(points), is_warm
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        height = self.dim + 1
        self.highs.addRows(height, np.ones(height), np.ones(height), 0, [], [], [])
        values = np.column_stack([points, np.ones(n)]).ravel()
        starts, rows = np.arange(n, dtype=np.int32) * height, np.tile(np.arange(height, dtype=np.int32), n)
        self.highs.addCols(n, np.zeros(n), np.zeros(n), np.full(n, np.inf), len(values), starts, rows, values)
        self.highs.addCol(-1.0, -np.inf, np.inf, 0, [], [])

    def exit(self, origin: Array, direction: Array) -> float:
        for row in range(self.dim):
            self.highs.changeRowBounds(row, origin[row], origin[row])
            self.highs.changeCoeff(row, self.t, -direction[row])
        if not self.is_warm:
            self.highs.clearSolver()
        self.highs.run()
        is_solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return -float(self.highs.getObjectiveValue()) if is_solved else np.nan


def by_highs(points: Array, queries: Array, field: str, is_warm: bool) -> tuple[float, list[float]]:
    """The seconds for each query, and the field's values."""
    program, mean, axis = Program(points, is_warm), points.mean(axis=0), np.eye(points.shape[1])[0]
    start = time.perf_counter()
    if field == "depth":
        values = [1 - 1 / program.exit(mean, query - mean) for query in queries]
    else:
        values = [query[0] - program.exit(query, -axis) for query in queries]
        for query in queries:
            program.exit(query, axis)
    return (time.perf_counter() - start) / len(queries), values


def main() -> None:
    binary = sys.argv[1]
    n, dim, count = map(int, sys.argv[2:]) if len(sys.argv) > 2 else (20_000, 30, 1000)
    stream = np.random.default_rng(0)
    points, queries = stream.normal(size=(n, dim)), 0.5 * stream.normal(size=(count, dim))
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / "points.npy", Path(folder) / "queries.npy"]
        np.save(files[0], points)
        np.save(files[1], queries)
        for flags, field in [(["--depth"], "depth"), (["--along", "0"], "low")]:
            start = time.perf_counter()
            run = subprocess.run([binary, "solve", *files, "--json", *flags], capture_output=True, check=True)
            ours = (time.perf_counter() - start) / count
            found = np.array([json.loads(line)[field] for line in run.stdout.splitlines()], dtype=float)
            few = queries[:PEER_QUERIES]
            theirs, expected = min(by_highs(points, few, field, is_warm) for is_warm in (True, False))
            np.testing.assert_allclose(found[: len(few)], expected, atol=1e-6)
            times = f"{ours * 1e3:.2f} ms a query, HiGHS {theirs * 1e3:.0f} ms"
            print(f"{flags[0]}: {times}, speed-up {theirs / ours:.0f}")


if __name__ == "__main__":
    main()
