import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import flexia

SAMPLE = Path(__file__).parents[2] / "ud-data" / "sample-ru.conllu"
RU = flexia.Tagger("ru")


def test_lemmatizes_text_and_words():
    assert RU.lemmatize("Нож сделан из стали.") == ["нож", "сделать", "из", "сталь", "."]
    assert RU.lemmatize(["Дни", "стали", "короче"])[1] == "стать"
    assert RU.lemmatize("") == RU.lemmatize([]) == []


def test_offsets_count_characters():
    text = "🙂 Кошки  спят.\n\nСобаки лают."
    words = RU.tag(text)
    assert [text[word.start : word.end] for word in words] == [word.form for word in words]
    assert [word.sentence for word in words][-4:] == [0, 1, 1, 1]
    assert words[1].features["Number"] == "Plur"
    assert 0.5 < words[1].confidence <= 1
    assert repr(words[-1]) == "Word(form='.', lemma='.', upos='PUNCT', feats='_')"


def test_batches_keep_their_order_on_any_number_of_threads():
    texts = [f"У нас {number} кошек." for number in range(700)]
    expected = [RU.lemmatize(text) for text in texts]
    assert [lemmas[2] for lemmas in expected] == [str(number) for number in range(700)]
    assert RU.lemmatize_batch(iter(texts), threads=3) == RU.lemmatize_batch(texts) == expected
    assert [[word.lemma for word in words] for words in RU.tag_batch(texts)] == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(RU.lemmatize, texts)) == expected


def test_analyzes_and_inflects():
    readings = RU.analyze("стали")
    assert {"стать", "сталь"} <= {reading.lemma for reading in readings}
    assert sum(reading.probability for reading in readings) == pytest.approx(1, abs=1e-4)
    assert RU.inflect("кошка", {"Case": "Gen", "Number": "Plur"})[0].form == "кошек"
    assert len(RU.inflect("кошка")) >= 12


def test_lemma_styles():
    assert flexia.Tagger("bg").lemmatize("Децата се смеят.")[2] == "смея"
    assert flexia.Tagger("bg", lemma_style="treebank").lemmatize("Децата се смеят.")[2].startswith("смея-")


def test_conllu_in_and_out():
    row = "1\tстали\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n"
    assert "\tсталь\tNOUN\t" in RU.tag_conllu(row, keep=True)
    assert "\t0\troot\t_\tConfidence=" in RU.tag_conllu(row, confidence=True)
    with pytest.raises(ValueError, match=":2:"):
        RU.tag_conllu(row.strip() + "\n2\tbroken\n\n")


def test_pickles_small_with_its_user_dictionary(tmp_path):
    words = tmp_path / "words.tsv"
    words.write_text("спб\tПетербург\tPROPN\tAbbr=Yes\n", encoding="utf-8")
    pickled = pickle.dumps(flexia.Tagger("ru", engine="hmm", user_dict=words))
    assert len(pickled) < 500
    tagger = pickle.loads(pickled)
    assert tagger.lemmatize("Еду в спб")[2] == "Петербург"
    assert repr(tagger).startswith("Tagger('ru', engine='hmm', user_dict=")


def lemmatize_with_the_parents_tagger(text):
    return RU.lemmatize_batch([text] * 50, threads=2)[-1]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork")
def test_survives_fork():
    expected = lemmatize_with_the_parents_tagger("Кошки спят")
    assert expected == ["кошка", "спать"]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(lemmatize_with_the_parents_tagger, ["Кошки спят"] * 4).get(60) == [expected] * 4


def test_raises_ordinary_exceptions(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        flexia.Tagger(tmp_path / "absent")
    with pytest.raises(ValueError, match="not a Flexia model"):
        flexia.Tagger(SAMPLE)
    with pytest.raises(ValueError, match="engine"):
        flexia.Tagger("ru", engine="other")
    with pytest.raises(TypeError):
        RU.tag(7)
    with pytest.raises(TypeError):
        RU.lemmatize_batch("one text")


def test_trains_and_evaluates(tmp_path):
    tagger = flexia.train(SAMPLE, tmp_path / "own.model", dict="ru")
    predicted = tmp_path / "predicted.conllu"
    predicted.write_text(tagger.tag_conllu(SAMPLE.read_text(encoding="utf-8")), encoding="utf-8")
    assert flexia.evaluate(SAMPLE, predicted)["accuracy"]["upos"] > 90


def test_installs_the_command():
    command = [Path(sys.executable).with_name("flexia"), "tag", "-l", "ru", "--output-format", "lemmas"]
    result = subprocess.run(command, input="Кошки спят.", capture_output=True, encoding="utf-8", check=True)
    assert result.stdout == "кошка спать .\n"


def test_a_user_dictionary_row_that_does_nothing_gets_a_warning(tmp_path):
    words = tmp_path / "words.tsv"
    words.write_text("спс\tспасибо\n", "utf-8")
    with pytest.warns(UserWarning, match="спс<TAB>спасибо<TAB>"):
        flexia.Tagger("ru", user_dict=words)
