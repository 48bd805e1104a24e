import pickle
import subprocess
import sys

import pytest
import spacy


def test_sets_pos_morph_and_lemma():
    nlp = spacy.blank("ru")
    nlp.add_pipe("flexia")
    doc = nlp("Дни стали короче.\n\nНож сделан из стали.")
    assert [token.lemma_ for token in doc if token.text == "стали"] == ["стать", "сталь"]
    assert (doc[-2].pos_, doc[-2].morph.get("Case")) == ("NOUN", ["Gen"])
    assert doc[4].pos_ == "SPACE"
    assert [len(doc) for doc in nlp.pipe(["", "Кошки спят"])] == [0, 2]


def test_bulgarian_after_a_sentencizer():
    nlp = spacy.blank("bg")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("flexia")
    assert [token.lemma_ for token in nlp("Вали. Кучетата спят.")][2:4] == ["куче", "спя"]


def test_a_saved_pipeline_holds_its_files(tmp_path):
    words = tmp_path / "words.tsv"
    words.write_text("спб\tПетербург\tPROPN\t_\n", encoding="utf-8")
    nlp = spacy.blank("ru")
    nlp.add_pipe("flexia", config={"user_dict": str(words)})
    assert pickle.loads(pickle.dumps(nlp))("спб")[0].lemma_ == "Петербург"
    nlp.to_disk(tmp_path / "saved")
    data = nlp.to_bytes()
    words.unlink()

    script = "import spacy, sys; print(ascii(spacy.load(sys.argv[1])(sys.argv[2])[0].lemma_))"
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "saved", "спб"], text=True)
    assert printed.strip() == ascii("Петербург")
    assert spacy.util.load_model_from_config(nlp.config).from_bytes(data)("спб")[0].lemma_ == "Петербург"


def test_another_language_needs_a_model():
    with pytest.raises(ValueError, match="no bundled model"):
        spacy.blank("et").add_pipe("flexia")
