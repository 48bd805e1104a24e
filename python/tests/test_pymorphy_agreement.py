"""Compares flexia.pymorphy with the installed pymorphy3."""

import os
from pathlib import Path

import pymorphy3
import pytest

from bench import corpus
from flexia.pymorphy import MorphAnalyzer

SAMPLE = Path(__file__).parents[2] / "ud-data" / "sample-ru.conllu"
REQUESTS = [set(text.split()) for text in ["gent", "plur", "sing datv", "loc2", "femn", "past", "3per", "PRTF", "COMP"]]
UNKNOWN_WORDS = """
    Ю псевдокошками мегакоту сверхнаистарейший вице-кот байтшифр смотри-ка кот-то-ка по-кошачьему человеку-пауку
    лес-колдун команд-участниц дул-надувался быстро-быстро pdf-документов почта-банком бутявка бутявкой
"""

theirs, ours = pymorphy3.MorphAnalyzer(), MorphAnalyzer()


def key(parse):
    return parse and (parse.word, str(parse.tag), parse.normal_form)


def share(hits):
    hits = list(hits)
    return sum(hits) / len(hits)


def have_same_parses(word):
    return set(map(key, theirs.parse(word))) == set(map(key, ours.parse(word)))


@pytest.fixture(scope="module", params=["sample", "dev"])
def words(request):
    paths = [SAMPLE]
    if request.param == "dev":
        if "FLEXIA_DATA" not in os.environ:
            pytest.skip("FLEXIA_DATA is not set")
        paths = [Path(os.environ["FLEXIA_DATA"], name, "dev.conllu") for name in ("ru-taiga", "ru-gsd")]
    return sorted({word.form for path in paths for sentence in corpus.read(path) for word in sentence})


def test_dictionary_words_have_the_same_parses(words):
    assert share(have_same_parses(word) for word in words if theirs.word_is_known(word)) >= 0.995


def test_tokens_without_russian_letters_have_the_same_parses(words):
    tokens = [word for word in words if word.isascii() and not ours.word_is_known(word)]
    assert [token for token in tokens if not have_same_parses(token)] == []


def test_dictionary_words_inflect_alike(words):
    known = [word for word in words if theirs.word_is_known(word)]
    pairs = []
    for word in known[:: max(len(known) // 400, 1)]:
        expected = theirs.parse(word)[0]
        pairs += [(expected, own) for own in ours.parse(word) if key(own) == key(expected)][:1]
    assert share(key(a.normalized) == key(b.normalized) for a, b in pairs) >= 0.99
    assert share(key(a.inflect(asked)) == key(b.inflect(asked)) for a, b in pairs for asked in REQUESTS) >= 0.99
    agreeing = ((a.make_agree_with_number(n), b.make_agree_with_number(n)) for a, b in pairs for n in (1, 2, 5))
    assert share(key(a) == key(b) for a, b in agreeing) >= 0.99


@pytest.mark.parametrize("word", UNKNOWN_WORDS.split())
def test_unknown_words_get_pymorphys_first_parse(word):
    assert key(theirs.parse(word)[0]) in map(key, ours.parse(word))


def is_ambiguous(tag):
    return any(len(tag.grammemes & category) > 1 for category in (tag.ANIMACY, tag.GENDERS, tag.NUMBERS))


def test_every_tag_has_the_same_names_and_attributes():
    attributes = "POS animacy aspect case gender involvement mood number person tense transitivity voice"
    for expected in theirs.dictionary.gramtab:
        tag = ours.TagClass(str(expected))
        assert (tag.cyr_repr, tag.is_productive()) == (expected.cyr_repr, expected.is_productive())
        for name in attributes.split():
            # If a tag has two grammemes of a category, pymorphy gives either of them.
            assert str(getattr(tag, name)) == str(getattr(expected, name)) or is_ambiguous(expected), (tag, name)
    assert ours.TagClass.KNOWN_GRAMMEMES == theirs.TagClass.KNOWN_GRAMMEMES
