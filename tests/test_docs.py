"""Runs the examples of the README and the manual. Needs the Python package installed.

A `console` block is a transcript: each `$ ` line must succeed and print the lines under it, among which `...` stands
for any text. A `pycon` block is a doctest. The blocks of a page share a folder that holds the samples.
"""

import doctest
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_do_what_they_show(page, tmp_path, monkeypatch):
    for folder in ("ud-data", "docs/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("treebanks"))
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=flags).run(example).failed == 0
            continue
        for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            printed = subprocess.check_output(["bash", "-o", "pipefail", "-c", command], encoding="utf-8")
            assert doctest.OutputChecker().check_output(shown, printed, flags), f"{command}\n{printed}"
