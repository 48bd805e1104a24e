"""The interface that pymorphy documents. test_pymorphy_agreement.py compares results with pymorphy3 itself."""

import copy
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from flexia.pymorphy import MorphAnalyzer, OpencorporaTag, Parse, shapes, tokenizers, units

morph = MorphAnalyzer()


def parse(word, *grammemes):
    """The first parse that has these grammemes."""
    return next(own for own in morph.parse(word) if set(grammemes) in own.tag)


def test_a_parse_is_a_named_tuple_in_lower_case():
    word, tag, normal_form, score, methods_stack = found = morph.parse("ЕЛКАМИ")[0]
    assert (word, str(tag), normal_form, score) == ("ёлками", "NOUN,inan,femn plur,ablt", "ёлка", 1.0)
    assert methods_stack[0][:2] == (units.DictionaryAnalyzer(), "ёлками")
    assert found._fields == ("word", "tag", "normal_form", "score", "methods_stack")
    assert repr(found).startswith("Parse(word='ёлками', tag=OpencorporaTag('NOUN,inan,femn plur,ablt'), normal_form=")
    assert found.is_known and not morph.parse("бутявка")[0].is_known


def test_changing_a_result_does_not_change_the_next():
    morph.parse("стали").clear()
    assert morph.normal_forms("стали") == ["стать", "сталь"]
    assert morph.tag("стали") == [own.tag for own in morph.parse("стали")]


def test_known_words():
    assert morph.word_is_known("Ёж") and morph.word_is_known("еж") and morph.word_is_known("ёж", strict=True)
    assert not morph.word_is_known("еж", strict=True)
    assert not any(map(morph.word_is_known, ["сёл-", "бутявка", "", "мёсто"]))


def test_the_normal_form_is_that_of_opencorpora():
    assert parse("Петровой", "Surn", "femn").normal_form == "петров"
    assert parse("лучшего", "Supr").normal_form == "хороший"
    assert str(parse("смеётся").tag) == "VERB,impf,intr sing,3per,pres,indc"


def test_tags():
    tag = parse("стали", "VERB").tag
    attributes = [tag.POS, tag.aspect, tag.transitivity, tag.number, tag.tense, tag.mood]
    assert attributes == ["VERB", "perf", "intr", "plur", "past", "indc"]
    assert [tag.animacy, tag.case, tag.gender, tag.involvement, tag.person, tag.voice] == [None] * 6
    assert "VERB" in tag and {"plur", "past"} in tag and "NOUN" not in tag and {"NOUN", "plur"} not in tag
    assert tag == morph.TagClass("VERB,perf,intr plur,past,indc") and len(tag) == 6 and tag != str(tag)
    assert len({tag, OpencorporaTag(str(tag))}) == 1 and OpencorporaTag("ADVB") < tag
    assert tag.POS != "NOUN" and tag.POS not in (None, "NOUN") and {"VERB": 1}[tag.POS] == 1
    assert tag.cyr_repr == "ГЛ,сов,неперех мн,прош,изъяв" and "ГЛ" in tag.grammemes_cyr
    assert morph.cyr2lat(morph.lat2cyr("NOUN,anim,masc plur,ablt")) == "NOUN,anim,masc plur,ablt"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda own: "foobar" in own.tag, "Grammeme is unknown: foobar"),
        (lambda own: {"NOUN", "foo", "bar"} in own.tag, "Grammemes are unknown: {'bar', 'foo'}"),
        (lambda own: own.tag.POS == "plur", "'plur' is not a valid grammeme for this attribute"),
        (lambda own: own.tag.case != "gen", "'gen' is not a valid grammeme for this attribute"),
        (lambda own: own.inflect({"gen"}), "Unknown grammeme: gen"),
        (lambda own: morph.TagClass("NOUN,foo"), "Grammemes are unknown: {'foo'}"),
    ],
)
def test_a_misspelled_grammeme_is_an_error(call, message):
    with pytest.raises(ValueError, match=message):
        call(parse("кот"))


@pytest.mark.parametrize(
    ("token", "tags"),
    [
        ("12", ["NUMB,intg"]),
        ("-3", ["NUMB,intg"]),
        ("3,14", ["NUMB,real"]),
        ("?!", ["PNCT"]),
        ("pdf", ["LATN"]),
        ("Café-2", ["LATN"]),
        ("MCMXLIV", ["ROMN", "LATN"]),
        ("по-кошачьему", ["ADVB"]),
        ("$", ["UNKN"]),
        ("", ["UNKN"]),
    ],
)
def test_tokens_that_do_not_inflect(token, tags):
    parses = morph.parse(token)
    assert [str(own.tag) for own in parses] == tags
    assert {(own.word, own.normal_form, own.is_known) for own in parses} == {(token.lower(), token.lower(), False)}
    assert [own.word for own in parses[0].lexeme] == [token.lower()]


def test_only_a_capital_letter_is_an_initial():
    assert sum("Init" in tag for tag in morph.tag("Ю")) == 24
    assert not any("Init" in tag for tag in morph.tag("ю"))
    initial = parse("Ю", "Init", "Name", "femn", "datv")
    assert {"Name", "femn", "nomn"} in initial.normalized.tag and len(initial.lexeme) == 6


@pytest.mark.parametrize(
    ("word", "selected", "grammemes", "expected"),
    [
        ("кошками", "NOUN", "sing", "кошкой"),
        ("люди", "NOUN", "sing datv", "человеку"),
        ("лес", "masc", "loc2", "лесу"),
        ("кошка", "NOUN", "loc2", "кошке"),
        ("новая", "ADJF", "plur", "новые"),
        ("новая", "ADJF", "neut", "новое"),
        ("думающему", "PRTF masc", "sing nomn", "думающий"),
        ("гулять", "INFN", "past femn", "гуляла"),
        ("кошка", "NOUN", "VERB", None),
        ("псевдокошка", "NOUN", "plur gent", "псевдокошек"),
        ("вице-кот", "NOUN", "datv", "вице-коту"),
        ("бутявка", "NOUN", "plur gent", "бутявок"),
        ("бутявковедами", "NOUN", "sing", "бутявковедом"),
        ("смотри-ка", "VERB", "plur", "смотрите-ка"),
        ("человек-паук", "NOUN", "plur datv", "людям-паукам"),
        ("pdf-документов", "NOUN", "sing", "pdf-документа"),
    ],
)
def test_inflection(word, selected, grammemes, expected):
    found = parse(word, *selected.split()).inflect(set(grammemes.split()))
    assert (found and found.word) == expected


@pytest.mark.parametrize(
    ("word", "selected", "forms"),
    [
        ("бутявка", "nomn", "бутявка бутявки бутявок"),
        ("книгу", "accs", "книгу книги книг"),
        ("книгой", "ablt", "книгой книгами книгами"),
        ("новая", "ADJF", "новая новые новых"),
        ("новый", "nomn", "новый новых новых"),
        ("бежать", "INFN", "бежать бежать бежать"),
    ],
)
def test_agreement_with_numbers(word, selected, forms):
    for form, numbers in zip(forms.split(), [(1, 21, 101), (2, 34), (0, 5, 11, 112)], strict=True):
        assert {parse(word, selected).make_agree_with_number(number).word for number in numbers} == {form}


def test_a_lexeme_is_in_the_order_of_a_grammar():
    forms = "кот кота коту кота котом коте коты котов котам котов котами котах"
    assert [own.word for own in parse("котам").lexeme] == forms.split()
    forms = "читать читаю читаем читаешь читаете читает читают читал читала читало читали читай читайте читающий"
    assert [own.word for own in parse("читал").lexeme[:14]] == forms.split()


def random_words():
    generator = random.Random(1)
    parts = "не анти по- - -ка кот стали ёж красный наи по ее ого ями Д 1 x . İ \0 \ud800 ся ть два"
    return ["".join(generator.choices(parts.split(), k=generator.randint(1, 4))) for _ in range(300)]


def test_any_word_has_ranked_parses_that_belong_to_their_lexemes():
    for word in [*random_words(), "не" * 5000, "кот" + "-то" * 5000, "а-" * 5000]:
        parses = morph.parse(word)
        scores = [own.score for own in parses]
        assert scores == sorted(scores, reverse=True) and sum(scores) == pytest.approx(1), ascii(word)
        for own in parses[:3]:
            lexeme = own.lexeme
            assert own.normalized == lexeme[0] and lexeme[0].word == own.normal_form, ascii(word)
            assert lexeme[-1].lexeme == lexeme, ascii(word)


def test_a_sentence_orders_parses_by_context():
    for sentence, normal_form in [("Нож сделан из стали .", "сталь"), ("Дни уже заметно стали короче", "стать")]:
        found = morph.parse_sentence(sentence.split())[3]
        assert found[0].normal_form == normal_form
        assert {own[:3] for own in found} == {own[:3] for own in morph.parse("стали")}
        assert sum(own.score for own in found) == pytest.approx(1)
    firsts = [parses[0] for parses in morph.parse_sentence("Я подошёл к новой двери. Двери открылись.")]
    assert [own.tag.case for own in firsts] == ["nomn", None, None, "datv", "datv", None, "nomn", None, None]
    assert morph.parse_sentence("") == morph.parse_sentence([]) == []
    assert [len(parses) for parses in morph.parse_sentence(["", " "])] == [1, 1]


def test_result_types():
    plain = MorphAnalyzer(result_type=None)
    assert plain.get_lexeme(tuple(plain.parse("слонами")[0]))[0][0] == "слон"

    class Own(Parse):
        pass

    assert type(MorphAnalyzer(result_type=Own).parse("слонами")[0].inflect({"sing"})) is Own


def test_settings():
    assert not MorphAnalyzer(char_substitutes=None).word_is_known("еж")
    assert MorphAnalyzer(char_substitutes={"и": "й"}).normal_forms("трамваи") == ["трамвай"]
    assert {own.word for own in MorphAnalyzer(char_substitutes={"и": "й"}).parse("трамваи")} == {"трамваи", "трамвай"}
    assert {own.score for own in MorphAnalyzer(probability_estimator_cls=None).parse("стали")} == {1.0}
    assert MorphAnalyzer(units=[units.DictionaryAnalyzer()]).parse("бутявка") == []
    own_prefix = MorphAnalyzer(units=[units.DictionaryAnalyzer(), units.KnownPrefixAnalyzer(["бубубубу"])])
    assert own_prefix.normal_forms("бубубубуслонами") == ["бубубубуслон"]


def test_bad_arguments():
    with pytest.raises(ValueError, match="only for the language 'ru'"):
        MorphAnalyzer(lang="uk")
    with pytest.warns(UserWarning, match="built-in Russian dictionary"):
        MorphAnalyzer("dicts")
    with pytest.raises(TypeError, match="expected a unit"):
        MorphAnalyzer(units=[units.BaseAnalyzerUnit()])
    with pytest.raises(TypeError, match="write {'gent'}"):
        parse("кот").inflect("gent")
    with pytest.raises(TypeError):
        morph.parse(None)
    with pytest.raises(TypeError, match=r"sentence\[1\]"):
        morph.parse_sentence(["кот", None])


def test_listing_the_dictionary():
    found = list(morph.iter_known_word_parses("кошкам"))
    assert {own.word for own in found} == {"кошкам", "кошками"} and {own.normal_form for own in found} == {"кошка"}
    assert {entry[0] for entry in morph.dictionary.iter_known_words("ёлкам")} == {"ёлкам", "ёлками"}
    assert list(morph.iter_known_word_parses("елкам")) == []


def test_pickling():
    strict = pickle.loads(pickle.dumps(MorphAnalyzer(char_substitutes=None)))
    assert not strict.word_is_known("еж") and strict.normal_forms("ёж") == ["ёж"]
    for word in ["кошками", "псевдокошка", "человек-паук", "Ю", "12"]:
        found = morph.parse(word)[-1]
        for copied in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
            assert copied == found and copied.lexeme == found.lexeme
    assert pickle.loads(pickle.dumps(parse("кот").tag.POS)) == "NOUN"


def test_threads_share_an_analyzer():
    shared, words = MorphAnalyzer(), random_words()[:40]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(shared.parse, words)) == list(map(morph.parse, words))
        assert list(pool.map(shared.parse_sentence, [words] * 4)) == [morph.parse_sentence(words)] * 4


def test_helpers():
    assert "|".join(tokenizers.simple_word_tokenize("Кто-то съел 2+2,  да?!")) == "Кто-то|съел|2|+|2|,|да|?|!"
    examples = ["Слово", "СЛОВО", "слово", "Слово-слово", "слово-СЛОВО-Слово"]
    expected = ["Нью-Йорк", "НЬЮ-ЙОРК", "нью-йорк", "Нью-йорк", "нью-ЙОРК"]
    assert [shapes.restore_capitalization("нью-йорк", example) for example in examples] == expected


def test_yargy_runs_on_it():
    program = """
import flexia.pymorphy
flexia.pymorphy.install()

import pymorphy3
from pymorphy2.analyzer import Parse
from yargy import Parser, rule
from yargy.interpretation import fact
from yargy.pipelines import morph_pipeline
from yargy.predicates import gram
from yargy.relations import gnc_relation

assert pymorphy3.MorphAnalyzer is flexia.pymorphy.MorphAnalyzer and Parse is flexia.pymorphy.Parse
Person, agreement = fact("Person", ["post", "first", "last"]), gnc_relation()
person = rule(
    morph_pipeline(["главный врач"]).interpretation(Person.post.inflected()),
    gram("Name").interpretation(Person.first.inflected()).match(agreement),
    gram("Surn").interpretation(Person.last.inflected()).match(agreement),
).interpretation(Person)
[match] = Parser(person).findall("Мы написали главному врачу Анне Петровой.")
assert list(match.fact) == ["главный врач", "анна", "петрова"], match.fact
"""
    subprocess.run([sys.executable, "-c", program], check=True)
