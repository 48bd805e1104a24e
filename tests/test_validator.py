"""Tagged treebanks pass the official validator at level 2, as the originals do. Needs udtools and FLEXIA_DATA."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.mark.parametrize("engine", ["context", "hmm"])
@pytest.mark.parametrize(("language", "treebank"), [("bg", "bg-btb"), ("ru", "ru-taiga")])
def test_tagged_dev_files_are_valid(language, treebank, engine, tmp_path):
    original, tagged = Path(os.environ["FLEXIA_DATA"]) / treebank / "dev.conllu", tmp_path / "tagged.conllu"
    flexia = os.environ.get("FLEXIA", "flexia")
    subprocess.run([flexia, "tag", "-l", language, "--engine", engine, original, "-o", tagged], check=True)
    result = subprocess.run(["udvalidate", "--lang", language, "--level", "2", tagged], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
