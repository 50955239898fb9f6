"""Times hullbench's loading beside NumPy's: `load_speed.py BINARY [ROWS]`.

hullbench's time is a whole process, which a query of the wrong length ends as soon as the points
are loaded. NumPy's is the one call.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def load_with_hullbench(binary: str, points: Path, query: Path) -> None:
    refusal = subprocess.run([binary, "solve", points, query], capture_output=True, text=True).stderr
    if "have 100" not in refusal:
        sys.exit(f"hullbench did not load {points.name}: {refusal}")


def main() -> None:
    binary, rows = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 100_000
    points = np.random.default_rng(0).normal(size=(rows, 100))
    with tempfile.TemporaryDirectory() as name:
        csv, npy, query = (Path(name) / file for file in ("points.csv", "points.npy", "query.npy"))
        np.savetxt(csv, points, delimiter=",", fmt="%.17g")
        np.save(npy, points)
        np.save(query, np.zeros((1, 3)))
        loaders: list[tuple[Path, Callable[[], object]]] = [
            (csv, partial(np.loadtxt, csv, delimiter=",")),
            (npy, partial(np.load, npy)),
        ]
        for path, load in loaders:
            solve = partial(load_with_hullbench, binary, path, query)
            pairs = [(seconds(solve), seconds(load)) for _ in range(3 if path == csv else 9)]
            ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
            print(f"{path.suffix}: hullbench {ours:.3f} s, NumPy {theirs:.3f} s, ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
