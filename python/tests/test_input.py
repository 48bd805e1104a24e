"""Untidy input, as it comes from JSON and pandas: lone surrogates and missing values."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import flexia

RU = flexia.Tagger("ru")
TRUNCATED = json.loads(r'"\ude00Кошки спят\ud83d 🙂 на \ud83d\ud83d окне. Собаки лают \ud83d"')


def repaired(text):
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def test_a_lone_surrogate_keeps_offsets_and_its_neighbours():
    before, words, after = RU.tag_batch(["Дни", TRUNCATED, "Ночи"])
    assert [repaired(TRUNCATED[word.start : word.end]) for word in words] == [word.form for word in words]
    assert (words[-1].form, words[-1].end) == ("\ufffd", len(TRUNCATED))
    lemmas = [word.lemma for word in before + words + after if word.form.isalpha()]
    assert lemmas == ["день", "кошка", "спать", "на", "окно", "собака", "лаять", "ночь"]


def test_two_halves_of_a_pair_are_two_characters():
    text = chr(0xD83D) + chr(0xDE00) + " кошки"
    assert (RU.tag(text)[-1].start, RU.tag(text)[-1].end) == (3, 8)


@pytest.mark.parametrize("call", [RU.tag, RU.lemmatize, RU.tag_conllu, RU.analyze, RU.inflect])
def test_every_call_reads_a_surrogate_as_the_replacement_character(call):
    assert (result := call("кош\ud83dка")) and result == call("кош\ufffdка")


def test_a_list_of_words_may_hold_surrogates():
    assert RU.lemmatize_batch([["Кошки", "\udc00", "спят"]]) == [["кошка", "\ufffd", "спать"]]


@pytest.mark.parametrize("missing", [None, float("nan"), np.nan, pd.NA])
def test_a_missing_value_is_named_by_its_position(missing):
    with pytest.raises(TypeError, match=r"^texts\[2\]: .* missing value .*fillna"):
        RU.tag_batch(pd.Series(["Кошки", "спят", missing], index=[7, 8, 9], dtype=object))
    for call in (RU.tag_batch, RU.lemmatize_batch):
        with pytest.raises(TypeError, match=r"^texts\[1\]\[0\]: expected a word, found the missing value"):
            call([["Кошки"], [missing]])


@pytest.mark.parametrize(("text", "found"), [(None, "the missing value None"), (7, "int"), (b"", "bytes")])
def test_a_single_text_of_another_type_is_named(text, found):
    with pytest.raises(TypeError, match=f"^text: expected a string or a list of words, found {found}"):
        RU.lemmatize(text)


def test_columns_and_arrays_are_texts():
    column = pd.Series(["Кошки спят", None])
    assert RU.lemmatize_batch(column.fillna("")) == [["кошка", "спать"], []]
    words = ["Кошки", "спят"]
    assert RU.lemmatize_batch([np.array(words), pd.Series(words), tuple(words)]) == [["кошка", "спать"]] * 3


def test_long_input_gives_what_short_input_does():
    text = "Кошки спят на окне. "
    assert len(RU.lemmatize(text)) == len(RU.tag(text)) == 5
    assert RU.lemmatize(text * 10_000) == RU.lemmatize(text) * 10_000
    assert RU.tag_batch([text] * 10_000) == [RU.tag(text)] * 10_000
    assert RU.tag_conllu(text * 10_000).count("\tкошка\t") == 10_000
