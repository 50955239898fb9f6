"""The examples in the manual and in the docstrings."""

import doctest
import re
from pathlib import Path

import hullbench
import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["docs/python.md", "docs/recipes.md", "docs/large.md", "README.md"])
def test_the_examples_run(page):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert examples or page == "README.md"
    exec(compile("\n".join(examples), page, "exec"), {})


def test_the_docstring_runs():
    results = doctest.testmod(hullbench)
    assert results.attempted and not results.failed
