import subprocess
import sys
from pathlib import Path

import pytest

SAMPLE = Path(__file__).parents[2] / "ud-data" / "sample-ru.conllu"


@pytest.fixture
def own_files(tmp_path):
    """A tagger's arguments: a model with a linked dictionary, a user dictionary and rules, in a folder of their own.

    Each file decides one word. The dictionary gives бокрёнками the lemma бокр, the user dictionary gives спб the
    lemma Петербург, and the rules make книги a verb.
    """
    folder = tmp_path / "original"
    folder.mkdir()
    # The corpus's own words teach the model to trust the dictionary.
    rows = [line.split("\t") for line in SAMPLE.read_text(encoding="utf-8").splitlines() if line[:1].isdigit()]
    entries = ["\t".join(row[1:4]) for row in rows] + ["бокрёнками\tбокр\tNOUN"]
    (folder / "lexicon.tsv").write_text("\n".join(entries), encoding="utf-8")
    (folder / "words.tsv").write_text("спб\tПетербург\tPROPN\t_\n", encoding="utf-8")
    (folder / "rules.toml").write_text('[[word]]\nform = "книги"\ntags = ["VERB"]\n', encoding="utf-8")
    for arguments in (
        ["dict", "build", "-o", "own.dict", "lexicon.tsv"],
        ["train", "-o", "own.model", "--dict", "own.dict", "--link-dict", "own.dict", SAMPLE],
    ):
        subprocess.run([sys.executable, "-m", "flexia", *arguments], cwd=folder, check=True, capture_output=True)
    names = {"model": "own.model", "user_dict": "words.tsv", "rules": "rules.toml"}
    return {setting: str(folder / name) for setting, name in names.items()}
