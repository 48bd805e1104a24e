"""Inflecting and normalizing phrases, and the paradigms of readings."""

import json
import pickle
from pathlib import Path

import pytest

import flexia

RU = flexia.Tagger("ru")


def test_a_phrase_is_inflected_or_refused() -> None:
    assert RU.inflect_phrase("Иванов Иван Иванович", {"Case": "Dat"}) == "Иванову Ивану Ивановичу"
    assert RU.inflect_phrase("Любовь", "Case=Dat", name=True) == "Любови"
    assert RU.inflect("генеральный директор", "Case=Gen")[0].form == "генерального директора"
    with pytest.raises(ValueError, match="not a noun phrase"):
        RU.inflect_phrase("в новом доме", "Case=Dat")


def test_a_count_may_be_any_number() -> None:
    forms = [RU.inflect_phrase("час", count=count) for count in (1, 22, 5.0, 1.5, -21, 10**30)]
    assert forms == ["час", "часа", "часов", "часа", "час", "часов"]
    with pytest.raises(ValueError, match="expected a number"):
        RU.inflect_phrase("час", count=float("nan"))


def test_a_batch_has_none_for_what_is_missing_or_impossible() -> None:
    phrases = ["новый дом", None, "очень быстро", "Анна Ким"] * 50
    assert RU.inflect_batch(phrases, "Case=Dat", threads=2) == ["новому дому", None, None, "Анне Ким"] * 50
    assert RU.normalize_batch(["банковской картой", None]) == ["банковская карта", None]
    with pytest.raises(ValueError, match="Case=Dat"):
        RU.inflect_batch([], "Case=Dativ")
    with pytest.raises(TypeError, match=r"texts\[0\]"):
        RU.inflect_batch([["новый", "дом"]], "Case=Dat")


def test_offsets_count_characters_and_give_a_context() -> None:
    assert RU.normalize("😀 Он вышел из школы.", 14, 19) == "школа"
    assert RU.normalize("Все школы закрыты.", start=4, end=9) == "школы"
    for start, end in [(-1, 2), (0, 9), (2, 1)]:
        with pytest.raises(ValueError, match=r"offset|start"):
            RU.normalize("дом", start, end)


def test_a_reading_inflects_itself() -> None:
    word = RU.tag("Нож сделан из стали.")[3]
    assert word.inflect({"Case": "Ins"})[0].form == "сталью"
    assert "станет" not in [form.form for form in word.paradigm()]
    verb = next(reading for reading in RU.analyze("стали") if reading.upos == "VERB")
    assert "станет" in [form.form for form in verb.paradigm()]


def test_a_word_is_still_plain_data() -> None:
    word = RU.tag("кошки")[0]
    assert json.loads(json.dumps(vars(word)))["lemma"] == "кошка"
    copy = pickle.loads(pickle.dumps(word))
    assert copy == word
    with pytest.raises(ValueError, match="straight from a tagger"):
        copy.paradigm()


def test_spacy_spans_are_normalized_with_the_component_s_settings(tmp_path: Path) -> None:
    spacy = pytest.importorskip("spacy")
    pytest.importorskip("flexia.spacy")
    (tmp_path / "words.tsv").write_text("lemma\tlike\nбутявёнок\tкотёнок\n", encoding="utf-8")
    nlp = spacy.blank("ru")
    assert nlp("Он вышел из средней школы")[3:]._.normalized == "средняя школа"
    nlp.add_pipe("flexia", config={"user_dict": str(tmp_path / "words.tsv")})
    doc = nlp("Мы играли с новыми бутявятами.")
    assert doc[3:5]._.normalized == "новые бутявята"
    assert doc[2:2]._.normalized == ""
    assert spacy.tokens.Doc(nlp.vocab).from_bytes(doc.to_bytes())[3:5]._.normalized == "новые бутявята"
