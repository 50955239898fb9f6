"""Times hullbench's verified calls from Python beside the strongest peers, and prints Markdown tables.

Preparation is on the clock for both, and both may use every core. They take turns for up to three rounds,
and each one's best time counts. A speed-up is the peer's time over hullbench's, with losses in bold. Where a
table has a speed-up for each distribution, its times are for normal points; standard error has the others.
The exit status is 1 if answers differ for no known reason.

It needs the hullbench package and those of requirements.txt. The first run also compiles the peers.
"""

import argparse
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import hullbench
import numba
from calls import inputs, races
from calls.races import Builder
from calls.scipy_peers import UsualCall, find_simplex, linprog, nnls
from calls.table import USUAL, Table
from compiled.runtime import THREADS


class Size(NamedTuple):
    n: int
    m: int
    queries: int = 0
    usual: UsualCall | None = None


class Data(NamedTuple):
    """A real set or "normal", a kind of inside queries, and how many queries or points to take."""

    name: str
    inside: str | None = None
    queries: int | None = None
    points: int | None = None
    usual: UsualCall | None = None
    # Whether some rows or queries are so near the boundary that the peer's tolerance decides them.
    has_ties: bool = False


def on_distributions(build: Builder, sizes: list[Size], table: Table, _: Path) -> None:
    for n, m, count, usual in sizes:
        row = {"Points": f"{n} × {m}"} | ({"Queries": str(count)} if count else {})
        usual_cell = {}
        for distribution in inputs.DISTRIBUTIONS:
            points, queries = inputs.drawn(distribution, n, m, count)
            case, race = f"{n} × {m} {distribution} points", build(points, queries)
            figures, ours = table.run(case, race)
            if distribution == "normal":
                row |= {"hullbench": figures.ours, "Peer": figures.peer}
                if usual:
                    usual_cell = {USUAL: table.usual(case, race, ours, usual, points, queries)}
            row[f"Speed-up, {distribution}"] = figures.speed_up
        table.rows.append(row | usual_cell)


def on_solid(table: Table, _: Path) -> None:
    points = inputs.colour_solid(bands=400)
    (ours, peer, speed_up), _run = table.run("the solid", races.vertices_by_qhull(points, points[:0]))
    table.rows.append({"Points": f"{len(points)} × 3", "hullbench": ours, "Peer": peer, "Speed-up": speed_up})


def on_data(build: Builder, sets: list[Data], table: Table, folder: Path) -> None:
    for data in sets:
        if data.name in inputs.REAL_SETS:
            case = inputs.REAL_SETS[data.name] + (f", {data.inside} queries" if data.inside else "")
            points, queries = inputs.real(folder, data.name, data.inside)
        else:
            case, (points, queries) = f"{data.name} points", inputs.drawn(data.name, 10_000, 12, 20_000)
        points, queries = points[: data.points], queries[: data.queries]
        race = build(points, queries)
        if data.has_ties:
            race = races.with_other_tolerance(race)
        figures, ours = table.run(case, race)
        row = {"Data": case, "Points": f"{len(points)} × {points.shape[1]}"}
        if build is not races.vertices_by_wolfe:
            row["Queries"] = str(len(queries))
        row |= {"hullbench": figures.ours, "Peer": figures.peer, "Speed-up": figures.speed_up}
        if data.usual:
            row[USUAL] = table.usual(case, race, ours, data.usual, points, queries)
        table.rows.append(row)


CONTAINS = [
    Size(1000, 2, 10**6, find_simplex),
    Size(1000, 3, 10**6, find_simplex),
    Size(10**5, 3, 10**5, find_simplex),
    Size(1000, 4, 10**6),
    Size(10**4, 4, 10**5),
    Size(10**4, 5, 10**5),
]
VERTICES = [Size(10**6, 2), Size(10**6, 3)]
LINES = [Size(n, m, 20_000) for n, m in [(1000, 2), (1000, 3), (10**5, 3), (1000, 4), (1000, 5)]]
FACETS = [
    Size(n, m) for n, m in [(100, 3), (1000, 3), (10**5, 3), (1000, 4), (10**4, 4), (1000, 5), (300, 6)]
]
SMALL = [Size(n, m) for n, m in [(10, 2), (30, 2), (50, 2), (10, 3), (30, 3), (50, 3), (30, 4), (50, 5)]]
LOOP = [Size(1000, 3, 10_000), Size(10**5, 3, 10_000), Size(1000, 5, 10_000)]
MANY_CONTAINS = [
    Data("normal"),
    Data("shuttle", has_ties=True),
    Data("letter", usual=linprog),
    Data("pines", usual=linprog),
    Data("wordllama"),
    Data("fashion"),
]
INSIDE = [
    Data("pines", "near"),
    Data("pines", "central", queries=100),
    Data("fashion", "near", queries=32),
    Data("fashion", "central", queries=4),
]
MANY_PROJECT = [
    Data("normal"),
    Data("shuttle", queries=2000, has_ties=True),
    Data("letter", usual=nnls),
    Data("pines", usual=nnls),
    Data("wordllama", queries=500),
    Data("fashion", queries=500),
]
BRIEF_CONTAINS = [Size(300, 200, 1000), Size(50_000, 100, 1000), Size(5000, 1000, 200)]
BRIEF_PROJECT = [Size(10, 200, 5000), Size(50, 20, 3000), Size(300, 200, 1000)]
MANY_VERTICES = [
    Data("normal"),
    Data("shuttle", has_ties=True),
    Data("letter"),
    Data("pines"),
    Data("wordllama", points=10_000),
]

Section = tuple[str, Callable[[Table, Path], None]]
FEW: dict[str, Section] = {
    "contains": (
        "`contains`, beside `numba-facets`",
        partial(on_distributions, races.contains_by_facets, CONTAINS),
    ),
    "vertices": (
        "`vertices`, beside `numba-facets`",
        partial(on_distributions, races.vertices_by_facets, VERTICES),
    ),
    "depth": ("`depth`, beside NumPy on Qhull's facets", partial(on_distributions, races.depth, LINES)),
    "ray": ("`ray`, beside NumPy on Qhull's facets", partial(on_distributions, races.ray, LINES[:-1])),
    "facets": ("`facets`, beside SciPy's `ConvexHull`", partial(on_distributions, races.facets, FACETS)),
    "small": (
        "`vertices` of a small set, beside SciPy's `ConvexHull`",
        partial(on_distributions, races.vertices_by_qhull, SMALL),
    ),
    "loop": (
        "The mean time of `contains` on one query a call, beside NumPy on Qhull's facets",
        partial(on_distributions, races.one_query_a_call, LOOP),
    ),
    "solid": ("`vertices` of a finely faceted solid, beside SciPy's `ConvexHull`", on_solid),
}
MANY: dict[str, Section] = {
    "many-contains": (
        "`contains`, beside `numba-wolfe`",
        partial(on_data, races.contains_by_wolfe, MANY_CONTAINS),
    ),
    "many-inside": (
        "`contains` on queries that are inside, beside `numba-wolfe`",
        partial(on_data, races.contains_by_wolfe, INSIDE),
    ),
    "many-project": (
        "`project`, beside `numba-wolfe`",
        partial(on_data, races.project_by_wolfe, MANY_PROJECT),
    ),
    "many-brief-contains": (
        "`contains` where the search is brief, beside `numba-wolfe`",
        partial(on_distributions, races.contains_by_wolfe, BRIEF_CONTAINS),
    ),
    "many-brief-project": (
        "`project` on few rows, beside `numba-wolfe`",
        partial(on_distributions, races.project_by_wolfe, BRIEF_PROJECT),
    ),
    "many-vertices": (
        "`vertices`, beside `numba-wolfe`",
        partial(on_data, races.vertices_by_wolfe, MANY_VERTICES),
    ),
}
SECTIONS = FEW | MANY
GROUPS = {"few": list(FEW), "many": list(MANY)}


def arguments() -> tuple[list[str], Path]:
    """The chosen sections, and the folder of the real data."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    choices, unpacked = ", ".join([*GROUPS, *SECTIONS]), Path(__file__).resolve().parents[2] / ".datasets"
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {choices}; by default, all")
    parser.add_argument("--data", type=Path, default=unpacked, help="the folder that datasets.py filled")
    given = parser.parse_args()
    names = [name for word in given.sections or GROUPS for name in GROUPS.get(word, [word])]
    if unknown := [name for name in names if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]!r}; choose from {choices}")
    files = [given.data / f"{name}_{part}.npy" for name in inputs.REAL_SETS for part in ("points", "queries")]
    if set(names) & set(MANY) and (missing := [file for file in files if not file.exists()]):
        parser.error(f"{missing[0]} is missing; run `datasets.py {given.data}` first")
    return names, given.data


def main() -> None:
    names, folder = arguments()
    THREADS.resize(numba.get_num_threads())
    # The solid and Shuttle have extreme rows within the tolerance; the tables note where that matters.
    warnings.simplefilter("ignore", hullbench.PrecisionWarning)
    has_fault = False
    for name in names:
        title, fill = SECTIONS[name]
        table = Table(title)
        fill(table, folder)
        print(table, end="\n\n", flush=True)
        has_fault |= table.has_fault
    sys.exit(int(has_fault))


if __name__ == "__main__":
    main()
