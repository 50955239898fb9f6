"""`verify.py` accepts what the program prints, and no forgery of it. HULLBENCH names the program."""

import json
import os
import subprocess

import numpy as np
import pytest
import verify


def status(folder, points, queries, answers=None):
    paths = [str(folder / name) for name in ("points.npy", "queries.npy", "answers.jsonl")]
    np.save(paths[0], points)
    np.save(paths[1], queries)
    with open(paths[2], "w") as file:
        if answers is None:
            subprocess.run([os.environ["HULLBENCH"], "solve", *paths[:2], "--json"], stdout=file, check=True)
        else:
            file.writelines(json.dumps({"query": 0} | answer) + "\n" for answer in answers)
    return verify.main(*paths)


@pytest.mark.parametrize("m", [1, 3, 8, 40])
@pytest.mark.parametrize("kind", ["plain", "far", "stretched", "rounded"])
def test_the_programs_answers_are_proved(tmp_path, m, kind):
    random = np.random.default_rng(m)
    rows = random.normal(size=(330, m))
    rows = {
        "plain": rows,
        "far": rows + 1e9,
        "stretched": rows * np.geomspace(1e-30, 1e30, m),
        "rounded": rows.round(),
    }[kind]
    points = rows[:300]
    queries = np.vstack([rows[295:], random.dirichlet(np.ones(3), 20) @ points[:3]])
    assert status(tmp_path, points, queries) == 0


@pytest.mark.parametrize(
    ("query", "answer", "expected"),
    [
        ([1, 1], {"weights": [[0, 0.5], [1, 0.25], [2, 0.25]]}, 0),
        ([2, -3.9e-9], {"weights": [[0, 0.5], [1, 0.5]]}, 0),
        ([2, -4.1e-9], {"weights": [[0, 0.5], [1, 0.5]]}, 1),
        ([3, 3], {"weights": [[0, -0.5], [1, 0.75], [2, 0.75]]}, 1),
        ([3, 3], {"weights": [[1, 0.75], [2, 0.75]]}, 1),
        ([0, 4], {"weights": [[-1, 1.0]]}, 1),
        ([0, 0], {"weights": []}, 1),
        ([2, -5e-324], {"normal": [0, 1]}, 0),
        ([2, 0], {"normal": [0, 1]}, 1),
        ([3, 3], {"normal": [-1, 0]}, 1),
        ([3, 3], {"normal": [0, 0]}, 1),
        ([-1, 3], {"normal": [1]}, 1),
        ([-1, 3], {"normal": [float("inf"), 0]}, 1),
        ([3, 3], {"verdict": "undecided"}, 1),
        ([3, 3], {"query": 1, "normal": [-1, -1]}, 1),
    ],
)
def test_a_certificate_stands_or_falls_at_the_exact_line(tmp_path, query, answer, expected):
    verdict = {"verdict": "inside" if "weights" in answer else "outside"}
    assert status(tmp_path, [[0, 0], [4, 0], [0, 4]], [query], [verdict | answer]) == expected


def test_a_missing_answer_is_no_proof(tmp_path):
    assert status(tmp_path, [[0.0], [1.0]], [[0.5]], []) == 1
