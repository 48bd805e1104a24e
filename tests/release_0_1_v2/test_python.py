"""The Python calls and keywords that the second release added. No later change edits this folder: see its README."""

import json
import pickle
import shutil
from importlib.metadata import distribution
from pathlib import Path

import pytest

from flexia import Tagger, train

V1, V2 = (Path(__file__).resolve().parent.parent / "fixtures" / name for name in ("v1", "v2"))
MODEL, TEXT = V2 / "text.model", "Мы купили газету."


def test_the_package_has_its_commands_and_extras():
    package = distribution("flexia")
    assert {"flexia", "flexia-teacher"} <= package.entry_points.select(group="console_scripts").names
    assert "flexia" in package.entry_points.select(group="spacy_factories").names
    assert {"spacy", "spark", "teacher"} <= set(package.metadata.get_all("Provides-Extra"))


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"pos": None, "content_words": False, "punctuation": None}, "мы купить газета ."),
        ({"pos": "PRON,noun"}, "мы газета"),
        ({"pos": ["VERB"], "punctuation": True}, "купить ."),
        ({"content_words": True}, "купить газета"),
        ({"punctuation": False}, "мы купить газета"),
    ],
)
def test_filters(filters, expected):
    tagger = Tagger(MODEL)
    assert tagger.lemmatize(TEXT, **filters) == expected.split()
    assert tagger.lemmatize_batch([TEXT, None], threads=2, **filters) == [expected.split(), None]


def test_columns_and_missing_values():
    import pandas
    import polars
    import pyarrow

    tagger, texts = Tagger(MODEL), ["в комнате", None, ""]
    for column in (pandas.Series(texts), polars.Series(texts), pyarrow.array(texts)):
        assert tagger.lemmatize_batch(column) == [["в", "комната"], None, []]
    number, missing = tagger.lemmatize_batch(pandas.Series([5, float("nan")], dtype=object))
    assert (len(number), missing) == (1, None)
    with pytest.raises(TypeError):
        tagger.tag_batch(texts)
    with pytest.raises(ValueError):
        tagger.lemmatize(TEXT, pos="NOUNS")


def test_a_lone_surrogate_is_read_as_the_replacement_character():
    words = Tagger(MODEL).tag("\ude00 комнате")
    assert [(word.form, word.start) for word in words] == [("\ufffd", 0), ("комнате", 2)]


def test_train(tmp_path):
    corpus, silver, text, output = V1 / "ru.conllu", V2 / "silver.conllu", V2 / "plain.txt", tmp_path / "new.model"
    output.write_text("notes")
    with pytest.raises(FileExistsError):
        train(corpus, output, epochs=1, force=False)
    info = train(corpus, output, epochs=1, silver=silver, text=[text], max_size=0.5, force=True).info()
    assert "silver.conllu" in info and "plain.txt" in info and output.stat().st_size <= 500_000
    with pytest.warns(UserWarning):
        train(corpus, output, epochs=1, silver=[str(silver)], text=str(text), max_size=0.0001)
    with pytest.raises(ValueError):
        train(corpus, output, max_size=0)


def test_a_pickle_holds_the_files_of_its_tagger(tmp_path):
    model, words = (Path(shutil.copy(path, tmp_path)) for path in (MODEL, V1 / "user.tsv"))
    pickled = pickle.dumps(Tagger(model, user_dict=words))
    model.unlink()
    words.unlink()
    assert pickle.loads(pickled).lemmatize("спб комнате") == ["Петербург", "комната"]


def test_a_tagger_and_a_spacy_component_that_the_release_pickled():
    import spacy

    # The model decides the first word, the user dictionary the second and the rules the third.
    text, expected = "Quiere spb mar", ("querer", "Petersburgo", "VERB")
    tagger, component = pickle.loads((V2 / "tagger-and-component.pickle").read_bytes())
    words, tokens = tagger.tag(text), component(spacy.blank("es")(text))
    assert (words[0].lemma, words[1].lemma, words[2].upos) == expected
    assert (tokens[0].lemma_, tokens[1].lemma_, tokens[2].pos_) == expected


def component(**config):
    import spacy

    import flexia.spacy  # noqa: F401

    nlp = spacy.blank("ru")
    return nlp, nlp.add_pipe("flexia", config=config)


def test_a_spacy_component_as_the_release_saved_it(tmp_path):
    shutil.copyfile(MODEL, tmp_path / "model")
    shutil.copyfile(V1 / "user.tsv", tmp_path / "user_dict")
    (tmp_path / "rules").write_text("left by an earlier pipeline, and not listed")
    (tmp_path / "files.json").write_text(json.dumps(["user_dict", "model"]))
    nlp, pipe = component(model="gone", user_dict="gone")
    pipe.from_disk(tmp_path)
    assert [token.lemma_ for token in nlp("спб комнате")] == ["Петербург", "комната"]


def test_spacy_tags_a_hyphenated_word_whole(tmp_path):
    (tmp_path / "user.tsv").write_text("чудо-печи\tчудо-печь\tNOUN\n", encoding="utf-8")
    nlp, _ = component(model=str(MODEL), user_dict=str(tmp_path / "user.tsv"))
    tokens = [(token.lemma_, token.pos_) for token in nlp("чудо-печи")]
    assert tokens == [("чудо", "X"), ("-", "PUNCT"), ("чудо-печь", "NOUN")]
