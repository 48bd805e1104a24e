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


@pytest.mark.parametrize(
    ("language", "text", "head", "lemma", "feature"),
    [
        ("bg", "Най-новите книги са тук.", "новите", "нов", "Degree=Sup"),
        ("bg", "Той има по-голяма къща.", "голяма", "голям", "Degree=Cmp"),
        ("bg", "Тя пее по-добре.", "добре", "добре", "Degree=Cmp"),
        ("ru", "Хочу чего-нибудь сладкого.", "чего", "что-нибудь", "Case=Gen"),
        ("ru", "Пришёл кто-то.", "кто", "кто-то", "Case=Nom"),
        ("ru", "Я говорил с кое-какими людьми.", "какими", "кое-какой", "Case=Ins"),
        ("ru", "Он живёт в Санкт-Петербурге.", "Петербурге", "Санкт-Петербург", "Case=Loc"),
    ],
)
def test_a_word_cut_at_a_hyphen_is_tagged_whole(language, text, head, lemma, feature):
    nlp = spacy.blank(language)
    tokens = [token.text for token in nlp(text)]
    nlp.add_pipe("flexia")
    doc = nlp(text)
    assert [token.text for token in doc] == tokens
    carrier, hyphen = doc[tokens.index(head)], doc[tokens.index("-")]
    assert carrier.lemma_ == lemma and feature in carrier.morph
    other = doc[2 * hyphen.i - carrier.i]
    assert (hyphen.pos_, other.pos_, other.lemma_, str(other.morph)) == ("PUNCT", "X", other.lower_, "")


def test_a_dash_joins_nothing():
    nlp = spacy.blank("ru")
    nlp.add_pipe("flexia")
    assert [token.lemma_ for token in nlp("кошки - собаки")] == ["кошка", "-", "собака"]
    assert [token.pos_ for token in nlp("10-15")] == ["NUM", "PUNCT", "NUM"]


def test_a_user_dictionary_may_list_a_word_with_a_hyphen(tmp_path):
    (tmp_path / "words.tsv").write_text("10-15\tнесколько\tNUM\t_\n", encoding="utf-8")
    nlp = spacy.blank("ru")
    nlp.add_pipe("flexia", config={"user_dict": str(tmp_path / "words.tsv")})
    assert [token.lemma_ for token in nlp("10-15")] == ["10", "-", "несколько"]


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
