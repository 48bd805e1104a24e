import re
import subprocess
import sys
from pathlib import Path

import pytest

from expand_supplement import SupplementError, Word, expand, read_sentences

ROOT = Path(__file__).parents[2]
GOOD = "# A comment\n@ c NOUN Gender=Masc|Number=Count\n\nдва стола/стол/c .\n"


def run(source: Path, output: Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, ROOT / "scripts/expand_supplement.py", source, "-o", output]
    return subprocess.run(command, capture_output=True, text=True)


def test_annotated_words_are_complete_and_others_empty(tmp_path):
    source, output = tmp_path / "bg.txt", tmp_path / "bg.conllu"
    source.write_text(GOOD, encoding="utf-8")
    assert run(source, output).returncode == 0
    assert output.read_text(encoding="utf-8") == (
        "# sent_id = bg-4\n"
        "1\tдва\t_\t_\t_\t_\t_\t_\t_\t_\n"
        "2\tстола\tстол\tNOUN\t_\tGender=Masc|Number=Count\t_\t_\t_\tFeats=Complete|SpaceAfter=No\n"
        "3\t.\t_\t_\t_\t_\t_\t_\t_\t_\n\n"
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"@ d NOUN", "must be `@ NAME UPOS FEATS`"),
        (b"@ c NOUN _", "already defined"),
        (b"@ d NUON _", "not a UPOS"),
        (b"@ d NOUN Case", "not a feature"),
        (b"@ d NOUN Number=Sing|Case=Dat", "alphabetical order"),
        (b"a/b", "not form/lemma/NAME"),
        (b"a/b/d", "not defined"),
        (b"a  a/b/c", "single spaces"),
        (b"a b", "no annotated token"),
        (b"\xff", "not UTF-8"),
        (b"a/b/m.genitive", "'genitive' is not a label"),
        (b"a*", "needs a line `= LEMMA LABELS`"),
        (b"= a", "must be `= LEMMA LABELS`"),
        (b"{a|b a/b/c", "braces must be paired"),
    ],
)
def test_errors_name_file_line_and_cause(tmp_path, line, cause):
    source = tmp_path / "bad.txt"
    source.write_bytes(GOOD.encode() + line)
    with pytest.raises(SupplementError, match=f"bad.txt:5: .*{cause}"):
        list(expand(source))


def read(tmp_path: Path, text: str) -> list[tuple[str, list[Word]]]:
    source = tmp_path / "ru.txt"
    source.write_text(text, encoding="utf-8")
    return list(read_sentences(source))


def test_labels_give_a_tag_that_a_tagger_may_complete(tmp_path):
    [(_, words)] = read(tmp_path, "Ёж//m.nom спит/спать/VERB")
    assert words == [Word("Ёж", "еж", "NOUN", "Case=Nom|Gender=Masc"), Word("спит", "спать", "VERB", "_")]


def test_a_starred_word_has_the_lemma_and_labels_of_the_target(tmp_path):
    [(_, words)] = read(tmp_path, "= полк m.sg\nполки*pl * полка*")
    assert [(word.lemma, word.feats) for word in words] == [
        ("полк", "Gender=Masc|Number=Plur"),
        ("_", "_"),
        ("полк", "Gender=Masc|Number=Sing"),
    ]


def test_choices_are_taken_in_step(tmp_path):
    sentences = read(tmp_path, "{a|b|c d} x//X {e|f}")
    texts = [(place, " ".join(word.form for word in words)) for place, words in sentences]
    assert texts == [("1", "a x e"), ("1.2", "b x f"), ("1.3", "c d x e")]


def test_a_tilde_joins_its_neighbours(tmp_path):
    source = tmp_path / "ru.txt"
    source.write_text("5 ~ л/литр/abbr", encoding="utf-8")
    [sentence] = expand(source)
    assert sentence.splitlines()[1:3] == [
        "1\t5\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No",
        "2\tл\tлитр\tNOUN\t_\tAbbr=Yes\t_\t_\t_\t_",
    ]


def test_the_input_is_not_overwritten(tmp_path):
    source = tmp_path / "bg.txt"
    source.write_text(GOOD, encoding="utf-8")
    assert "overwrite" in run(source, source).stderr
    assert source.read_text(encoding="utf-8") == GOOD


@pytest.mark.parametrize("path", sorted(ROOT.glob("models/supplements/*.txt")), ids=lambda path: path.name)
def test_bundled_supplements_expand(path):
    assert list(expand(path))


@pytest.mark.parametrize("language", ["bg", "ru"])
def test_generalization_cases_share_no_target_word_with_the_supplements(language):
    def fold(text: str) -> str:
        return text.lower().replace("ё", "е")

    folder = ROOT / "models/supplements"
    taught = set(re.findall(r"[\w-]+", fold((folder / f"names/{language}.toml").read_text(encoding="utf-8"))))
    for path in folder.glob(f"{language}*.txt"):
        taught.update(fold(text) for _, words in read_sentences(path) for word in words for text in word[:2])
    lines = (ROOT / "tests/data/everyday.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    targets = {fold(word) for row in rows if row[1] == language for word in row[3:5]} - {"*"}
    assert targets
    assert sorted(targets & taught) == [], "move those rows to regressions.tsv"
