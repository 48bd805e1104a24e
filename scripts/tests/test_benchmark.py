import sys

import pytest

from bench import corpus, revision
from bench.corpus import Word
from bench.measurements import DICTIONARY, ROOT, different_words, limited, russian_file
from bench.process import measure


def test_scores():
    gold = [[Word("Ежи", "ёж", "NOUN", "Case=Nom|Number=Plur"), Word("!", "!", "PUNCT")]]
    predicted = [[Word("Ежи", "Еж", "PROPN", "Case=Nom|Gender=Masc|Number=Plur"), Word("!", "!", "PUNCT")]]
    assert corpus.scores(gold, predicted) == {"upos": 50, "feats": 50, "cng": 100, "lemma": 50, "folded": 100}
    with pytest.raises(ValueError, match="does not have the words"):
        corpus.scores(gold, [gold[0][:1]])


def test_both_corpus_formats_read_alike(tmp_path):
    sentences = [[Word("да", "да", "PART", "Polarity=Pos")]]
    for text in (corpus.conllu(sentences), "1\tда\tда\tPART\tPolarity=Pos\r\n"):
        (tmp_path / "corpus").write_bytes(text.encode())
        assert corpus.read(tmp_path / "corpus") == sentences


def test_the_different_words_are_different():
    words = b"".join(limited(different_words(), 10_000)).split()
    assert len(set(words)) == len(words) == 10_000


def test_peak_memory_is_the_childs_alone():
    ballast = b"x" * 200_000_000
    usage = measure([sys.executable, "-S", "-c", "b'x' * 50_000_000"])
    assert 50_000_000 < usage.peak_bytes < len(ballast) / 2


def test_a_failure_is_never_taken_for_a_fast_run():
    with pytest.raises(RuntimeError, match="broken"):
        measure([sys.executable, "-c", "raise SystemExit('bro' + 'ken')"], [b"x" * 1_000_000])


def test_an_unknown_revision_is_named_before_anything_is_built(tmp_path):
    with pytest.raises(ValueError, match="no-such-branch: no such revision"):
        revision.checkout(ROOT, "no-such-branch", tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_the_bundled_files_are_found_in_this_checkout_and_in_older_revisions(tmp_path):
    assert russian_file(ROOT / "models", "model").is_file()
    assert russian_file(ROOT / "dictionaries", "dict").samefile(DICTIONARY)
    (tmp_path / "ru.model").touch()
    assert russian_file(tmp_path, "model") == tmp_path / "ru.model"
