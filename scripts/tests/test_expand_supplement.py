import subprocess
import sys
from pathlib import Path

import pytest

from expand_supplement import SupplementError, expand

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
    ],
)
def test_errors_name_file_line_and_cause(tmp_path, line, cause):
    source = tmp_path / "bad.txt"
    source.write_bytes(GOOD.encode() + line)
    with pytest.raises(SupplementError, match=f"bad.txt:5: .*{cause}"):
        list(expand(source))


def test_the_input_is_not_overwritten(tmp_path):
    source = tmp_path / "bg.txt"
    source.write_text(GOOD, encoding="utf-8")
    assert "overwrite" in run(source, source).stderr
    assert source.read_text(encoding="utf-8") == GOOD


@pytest.mark.parametrize("path", sorted(ROOT.glob("models/supplements/*.txt")), ids=lambda path: path.name)
def test_bundled_supplements_expand(path):
    assert list(expand(path))
