"""The options of `lemmatize` that prepare lemmas for counting."""

import pytest

import flexia


@pytest.fixture(scope="module")
def tagger():
    return flexia.Tagger("ru")


def test_negation(tagger):
    text = "Не советую этот чайник."
    assert tagger.lemmatize(text, content_words=True, negation="keep") == ["не", "советовать", "чайник"]
    assert tagger.lemmatize_batch([text], content_words=True, negation="join") == [["не_советовать", "чайник"]]
    with pytest.raises(ValueError, match="keep or join"):
        tagger.lemmatize(text, negation="drop")


def test_stop_words_from_a_collection_or_a_file(tagger, tmp_path):
    path = tmp_path / "stop.txt"
    path.write_text("в\nКошка\n", encoding="utf-8")
    for stop_words in ({"в", "Кошка"}, path, str(path)):
        assert tagger.lemmatize("Кошки спят в Москве", stop_words=stop_words, lowercase=True) == ["спать", "москва"]
    with pytest.raises(OSError, match="missing"):
        tagger.lemmatize("Кошки", stop_words=tmp_path / "missing")


def test_markup_gives_no_lemmas(tagger):
    assert tagger.lemmatize_batch(["Кошки&nbsp;спят<br>"]) == [["кошка", "спать"]]


def test_a_word_of_the_user_dictionary_stays_whole(tmp_path):
    path = tmp_path / "words.tsv"
    path.write_text("C++\tC++\tPROPN\n", encoding="utf-8")
    assert [word.form for word in flexia.Tagger("ru", user_dict=path).tag("Учу C++.")] == ["Учу", "C++", "."]
