"""Columns of data frames, and the filters of `lemmatize`."""

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import flexia

RU = flexia.Tagger("ru")
TEXTS = ["Кошки спят.", None, "", "Ножи из стали"]
LEMMAS = [["кошка", "спать", "."], None, [], ["нож", "из", "сталь"]]
SENTENCE = "Мы купили новые ножи, но они из {}."


@pytest.mark.parametrize(
    "column",
    [
        TEXTS,
        *(pd.Series(TEXTS, index=[9, 3, 5, 1], dtype=kind) for kind in (object, "str", "string", "category")),
        pd.Series(TEXTS).to_numpy(),
        pl.Series(TEXTS),
        pl.Series(TEXTS, dtype=pl.Categorical),
        pa.chunked_array([TEXTS[:1], TEXTS[1:]]),
    ],
)
def test_a_column_is_taken_as_it_is(column):
    assert RU.lemmatize_batch(column) == LEMMAS


def test_the_result_is_a_new_column():
    frame = pl.DataFrame({"text": TEXTS})
    assert frame.with_columns(lemmas=pl.Series(RU.lemmatize_batch(frame["text"])))["lemmas"].to_list() == LEMMAS
    frame = pd.DataFrame({"text": TEXTS})
    assert frame.assign(lemmas=RU.lemmatize_batch(frame["text"]))["lemmas"].tolist() == LEMMAS


def test_a_number_in_a_column_is_its_text():
    assert RU.lemmatize_batch(pd.Series(["кошки", 5, float("nan")])) == [["кошка"], ["5"], None]


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame])
def test_a_whole_table_is_refused(table):
    with pytest.raises(TypeError, match="pass one of its columns"):
        RU.lemmatize_batch(table({"text": TEXTS}))


@pytest.mark.parametrize(("form", "lemma"), [("дерева", "дерево"), ("стали", "сталь")])
@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"pos": "NOUN,adj"}, "новый нож {}"),
        ({"pos": ["VERB"], "punctuation": True}, "купить , ."),
        ({"content_words": True}, "купить новый нож {}"),
        ({"punctuation": False}, "мы купить новый нож но они из {}"),
    ],
)
def test_filters(filters, expected, form, lemma):
    sentence, lemmas = SENTENCE.format(form), expected.format(lemma).split()
    assert RU.lemmatize(sentence, **filters) == lemmas
    assert RU.lemmatize_batch([sentence, None], **filters) == [lemmas, None]


def test_an_unknown_part_of_speech_is_named():
    with pytest.raises(ValueError, match="NOUNS"):
        RU.lemmatize_batch(TEXTS, pos="NOUNS")
