"""Runs the examples of the README and the manual, and checks the links and paths in them.

A `console` block is a transcript: each `$ ` line must succeed and print the lines under it, in which `...` matches
any text. A `pycon` block is a doctest. The blocks of a page run in one folder, which contains the sample files.

FLEXIA names the command, if it is not the one on the PATH. The `pycon` blocks need the Python package installed.
"""

import doctest
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("[!.]*/README.md")])
PAGES += sorted(ROOT.glob("tests/*/README.md"))
PAGES_WITH_EXAMPLES = [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))]
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)")
PATH_IN_CODE = re.compile(r"`((?:src|crates|tests|scripts|docs|python|examples|models|dictionaries|\.ci)/[\w./-]*)[` ]")


def page_name(page: Path) -> str:
    return page.relative_to(ROOT).as_posix()


def anchors(page: Path) -> set[str]:
    """The anchors that GitHub generates for the page's headings."""
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_examples_are_found():
    assert {"README.md", "docs/python.md"} <= set(map(page_name, PAGES_WITH_EXAMPLES))


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text("utf-8")
    assert [path for path in PATH_IN_CODE.findall(text) if not (ROOT / path).exists()] == []
    for path, anchor in LINK.findall(text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize("page", PAGES_WITH_EXAMPLES, ids=page_name)
def test_examples_do_what_they_show(page, tmp_path, monkeypatch):
    for folder in ("ud-data", "docs/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("treebanks"))
    if command := os.environ.get("FLEXIA"):
        (tmp_path / "bin").mkdir()
        (tmp_path / "bin/flexia").symlink_to(Path(shutil.which(command) or command).resolve(strict=True))
        monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
            results = doctest.DocTestRunner(optionflags=flags).run(example)
            assert results.attempted > 0 and results.failed == 0
            continue
        before, *steps = re.split(r"^\$ ", text, flags=re.MULTILINE)
        assert steps and not before, f"a console block must start with a command:\n{text}"
        for step in steps:
            command, _, shown = step.partition("\n")
            printed = subprocess.check_output(["bash", "-o", "pipefail", "-c", command], encoding="utf-8")
            assert doctest.OutputChecker().check_output(shown, printed, flags), f"{command}\n{printed}"
