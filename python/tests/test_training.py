import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import flexia

SAMPLE = Path(__file__).parents[2] / "ud-data" / "sample-ru.conllu"


@pytest.fixture
def corpus(tmp_path):
    return Path(shutil.copy(SAMPLE, tmp_path / "corpus.conllu"))


@pytest.fixture
def lemmas_as_xpos(tmp_path):
    rows = (f"1\tw{number}s\tw{number}\tNOUN\tw{number}\t_\t_\t_\t_\t_\n\n" for number in range(600))
    (tmp_path / "odd.conllu").write_text("".join(rows))
    return tmp_path / "odd.conllu"


@pytest.mark.parametrize("role", ["corpora", "dev", "partial", "other", "silver"])
def test_no_input_is_overwritten(corpus, role):
    link = corpus.with_name("link")
    link.symlink_to(corpus)
    with pytest.raises(FileExistsError, match=r"would overwrite an input.*force=True"):
        flexia.train(**{"corpora": SAMPLE, role: corpus}, output=link)
    assert corpus.read_bytes() == SAMPLE.read_bytes()


def test_other_text_is_replaced_only_by_force(corpus):
    with pytest.raises(FileExistsError, match="not an earlier result"):
        flexia.train(corpus.with_name("absent"), corpus)
    assert corpus.read_bytes() == SAMPLE.read_bytes()
    assert flexia.train(SAMPLE, corpus, force=True, epochs=1).lemmatize(["."]) == ["."]
    first = corpus.read_bytes()
    flexia.train(SAMPLE, corpus, epochs=2)
    assert corpus.read_bytes() != first


def test_an_output_that_cannot_be_written_fails_before_the_work(tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere"):
        flexia.train(tmp_path / "absent", tmp_path / "nowhere" / "own.model")


def test_a_huge_tagset_is_a_warning_at_the_callers_line(lemmas_as_xpos, tmp_path):
    with pytest.warns(UserWarning, match="600 different tags.*odd.conllu, the XPOS column") as caught:
        flexia.train(lemmas_as_xpos, tmp_path / "own.model", epochs=1)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_warning_comes_before_the_work_and_may_end_it(lemmas_as_xpos, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        flexia.train(SAMPLE, tmp_path / "normal.model", epochs=1)
        with pytest.raises(UserWarning):
            flexia.train(lemmas_as_xpos, tmp_path / "own.model", epochs=10**8)
    assert not (tmp_path / "own.model").exists()


def test_python_and_the_command_train_the_same_bytes(tmp_path):
    flexia.train(SAMPLE, tmp_path / "a", epochs=1)
    subprocess.run([sys.executable, "-m", "flexia", "train", "--epochs=1", "-o", tmp_path / "b", SAMPLE], check=True)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_plain_text_is_named_on_the_card(tmp_path):
    (tmp_path / "plain.txt").write_text("Ежи зимой спят.\n", encoding="utf-8")
    tagger = flexia.train(SAMPLE, tmp_path / "own.model", text=tmp_path / "plain.txt", epochs=1)
    assert "plain.txt (text): 1 sentences, 4 words" in tagger.info()


def test_silver_teaches_words_and_the_size_limit_is_met(tmp_path):
    silver, model = tmp_path / "silver.conllu", tmp_path / "model"
    silver.write_text("1\tежи\tёж\tNOUN\t_\t_\t_\t_\t_\t_\n\n" * 5, encoding="utf-8")
    assert flexia.train(SAMPLE, model, silver=silver, max_size=0.2).lemmatize(["ежи"]) == ["ёж"]
    assert model.stat().st_size <= 200_000
    with pytest.raises(ValueError, match="megabytes"):
        flexia.train(SAMPLE, model, max_size=0)
