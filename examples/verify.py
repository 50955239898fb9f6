"""Rechecks the verdicts that `hullbench solve --json` printed, in exact fractions.

    hullbench solve points.npy queries.npy --json > answers.jsonl
    python verify.py points.npy queries.npy answers.jsonl

It shares no code with hullbench, and it defines the two certificates at the default tolerance.
Every float stands for the fraction that it is. The exit status is 0 only if every query has one
answer and each is proved, 1 if not, and 2 if the files cannot be read.
"""

import json
import sys
from fractions import Fraction
from operator import mul

import numpy as np

EPS = Fraction(1, 10**9)
LAST_PLACES = Fraction(4, 2**52)
SUM_SLACK = Fraction(1, 10**10)


def whole(rows: list[list[float]]) -> list[list[int]]:
    """The rows times one power of two that makes all their values whole. No check depends on the unit."""
    ratios = [[value.as_integer_ratio() for value in row] for row in rows]
    unit = max(denominator for row in ratios for _, denominator in row)
    return [[numerator * (unit // denominator) for numerator, denominator in row] for row in ratios]


def tolerances(points: list[list[int]]) -> list[Fraction]:
    """For each column: a share of its range, and a few last places of its largest value."""
    columns = zip(*points, strict=True)
    return [EPS * (max(column) - min(column)) + LAST_PLACES * max(map(abs, column)) for column in columns]


def check_inside(
    points: list[list[int]], query: list[int], allowed: list[Fraction], weights: list[tuple[int, float]]
) -> None:
    """The weights are a convex combination of rows that is within the tolerance in every column."""
    terms = [(row, Fraction(weight)) for row, weight in weights]
    if not all(0 <= row < len(points) and weight >= 0 for row, weight in terms):
        raise ValueError("a weight is negative, or on a row that does not exist")
    total = sum((weight for _, weight in terms), Fraction(0))
    if abs(total - 1) > SUM_SLACK:
        raise ValueError(f"the weights sum to {float(total)}")
    for column, value in enumerate(query):
        mean = sum(weight * points[row][column] for row, weight in terms) / total
        if abs(mean - value) > allowed[column]:
            raise ValueError(f"the weights miss the query in column {column}")


def check_outside(points: list[list[int]], query: list[int], normal: list[float]) -> None:
    """Every row lies strictly beyond the query along the normal."""
    if len(normal) != len(query):
        raise ValueError(f"the normal has {len(normal)} coordinates")
    [direction] = whole([[float(entry) for entry in normal]])
    level = sum(map(mul, direction, query))
    for number, row in enumerate(points):
        if sum(map(mul, direction, row)) <= level:
            raise ValueError(f"the normal does not separate row {number} from the query")


def read(points_path: str, queries_path: str) -> tuple[list[list[int]], list[list[int]]]:
    points, queries = (
        np.load(path).astype(np.float64, casting="same_kind") for path in (points_path, queries_path)
    )
    points = points.reshape(len(points), -1)
    if queries.ndim == 1:
        queries = queries.reshape(-1, points.shape[1])
    rows = whole(np.concatenate([points, queries]).tolist())
    return rows[: len(points)], rows[len(points) :]


def main(points_path: str, queries_path: str, answers_path: str) -> int:
    points, queries = read(points_path, queries_path)
    with open(answers_path, "rb") as file:
        answers = [json.loads(line) for line in file if line.strip()]
    if [answer["query"] for answer in answers] != list(range(len(queries))):
        print(f"The answers are not those of the queries 0 to {len(queries) - 1}, in order.")
        return 1
    allowed = tolerances(points)
    proved = 0
    for query, answer in zip(queries, answers, strict=True):
        try:
            if answer["verdict"] == "inside":
                check_inside(points, query, allowed, answer["weights"])
            elif answer["verdict"] == "outside":
                check_outside(points, query, answer["normal"])
            else:
                raise ValueError(f"it is {answer['verdict']}")
            proved += 1
        except (ValueError, LookupError, TypeError, OverflowError) as fault:
            print(f"Query {answer['query']} is not proved: {fault}.")
    print(f"{proved} of {len(queries)} verdicts are proved. Distances, depths and ranges are not checked.")
    return int(proved < len(queries))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    try:
        sys.exit(main(*sys.argv[1:]))
    except (OSError, ValueError, LookupError, TypeError, OverflowError) as error:
        print(f"error: cannot read the files: {error!r}", file=sys.stderr)
        sys.exit(2)
