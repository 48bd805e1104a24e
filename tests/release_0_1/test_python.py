"""Every public call and keyword of release 0.1.0. No later change edits this folder: see its README."""

import dataclasses
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import flexia
from flexia import Inflection, Reading, Tagger, Word, evaluate, train

FIXTURES = Path(__file__).resolve().parent.parent / "fixtures" / "v1"
MODEL, USER, RULES = (str(FIXTURES / name) for name in ("learned.model", "user.tsv", "rules.toml"))
TEXT, LEMMAS = "Мы купили газету.", ["мы", "купить", "газета", "."]
FEATS = "Animacy=Inan|Case=Loc|Gender=Fem|Number=Sing"


def test_names_and_the_command():
    assert {"Inflection", "Reading", "Tagger", "Word", "__version__", "evaluate", "train"} <= set(flexia.__all__)
    assert (Path(flexia.__file__).parent / "py.typed").exists()
    assert flexia.__version__ in subprocess.check_output([sys.executable, "-m", "flexia", "--version"], text=True)


def test_records_are_dataclasses_with_fields_in_this_order():
    for record, names in [
        (Word, "form lemma upos xpos feats confidence origin start end sentence"),
        (Reading, "lemma upos xpos feats probability origin"),
        (Inflection, "form upos feats origin"),
    ]:
        values = {name: f"{name}=value" for name in names.split()}
        made = record(*values.values())
        assert made == record(**values) == pickle.loads(pickle.dumps(made))
        assert values.items() <= dataclasses.asdict(made).items()
        assert made.features == {"feats": "value"}


def test_tag_and_lemmatize():
    tagger = Tagger(model=Path(MODEL))
    word = tagger.tag(text="Кошка спит. Мы купили газету.")[5]
    assert isinstance(word, Word)
    assert (word.form, word.lemma, word.upos, word.xpos) == ("газету", "газета", "NOUN", None)
    assert (word.start, word.end, word.sentence, word.origin) == (22, 28, 1, "dictionary")
    assert 0 < word.confidence <= 1
    word = tagger.tag(["в", "комнате"])[1]
    assert (word.feats, word.features["Case"], word.start, word.end) == (FEATS, "Loc", None, None)
    assert tagger.lemmatize(text=TEXT) == LEMMAS
    assert tagger.lemmatize(("в", "комнате")) == ["в", "комната"]
    assert Tagger("ru").lemmatize("Кошки спят") == ["кошка", "спать"]
    assert Tagger("bg").tag("Котките спят")[0].xpos.startswith("N")


@pytest.mark.parametrize("threads", [None, 1, 2])
def test_batches(threads):
    tagger, texts = Tagger(MODEL), [TEXT, ["комнате"], ""]
    assert tagger.lemmatize_batch(texts=iter(texts), threads=threads) == [LEMMAS, ["комната"], []]
    assert tagger.tag_batch(texts=iter(texts), threads=threads) == [tagger.tag(text) for text in texts]


@pytest.mark.parametrize("engine", ["context", "hmm"])
@pytest.mark.parametrize("lemma_style", ["plain", "treebank"])
def test_keywords_survive_a_pickle(engine, lemma_style):
    tagger = Tagger(MODEL, engine=engine, user_dict=Path(USER), rules=RULES, lemma_style=lemma_style)
    for own in (tagger, pickle.loads(pickle.dumps(tagger))):
        assert own.lemmatize(["спб", "флешек"]) == ["Петербург", "флешка"]
        assert own.tag("в школе")[1].features["Case"] == "Dat"


def test_a_tagger_that_the_release_pickled():
    assert pickle.loads((FIXTURES / "tagger.pickle").read_bytes()).lemmatize("Кошки спят") == ["кошка", "спать"]


def test_conllu():
    tagger, row = Tagger(MODEL), "1\tкомнате\tсвоя\t_\t_\t_\t_\t_\t_\t_\n\n"
    assert "3\tгазету\tгазета\tNOUN\t" in tagger.tag_conllu(TEXT)
    assert "\tкомната\t" in tagger.tag_conllu(text=row, keep=False, confidence=False)
    assert "\tсвоя\t" in tagger.tag_conllu(row, keep=True)
    assert "Confidence=" in tagger.tag_conllu(row, confidence=True)


def test_analyze_inflect_and_info():
    tagger = Tagger(MODEL)
    reading = tagger.analyze(word="комнате")[0]
    assert isinstance(reading, Reading)
    assert (reading.lemma, reading.upos, reading.xpos, reading.origin) == ("комната", "NOUN", None, "dictionary")
    assert 0 < reading.probability <= 1
    for features in ("Case=Gen|Number=Plur", {"Case": "Gen", "Number": "Plur"}):
        form = tagger.inflect(lemma="кошка", features=features)[0]
        assert isinstance(form, Inflection)
        assert (form.form, form.upos, form.features["Case"], form.origin) == ("кошек", "NOUN", "Gen", "dictionary")
    assert len(tagger.inflect("кошка")) >= 12
    assert "Fixture" in tagger.info()


def test_train(tmp_path):
    corpus, partial, other = (FIXTURES / f"{name}.conllu" for name in ("ru", "partial", "predicted"))
    files = {"dict": FIXTURES / "tiny.dict", "dev": FIXTURES / "gold.conllu", "partial": partial, "other": [other]}
    tagger = train(corpora=[corpus], output=tmp_path / "new.model", lexical="learned", epochs=2, **files)
    assert tagger.lemmatize(["в", "комнате"]) == ["в", "комната"]
    train(str(corpus), str(tmp_path / "new.model"), dict="ru", lexical="counts", alpha=0.25, epochs=1)
    assert "0.25" in Tagger(tmp_path / "new.model").info()


def test_evaluate():
    gold, predicted = FIXTURES / "gold.conllu", str(FIXTURES / "predicted.conllu")
    assert evaluate(gold, predicted) == evaluate(gold=gold, predicted=predicted, metric="ud")
    assert evaluate(gold, predicted)["UPOS"]["correct"] == 10
    assert evaluate(gold, gold, metric="morphorueval")["tag"] == 100


def test_kinds_of_errors():
    for kind, call in [
        (FileNotFoundError, lambda: Tagger(FIXTURES / "missing")),
        (ValueError, lambda: Tagger(FIXTURES / "ru.conllu")),
        (ValueError, lambda: Tagger(MODEL, engine="other")),
        (ValueError, lambda: evaluate(FIXTURES / "broken.conllu", FIXTURES / "gold.conllu")),
        (TypeError, lambda: Tagger(MODEL).tag_batch(TEXT)),
    ]:
        with pytest.raises(kind):
            call()


def pipeline(**config):
    import spacy

    import flexia.spacy  # noqa: F401

    nlp = spacy.blank("ru")
    nlp.add_pipe("flexia", config=config)
    return nlp


def test_spacy(tmp_path):
    import spacy

    assert [token.lemma_ for token in pipeline()("Кошки спят")] == ["кошка", "спать"]
    nlp = pipeline(model=MODEL, engine="hmm", user_dict=USER, rules=RULES)
    assert isinstance(nlp.get_pipe("flexia"), flexia.spacy.Component)
    assert isinstance(nlp.get_pipe("flexia").tagger, Tagger)
    nlp.to_disk(tmp_path / "saved")
    from_bytes = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    for own in (nlp, spacy.load(tmp_path / "saved"), from_bytes, pickle.loads(pickle.dumps(nlp))):
        first, second = own.pipe(["спб", "в школе"], batch_size=1)
        assert first[0].lemma_ == "Петербург"
        assert (second[1].pos_, second[1].tag_, second[1].morph.get("Case")) == ("NOUN", "NOUN", ["Dat"])


def test_a_spacy_component_as_the_release_saved_it(tmp_path):
    import srsly

    files = {"model": MODEL, "user_dict": USER, "rules": RULES}
    for name, source in files.items():
        shutil.copyfile(source, tmp_path / name)
    from_disk, from_bytes = (pipeline(model="gone", user_dict="gone", rules="gone") for _ in range(2))
    from_disk.get_pipe("flexia").from_disk(tmp_path, exclude=())
    data = srsly.msgpack_dumps({name: Path(source).read_bytes() for name, source in files.items()})
    from_bytes.get_pipe("flexia").from_bytes(data, exclude=())
    assert from_disk("спб")[0].lemma_ == from_bytes("спб")[0].lemma_ == "Петербург"


@pytest.fixture
def spark():
    from pyspark.sql import SparkSession

    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    builder = builder.config("spark.driver.host", "127.0.0.1").config("spark.driver.bindAddress", "127.0.0.1")
    session = builder.getOrCreate()
    yield session
    session.stop()


def test_spark(spark):
    from pyspark.sql.functions import split

    from flexia.spark import lemmatize, tag

    options = {"engine": "hmm", "user_dict": Path(USER), "rules": RULES, "lemma_style": "treebank"}
    frame = spark.createDataFrame([("спб комнате",), (None,), ("",)], "text string").select(
        lemmatize(column="text", model=Path(MODEL), **options).alias("lemmas"),
        tag(column="text", model=MODEL, **options).alias("words"),
        lemmatize(split("text", " "), "ru").alias("split"),
    )
    text, null, empty = frame.collect()
    assert (text.lemmas, text.split[1]) == (["Петербург", "комната"], "комната")
    word = text.words[1]
    assert tuple(word)[:6] == ("комнате", "комната", "NOUN", None, FEATS, "dictionary")
    assert (word.form, word.lemma, word.upos, word.xpos, word.feats, word.origin) == tuple(word)[:6]
    assert (word.start, word.end, word.sentence) == (4, 11, 0)
    assert 0 < word.confidence <= 1
    assert (null.lemmas, null.words, empty.lemmas, empty.words) == (None, None, [], [])
