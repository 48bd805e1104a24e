"""Killed processes, bad input, and files that must not be overwritten."""

import gzip
import shutil
import signal
import subprocess
import sys
import time

import pytest
from filelock import FileLock
from safetensors.torch import load_file

from flexia.teacher._conllu import read
from flexia.teacher._files import TeacherError
from flexia.teacher._labeller import Labeller
from flexia.teacher._training import Trainer

WORD = "1\tkot\tkot\tNOUN\t_\tCase=Nom\t_\t_\t_\t_\n"


def kill_once(path, arguments):
    """Runs the command in a process of its own, and kills it as soon as `path` exists."""
    command = [sys.executable, "-m", "flexia.teacher", *map(str, arguments), "--threads=1", "--device=cpu"]
    with subprocess.Popen(command) as process:
        while not path.exists():
            assert process.poll() is None
            time.sleep(0.02)
        process.kill()


def test_labelling_resumes_after_a_kill(toy, tmp_path, capsys):
    lines = toy.texts(toy.corpus(6, 60))
    (tmp_path / "text").write_text("\n".join(lines))
    labelling = [*toy.labelling, "--sentence-per-line", "--chunk=40", tmp_path / "text", "-o"]
    kill_once(tmp_path / "killed.parts" / "000002.conllu.gz", [*labelling, tmp_path / "killed"])
    assert not (tmp_path / "killed").exists()
    with pytest.raises(TeacherError, match="differs in: weights"):
        toy.command(*labelling, tmp_path / "killed", "--weights=1,1,1")
    with FileLock(tmp_path / "killed.parts" / ".lock"), pytest.raises(TeacherError, match="another process"):
        toy.command(*labelling, tmp_path / "killed")
    toy.command(*labelling, tmp_path / "killed")
    assert "resuming after" in capsys.readouterr().err
    toy.command(*labelling, tmp_path / "whole")
    assert (tmp_path / "killed").read_bytes() == (tmp_path / "whole").read_bytes()
    assert toy.texts((tmp_path / "killed").read_text()) == lines
    assert sorted(path.name for path in tmp_path.iterdir()) == ["killed", "text", "whole"]


def test_training_resumes_after_a_kill_and_after_ctrl_c(toy, tmp_path, capsys, monkeypatch):
    training = [*toy.training, "--epochs=10", "-o", tmp_path, toy.gold]
    kill_once(tmp_path / "checkpoint.pt", [*training, "--checkpoint=0"])
    with pytest.raises(TeacherError, match="training has not ended"):
        toy.command("score", "-t", tmp_path, toy.dev)
    with pytest.raises(TeacherError, match="differs in: seed"):
        toy.command(*training, "--seed=1")
    step = Trainer.step

    def interrupted_step(trainer, *arguments):
        if trainer.steps_done == 59:
            signal.raise_signal(signal.SIGINT)
        return step(trainer, *arguments)

    monkeypatch.setattr(Trainer, "step", interrupted_step)
    with pytest.raises(KeyboardInterrupt):
        toy.command(*training)
    toy.command(*training)
    assert "resuming after step 60 " in capsys.readouterr().err
    resumed, whole = (load_file(folder / "parameters.safetensors") for folder in (tmp_path, toy.teacher))
    # Cached states were computed in another batch than recomputed ones, which changes their last bits.
    # Softmax cancels a bias of the attention's keys, so its gradient is rounding noise, which Adam scales up.
    compared = [name for name in whole if not name.endswith("key.bias")]
    assert compared and all((resumed[name] - whole[name]).abs().mean() < 1e-3 for name in compared)
    assert not [name for name in whole if "word_embeddings" in name or ".layer.0." in name]
    assert not (tmp_path / "checkpoint.pt").exists()


def test_no_file_is_overwritten(toy, tmp_path, capsys, monkeypatch):
    mine, labels = tmp_path / "mine.conllu", tmp_path / "labels.conllu"
    shutil.copy(toy.dev, mine)
    (tmp_path / "link").symlink_to(mine)
    (tmp_path / "taken.parts").mkdir()
    (tmp_path / "taken.parts" / "notes").touch()
    toy.command(*toy.labelling, "-o", labels, mine)
    before = {path: path.read_bytes() for path in (mine, labels, toy.model)}
    for arguments, cause in [
        ([*toy.labelling, "-o", tmp_path / "link", mine], "is an input"),
        ([*toy.labelling, "-o", labels, "--other", labels], "is an input"),
        ([*toy.labelling, "-o", mine, toy.dev], "does not hold a teacher's labels"),
        ([*toy.labelling, "-o", toy.model, mine], "does not hold a teacher's labels"),
        ([*toy.labelling, "-o", tmp_path, mine], "does not hold a teacher's labels"),
        ([*toy.labelling, "-o", labels, toy.gold], "labels of another run"),
        ([*toy.labelling, "-o", tmp_path / "taken", mine], "was not made by this command"),
        ([*toy.training, "-o", mine, toy.gold], "was not made by this command"),
        ([*toy.training, "-o", toy.encoder, toy.gold], "was not made by this command"),
        ([*toy.training, "--epochs=10", "-o", toy.teacher, mine], "differs in: corpora"),
    ]:
        with pytest.raises(TeacherError, match=cause):
            toy.command(*arguments)
    monkeypatch.delattr(Labeller, "label")
    toy.command(*toy.labelling, "-o", labels, mine)
    assert "already labelled" in capsys.readouterr().err
    assert before == {path: path.read_bytes() for path in before}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "bad: there are no sentences"),
        (WORD.replace("\t", " ").encode(), "bad:1: expected the 10 columns"),
        ((WORD + WORD).encode(), "bad:2: expected the word ID 2"),
        (WORD.replace("Case=Nom", "Nom").encode(), "bad:1: expected features"),
        (WORD.replace("NOUN", "_").encode(), "no word has a UPOS"),
        (b"\n" + WORD.replace("kot", "кот").encode("cp1251"), "bad:2: invalid bytes"),
        (gzip.compress(WORD.encode())[:-9], "bad: Compressed file ended"),
    ],
)
def test_a_bad_corpus_is_refused_before_any_work(toy, tmp_path, content, cause):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(TeacherError, match=cause):
        toy.command(*toy.training, "-o", tmp_path / "out", tmp_path / "bad")
    assert not (tmp_path / "out").exists()


def test_an_error_at_the_end_of_the_text_is_found_before_any_work(toy, tmp_path):
    (tmp_path / "bad").write_text(f"{WORD}\n{WORD}{WORD}")
    with pytest.raises(TeacherError, match="bad:4: "):
        toy.command(*toy.labelling, "-o", tmp_path / "out", toy.dev, tmp_path / "bad")
    assert [path.name for path in tmp_path.iterdir()] == ["bad"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", " \n"])
def test_a_corpus_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    clean = WORD.replace("kot", "кот\u2028ик") + "\n"
    saved = (clean + "\n" + clean).rstrip("\n").replace("\n", line_end).encode(encoding)
    for content in (saved, gzip.compress(saved)):
        (tmp_path / "corpus").write_bytes(content)
        assert list(map(str, read(tmp_path / "corpus"))) == [clean, clean]


def test_a_changed_encoder_is_noticed(toy, tmp_path):
    encoder = toy.make_encoder(tmp_path / "encoder")
    toy.command("train", "--encoder", encoder, "--epochs=1", "-o", tmp_path / "teacher", toy.dev)
    toy.make_encoder(encoder, initializer_range=0.03)
    with pytest.raises(TeacherError, match="has changed"):
        toy.command("score", "-t", tmp_path / "teacher", toy.dev)


def test_without_the_extra_the_command_says_what_to_install():
    script = "import sys; sys.modules['torch'] = None; from flexia.teacher.__main__ import main; main()"
    run = subprocess.run([sys.executable, "-c", script, "train", "-o", "x", "y"], capture_output=True, text=True)
    assert run.returncode == 1
    assert (
        run.stderr == "flexia-teacher: torch is not installed: run pip install '.[teacher]' in a checkout of Flexia\n"
    )
