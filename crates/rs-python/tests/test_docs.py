"""The examples of docs/python.md, and the docstrings."""

import inspect
import re
from pathlib import Path

import pytest

import rs_codec

PAGE = Path(__file__).parents[3] / "docs" / "python.md"
EXAMPLES = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("number", range(6))
def test_an_example_runs(number: int) -> None:
    assert len(EXAMPLES) == 6
    exec(EXAMPLES[number], {})


@pytest.mark.parametrize("name", rs_codec.__all__)
def test_everything_public_has_a_docstring(name: str) -> None:
    owner = getattr(rs_codec, name)
    attributes = getattr(owner, "__dict__", {})
    members = [member for key, member in attributes.items() if not key.startswith("_")]
    assert all(inspect.getdoc(item) for item in [owner, *members])
