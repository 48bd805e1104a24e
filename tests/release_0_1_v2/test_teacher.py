"""The commands, flags, output and folder of `flexia-teacher`. No later change edits this folder: see its README."""

import gzip
import json
import runpy
import shutil
import sys
from pathlib import Path

import pytest

import flexia

V1, V2 = (Path(__file__).resolve().parent.parent / "fixtures" / name for name in ("v1", "v2"))
LINES = "Мы купили газету .\nв комнате\nв комнате\nна карте\n"


@pytest.fixture
def teacher(tmp_path, monkeypatch, capsys):
    """Runs `python -m flexia.teacher` in a folder with copies of the fixtures, and returns its standard output."""
    for path in (V1 / "ru.conllu", V1 / "gold.conllu", V2 / "text.model", V2 / "tiny.dict"):
        shutil.copy(path, tmp_path)
    for name in ("teacher", "encoder"):
        shutil.copytree(V2 / name, tmp_path / name)
    # A teacher names a local encoder by its absolute path, which differs on every machine.
    settings = tmp_path / "teacher" / "teacher.json"
    settings.write_text(json.dumps(json.loads(settings.read_text()) | {"encoder": str(tmp_path / "encoder")}))
    monkeypatch.chdir(tmp_path)

    def run(arguments, status=0):
        common = ["--threads", "1", "--device", "cpu"] if arguments[0] != "-" else []
        monkeypatch.setattr(sys, "argv", ["flexia-teacher", *arguments.split(), *common])
        monkeypatch.delitem(sys.modules, "flexia.teacher.__main__", raising=False)
        try:
            runpy.run_module("flexia.teacher", run_name="__main__")
            code = 0
        except SystemExit as stop:
            code = stop.code or 0
        assert (1 if isinstance(code, str) else code) == status, code
        return capsys.readouterr().out

    return run


def rows(conllu):
    return [line.split("\t") for line in conllu.splitlines() if line[:1].isdigit()]


def label(teacher, flags, content):
    Path("input").write_bytes(content if isinstance(content, bytes) else content.encode())
    Path("out.conllu").unlink(missing_ok=True)
    teacher(f"label -t teacher -m text.model -o out.conllu {flags} input")
    return Path("out.conllu").read_text(encoding="utf-8")


def test_help_version_and_exit_statuses(teacher):
    assert flexia.__version__ in teacher("--version")
    assert "label" in teacher("--help") and "--encoder" in teacher("train -h")
    teacher("score --no-such-flag", status=2)
    teacher("score -t missing gold.conllu", status=1)


def test_the_folder_that_the_release_trained_scores_as_it_did(teacher):
    scores = json.loads(teacher("score -t teacher -m text.model --json ru.conllu"))
    # The margin allows for the rounding of another processor.
    assert scores["teacher"] == pytest.approx(scores["teacher"] | {"upos": 86.5, "feats": 65.9}, abs=4)
    assert scores["words"] == 170
    assert scores["weights"].items() >= {"teacher": 0.048, "flexia": 0.967, "candidate": 0.034}.items()
    for row in ("teacher", "flexia", "together"):
        assert all(0 < scores[row][key] <= 100 for key in ("upos", "feats", "tags", "cng"))


def test_score(teacher):
    assert "UPOS" in teacher("score --teacher teacher --encoding utf-8 gold.conllu ru.conllu")
    assert json.loads(teacher("score -t teacher --json gold.conllu"))["weights"] is None
    for flags in ("--model text.model", "-l ru", "--language bg"):
        scores = json.loads(teacher(f"score -t teacher {flags} --weights 0.5,1,0 --json gold.conllu"))
        assert [scores["weights"][name] for name in ("teacher", "flexia", "candidate")] == [0.5, 1, 0]
    Path("teacher/weights.json").unlink()
    fitted = json.loads(teacher("score -t teacher -m text.model --fit --json gold.conllu"))
    assert json.loads(teacher("score -t teacher -m text.model --json gold.conllu"))["weights"] == fitted["weights"]


def test_train(teacher):
    teacher(
        "train ru.conllu gold.conllu --output new --encoder encoder --layers 2 --frozen 1 --dict tiny.dict --epochs 1 "
        "--other gold.conllu --other ru.conllu --other-epochs 0.5 --learning-rate 0.001 --batch 128 --seed 1 "
        "--checkpoint 60 --encoding utf-8"
    )
    for language in ("ru", "bg"):
        teacher(f"train gold.conllu -o {language} --encoder encoder --dict {language} --epochs 1")
    for folder in ("new", "ru", "bg"):
        assert json.loads(teacher(f"score -t {folder} --json gold.conllu"))["words"] == 12


def test_labels_are_conllu_with_a_comment_and_soft_labels(teacher):
    flags = "--weights 0.2,0.2,0 --alternatives 0.001 --chunk 2 --encoding cp1251"
    output = label(teacher, flags, "Мы купили газету.".encode("cp1251"))
    word = rows(output)[2]
    assert "# model-labelled = " in output and word[1:4] == ["газету", "газета", "NOUN"]
    assert "Confidence=" in word[9] and "Alternatives=газета/NOUN/" in word[9]
    for number, flags in enumerate(("--model text.model", "-l ru", "--language bg")):
        teacher(f"label --teacher teacher {flags} --output {number}.conllu.gz gold.conllu")
        assert len(rows(gzip.decompress(Path(f"{number}.conllu.gz").read_bytes()).decode())) == 12


@pytest.mark.parametrize(
    ("flags", "content", "forms"),
    [
        ("--input-format auto", "в комнате.", "в комнате ."),
        ("--input-format text", "в комнате.", "в комнате ."),
        ("--input-format tokens", "в комнате.", "в комнате."),
        ("--input-format conllu", "1\tкомнате" + "\t_" * 8 + "\n\n", "комнате"),
        ("--input-format morphorueval", "1\tкомнате\n\n", "комнате"),
        ("--sentence-per-line --skip-duplicates", LINES, "Мы купили газету . в комнате на карте"),
        ("--sentence-per-line --shard 2/2", LINES, "в комнате на карте"),
    ],
)
def test_label_reads_and_selects(teacher, flags, content, forms):
    assert [row[1] for row in rows(label(teacher, flags, content))] == forms.split()


def test_label_samples_to_a_limit(teacher):
    assert 0 < len(rows(label(teacher, "--sentence-per-line --limit 10", LINES * 10))) < 20


def test_label_keeps_what_a_corpus_states(teacher):
    corpus = "1\tкомнате\tсвоя\tNOUN\t_\tCase=Dat\t_\t_\t_\t_\n\n"
    (partial,) = rows(label(teacher, "--partial", corpus))
    assert partial[2] == "своя" and "Case=Dat" in partial[5]
    assert "Case=Dat" in rows(label(teacher, "--hold Case,Number --other", corpus))[0][5]
