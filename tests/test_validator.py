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


def test_split_words_follow_the_rules_for_goeswith(tmp_path):
    original, tagged = Path(os.environ["FLEXIA_DATA"]) / "ru-taiga" / "dev.conllu", tmp_path / "tagged.conllu"
    sentences = [one for one in original.read_text("utf-8").split("\n\n") if "\tgoeswith\t" in one]
    assert sentences
    for flags in ([], ["--keep"]):
        command = [os.environ.get("FLEXIA", "flexia"), "tag", "-l", "ru", *flags, "-o", tagged]
        subprocess.run(command, input="\n\n".join(sentences), encoding="utf-8", check=True)
        # Level 3 also holds tags against relations, which a wrong tag may fail.
        command = ["udvalidate", "--lang", "ru", "--level", "3", "--max-err", "0", tagged]
        report = subprocess.run(command, capture_output=True, text=True).stderr
        assert "***" in report and "goeswith-" not in report, report


def test_raw_text_with_a_placeholder_tree_is_valid():
    command = [os.environ.get("FLEXIA", "flexia"), "tag", "-l", "ru", "--placeholder-tree"]
    tagged = subprocess.check_output(command, input="Кот спит. Пёс, кажется, лает!".encode())
    result = subprocess.run(["udvalidate", "--lang", "ru", "--level", "2"], input=tagged, capture_output=True)
    assert result.returncode == 0, result.stderr
