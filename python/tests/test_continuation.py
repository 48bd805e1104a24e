"""Training that continues from a model."""

import subprocess
import sys
from pathlib import Path

import pytest

import flexia

FIXTURES = Path(__file__).parents[2] / "tests" / "fixtures" / "v1"
BATCH = FIXTURES / "ru.conllu"


def test_a_bundled_parent_is_not_forgotten(tmp_path):
    tagger = flexia.train(BATCH, tmp_path / "own.model", from_model="ru")
    assert tagger.lemmatize(["Инженеры", "работают"]) == ["инженер", "работать"]


def test_python_and_the_command_continue_to_the_same_bytes(tmp_path):
    parent = FIXTURES / "counts.model"
    flexia.train(BATCH, tmp_path / "a", from_model=parent)
    subprocess.run([sys.executable, "-m", "flexia", "train", "--from", parent, "-o", tmp_path / "b", BATCH], check=True)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_another_dictionary_is_refused(tmp_path):
    with pytest.raises(ValueError, match="cannot use another dictionary"):
        flexia.train(BATCH, tmp_path / "own.model", from_model="ru", dict="ru")
