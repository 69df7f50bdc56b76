"""The examples, and every Python sample in the docs, run as they stand."""

import doctest
import re
import runpy
import sys
from pathlib import Path

import acz
import pytest

PACKAGE = Path(__file__).parents[1]


@pytest.mark.parametrize("name", ["hyperprior", "text", "tolerance"])
def test_an_example_runs(name, capsys):
    runpy.run_path(str(PACKAGE / "examples" / f"{name}.py"), run_name="__main__")
    assert "bits" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_samples_of_a_page_run(page, tmp_path, monkeypatch):
    text = (PACKAGE.parents[1] / page).read_text(encoding="utf-8")
    samples = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    if sys.version_info < (3, 11):
        samples = [sample for sample in samples if "acz.zarr" not in sample]
    assert samples
    monkeypatch.chdir(tmp_path)
    exec("\n".join(samples), {})


def test_the_docstring_runs():
    assert doctest.testmod(acz) == (0, 5)
