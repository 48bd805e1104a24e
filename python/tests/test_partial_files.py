"""A signal that ends the package's command leaves no partial file."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_only_the_old_file(number: int, tmp_path: Path) -> None:
    output = tmp_path / "out"
    output.write_text("old")
    command = [sys.executable, "-m", "flexia", "tag", "-l", "ru", "-o", str(output)]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        while not any(tmp_path.glob(".flexia-*.tmp")):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait() == -number
    assert list(tmp_path.iterdir()) == [output]
    assert output.read_text() == "old"
