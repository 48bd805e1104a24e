"""The wall time and peak memory of a whole process."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]

SCRIPTS = Path(__file__).resolve().parent.parent
ENVIRONMENT = os.environ | {"PYTHONPATH": str(SCRIPTS), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

# A child process's peak memory starts at its parent's size. This process holds the corpora, so the command is started
# by a small intermediate interpreter instead.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
seconds = time.perf_counter() - start
with open(sys.argv[1], "w") as report:
    print(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), file=report)
sys.exit(status != 0)
"""


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def measure(
    command: Command, stdin: Path | Iterable[bytes] = (), stdout: Path = Path(os.devnull), simd: str = ""
) -> Usage:
    """Runs a command with a file or a stream of blocks as its input. If it fails, the error quotes its stderr."""
    with ExitStack() as files:
        report = files.enter_context(tempfile.NamedTemporaryFile("r"))
        messages = files.enter_context(tempfile.TemporaryFile("w+", errors="replace"))
        child = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", LAUNCHER, report.name, *command],
            stdin=files.enter_context(stdin.open("rb")) if isinstance(stdin, Path) else subprocess.PIPE,
            stdout=files.enter_context(stdout.open("wb")),
            stderr=messages,
            env=ENVIRONMENT | {"FLEXIA_SIMD": simd},
        )
        if child.stdin and not isinstance(stdin, Path):
            with suppress(BrokenPipeError), child.stdin:
                child.stdin.writelines(stdin)
        if child.wait():
            messages.seek(0)
            raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{messages.read()[-2000:]}")
        seconds, peak_bytes = report.read().split()
        return Usage(float(seconds), int(peak_bytes))


def best(
    runs: int, command: Command, stdin: Path | Sequence[bytes] = (), stdout: Path = Path(os.devnull), simd: str = ""
) -> Usage:
    """Returns the shortest time and the highest peak memory of several runs."""
    usages = [measure(command, stdin, stdout, simd) for _ in range(runs)]
    return Usage(min(usage.seconds for usage in usages), max(usage.peak_bytes for usage in usages))
