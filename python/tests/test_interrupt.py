"""Ctrl-C. Each call here would run for hours or forever, so a test ends only if the call was interrupted."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

SAMPLE = Path(__file__).parents[2] / "ud-data" / "sample-ru.conllu"

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the tests list threads in /proc")

# Sends the signal once the native thread is running, and afterwards waits for that thread to end.
PROGRAM = """
import os, signal, threading, time
from pathlib import Path
import flexia

def is_working():
    try:
        return any(name.read_text() == "flexia\\n" for name in Path("/proc/self/task").glob("*/comm"))
    except OSError:
        return True

def interrupt():
    while not is_working():
        time.sleep(0.01)
    time.sleep(0.3)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
tagger = flexia.Tagger("ru")
threading.Thread(target=interrupt, daemon=True).start()
try:
    {call}
except KeyboardInterrupt:
    {release}
    while is_working():
        time.sleep(0.05)
    print("stopped", *tagger.lemmatize_batch(["cats"] * 2)[1])
"""


def assert_stops(call, folder, release="pass"):
    program = PROGRAM.format(call=call, release=release)
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=folder, text=True, timeout=120)
    assert printed == "stopped cats\n"


def test_training_ends_and_writes_nothing(tmp_path):
    assert_stops(f"flexia.train({str(SAMPLE)!r}, 'own.model', epochs=10**8)", tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("call", ["tag_batch", "lemmatize_batch"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_batch_ends(call, threads, tmp_path):
    assert_stops(f"tagger.{call}(['Кошки спят на окне. ' * 20_000] * 200_000, threads={threads})", tmp_path)


@pytest.mark.parametrize("call", ["flexia.evaluate('pipe', 'pipe')", "flexia.train('pipe', 'own.model')"])
def test_a_call_that_waits_for_its_input_ends(call, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert_stops(call, tmp_path, release="Path('pipe').write_text('not a corpus of any kind')")
    assert [path.name for path in tmp_path.iterdir()] == ["pipe"]


def test_the_command_ends_and_writes_nothing(tmp_path):
    command = [sys.executable, "-m", "flexia", "train", "-o", "own.model", "--epochs", "65000", "pipe"]
    os.mkfifo(tmp_path / "pipe")
    with subprocess.Popen(command, cwd=tmp_path) as process:
        (tmp_path / "pipe").write_bytes(SAMPLE.read_bytes())
        process.send_signal(signal.SIGINT)
    assert process.returncode == -signal.SIGINT
    assert [path.name for path in tmp_path.iterdir()] == ["pipe"]
