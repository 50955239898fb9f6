"""Times whole commands on files that are read in chunks, and counts the bytes that Dask would move.

    python scripts/chunk_speed.py BINARY --base OLDER_BINARY

It prints the tables of docs/large.md. It needs the Python package, 11 GB of disk, and as much free memory
to cache the largest file in; `--scale 0.05` is a quick trial.
"""

import argparse
import itertools
import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ROWS, COLUMNS, QUERIES = 2_000_000, 256, 200
MEMORY = "400MB"
ROUNDS = 3
# The rows of a Dask block of 128 MB.
BLOCK_ROWS = 125_000
# A child's peak is at least its parent's size at the time, so a small process stands between.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    sweeps: int
    # The verdicts' counts, or the vertices.
    summary: str

    def cells(self) -> str:
        return f"{self.seconds:.1f} s | {self.megabytes:.0f} MB"


def run(*command: str | Path) -> Run:
    done = subprocess.run([sys.executable, "-S", "-c", LAUNCHER, *command], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    seconds, peak = map(float, done.stderr.splitlines()[-1].split())
    summary = next(line for line in done.stdout.splitlines() if "undecided" in line or "Vertices" in line)
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds, peak * unit / 1e6, done.stderr.count("\nsweep "), summary.split(", in ")[0])


def best_of(*commands: list[str | Path]) -> list[Run]:
    """The commands take turns. Each gets its least time and its greatest peak."""
    rounds = [[run(*command) for command in commands] for _ in range(ROUNDS)]
    return [
        min(runs)._replace(megabytes=max(one.megabytes for one in runs)) for runs in zip(*rounds, strict=True)
    ]


def write_points(path: Path, rows: int, columns: int) -> NDArray[np.float32]:
    random, step = np.random.default_rng(0), (1 << 24) // columns
    with path.open("wb") as file:
        header = {"descr": "<f4", "fortran_order": False, "shape": (rows, columns)}
        np.lib.format.write_array_header_1_0(file, header)
        for first in range(0, rows, step):
            random.standard_normal((min(step, rows - first), columns), np.float32).tofile(file)
        os.fsync(file.fileno())
    points: NDArray[np.float32] = np.load(path, mmap_mode="r")
    return points


def query_sets(points: NDArray[np.float32]) -> dict[str, NDArray[np.float64]]:
    random = np.random.default_rng(1)
    fresh = random.standard_normal((QUERIES, COLUMNS))
    rows = points[random.choice(len(points), (QUERIES, 5))].astype(np.float64)
    return {
        "new points, all outside": fresh,
        "near the mean, all inside": 0.05 * fresh,
        "half new, half means of 5 rows": np.vstack([fresh[::2], rows[::2].mean(axis=1)]),
        "random convex combinations of 5 rows": np.einsum(
            "qk,qkm->qm", random.dirichlet(np.ones(5), QUERIES), rows
        ),
    }


def against_memory(binary: Path, base: Path, points: Path, queries: Path, rows: int) -> None:
    print("| Queries | Sweeps | In chunks | Peak | In memory | Peak | Ratio |\n|---|" + "---:|" * 6)
    for name, values in query_sets(write_points(points, rows, COLUMNS)).items():
        np.save(queries, values)
        ours, theirs = best_of(
            [binary, "solve", points, queries, "--memory", MEMORY], [base, "solve", points, queries]
        )
        if ours.summary != theirs.summary:
            sys.exit(f"{name}: {ours.summary} in chunks, but {theirs.summary} in memory")
        ratio = ours.seconds / theirs.seconds
        print(f"| {name} | {ours.sweeps} | {ours.cells()} | {theirs.cells()} | {ratio:.2f} |")


def growth(binary: Path, points: Path, queries: Path, rows: int) -> None:
    print("\n| Command | Points | File | Sweeps | Time | Peak |\n|---|" + "---:|" * 5)

    def show(name: str, shape: tuple[int, ...], *arguments: str | Path) -> None:
        (ours,) = best_of([binary, name, points, *arguments, "--memory", MEMORY])
        size = f"{shape[0]} × {shape[1]} | {points.stat().st_size / 1e9:.1f} GB"
        print(f"| `{name}` | {size} | {ours.sweeps} | {ours.cells()} |")

    for count in [rows // 10, rows, 5 * rows]:
        written = write_points(points, count, COLUMNS)
        np.save(queries, query_sets(written)["half new, half means of 5 rows"])
        show("solve", written.shape, queries)
    shape = write_points(points, 150 * rows, 3).shape
    show("vertices", shape)
    np.save(queries, 3 * np.random.default_rng(1).standard_normal((1_000_000, 3)))
    show("solve", shape, queries)


def traffic(points: Path, rows: int) -> None:
    """Each block is swept by itself, as in a Dask task, and what would travel is pickled."""
    from hullbench import _core, _sweeps

    values = write_points(points, rows, COLUMNS)
    print("\n| Sweep | Step, to each worker | From each block | To the client |\n|---|" + "---:|" * 3)
    numbers = itertools.count(1)

    def sweep(step: _core.Step) -> _core.Findings:
        def megabytes(value: object) -> float:
            return len(pickle.dumps(value)) / 1e6

        parts = [
            _sweeps.Slices(values[first : first + BLOCK_ROWS], False, 0, first).sweep(step)
            for first in range(0, rows, BLOCK_ROWS)
        ]
        merged = step.merge(parts, 0)
        sizes = [megabytes(step), np.mean([megabytes(part) for part in parts]), megabytes(merged)]
        print(f"| {next(numbers)} | " + " | ".join(f"{size:.2f} MB" for size in sizes) + " |")
        return merged

    hull = _core.ChunkedHull((rows, COLUMNS), (1e-9, 0.0, 0), 1_000_000_000, False, sweep)
    hull.contains(query_sets(values)["half new, half means of 5 rows"], sweep)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--base", type=Path, help="the build that holds the points; by default the same")
    parser.add_argument("--scale", type=float, default=1.0, help="a factor for every number of rows")
    parser.add_argument("--folder", type=Path, help="where to write the files")
    arguments = parser.parse_args()
    binary, rows = arguments.binary.resolve(), int(ROWS * arguments.scale)
    with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
        points, queries = Path(folder, "points.npy"), Path(folder, "queries.npy")
        against_memory(binary, (arguments.base or binary).resolve(), points, queries, rows)
        growth(binary, points, queries, rows)
        traffic(points, rows)


if __name__ == "__main__":
    main()
