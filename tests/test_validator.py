"""Flexia's output passes the official validator. Needs udtools and FLEXIA_DATA.

Text with a placeholder tree passes at the default level. A retagged treebank is checked at level 2, because the higher
levels compare tags with the gold relations, which any wrong tag may contradict.
"""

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
    assert tagged.read_text("utf-8").count("\n") == original.read_text("utf-8").count("\n")
    result = subprocess.run(["udvalidate", "--lang", language, "--level", "2", tagged], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_split_words_follow_the_rules_for_goeswith(tmp_path):
    original, tagged = Path(os.environ["FLEXIA_DATA"]) / "ru-taiga" / "dev.conllu", tmp_path / "tagged.conllu"
    sentences = [one for one in original.read_text("utf-8").split("\n\n") if "\tgoeswith\t" in one]
    assert sentences
    for flags in ([], ["--keep"]):
        command = [os.environ.get("FLEXIA", "flexia"), "tag", "-l", "ru", *flags, "-o", tagged]
        subprocess.run(command, input="\n\n".join(sentences), encoding="utf-8", check=True)
        assert "\tgoeswith\t" in tagged.read_text("utf-8")
        # Only the tests of goeswith count, since a wrong tag may fail others.
        command = ["udvalidate", "--lang", "ru", "--level", "3", "--max-err", "0", tagged]
        report = subprocess.run(command, capture_output=True, text=True).stderr
        assert "***" in report and "goeswith-" not in report, report


def tag(text: str, *flags: str) -> str:
    command = [os.environ.get("FLEXIA", "flexia"), "tag", *flags]
    tagged = subprocess.check_output(command, input=text, encoding="utf-8")
    assert "\n1\t" in tagged
    return tagged


def validate(conllu: str, language: str, *flags: str) -> subprocess.CompletedProcess[str]:
    command = ["udvalidate", "--lang", language, "--max-err", "0", *flags]
    return subprocess.run(command, input=conllu, capture_output=True, encoding="utf-8")


def dev_sentences(treebank: str) -> list[str]:
    return (Path(os.environ["FLEXIA_DATA"]) / treebank / "dev.conllu").read_text("utf-8").strip().split("\n\n")


def test_raw_text_with_a_placeholder_tree_is_valid():
    text = "Кот спит. Пёс, кажется, лает!\n\n— Да, — сказал он.\n\n«Нет» (может быть)...\n\n?!"
    result = validate(tag(text, "-l", "ru", "--placeholder-tree"), "ru")
    assert result.returncode == 0, result.stderr


def dev_text(treebank):
    lines = "\n".join(dev_sentences(treebank)).split("\n")
    return "\n".join(line.removeprefix("# text = ") for line in lines if line.startswith("# text = "))


@pytest.mark.parametrize(("language", "treebank"), [("bg", "bg-btb"), ("ru", "ru-taiga")])
def test_dev_text_with_a_placeholder_tree_is_valid(language, treebank):
    result = validate(tag(dev_text(treebank), "-l", language, "--sentence-per-line", "--placeholder-tree"), language)
    assert result.returncode == 0, result.stderr


# `--keep` takes an empty FEATS column for a gap, and gives features to a Russian noun that first got none.
REFILLS_FEATS = pytest.mark.xfail(strict=True, raises=AssertionError, reason="known failure")


@pytest.mark.parametrize(
    ("language", "treebank"), [("bg", "bg-btb"), pytest.param("ru", "ru-taiga", marks=REFILLS_FEATS)]
)
def test_conllu_input_gets_the_same_placeholder_tree(language, treebank):
    without_tree = tag(dev_text(treebank), "-l", language, "--sentence-per-line")
    tagged = tag(dev_text(treebank), "-l", language, "--sentence-per-line", "--placeholder-tree")
    # CoNLL-U input takes another path through the writer.
    assert tag(without_tree, "-l", language, "--keep", "--placeholder-tree") == tagged


def test_fixed_expressions_keep_ext_pos():
    original = "".join(f"{one}\n\n" for one in dev_sentences("ru-taiga") if "\tfixed\t" in one)
    assert "ExtPos=" in original
    before, after = (validate(text, "ru").stderr for text in (original, tag(original, "-l", "ru")))
    assert "***" in after
    assert after.count("fixed-without-extpos") <= before.count("fixed-without-extpos"), after


def test_features_with_digits_are_sorted_as_the_validator_wants():
    conllu = "# sent_id = 1\n# text = коты\n1\tкоты\t_\tNOUN\t_\tCase2=Loc\t0\troot\t_\t_\n\n"
    tagged = tag(conllu, "-l", "ru", "--keep")
    assert "Case2=Loc|Case=" in tagged
    # The higher levels reject the feature itself, which Russian does not have.
    result = validate(tagged, "ru", "--level", "3")
    assert result.returncode == 0, result.stderr
