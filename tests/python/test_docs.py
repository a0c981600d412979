"""The examples in the docstrings, the README and the manual give what they show."""

import doctest
from pathlib import Path

import pytest

import blatrs

ROOT = Path(__file__).parents[2]
FUNCTIONS = [name for name in blatrs.__all__ if name.islower()]


def run_examples(text, names):
    examples = doctest.DocTestParser().get_doctest(text, dict(names), "example", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > 0 and failed == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_docstring(name):
    run_examples(getattr(blatrs, name).__doc__, vars(blatrs))
    assert f"`{name}(" in (ROOT / "doc/python.md").read_text()


def test_pages():
    run_examples(blatrs.__doc__, {})
    for page in "README.md", "doc/python.md":
        run_examples((ROOT / page).read_text().replace("```", ""), {})
