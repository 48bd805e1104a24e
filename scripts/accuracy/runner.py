"""Runs the `flexia` command, and caches the results of slow runs."""

import hashlib
import json
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from output import replacing

# A file is passed as a `Path`, so that a cached result can depend on its content.
Argument = str | Path


class MeasurementError(Exception):
    """A failure that is reported without a traceback."""


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass(frozen=True)
class Runner:
    binary: Path
    data: Path
    cache: Path
    scratch: Path

    def read(self, name: str) -> str:
        """The text of a file in the folder of treebanks."""
        return (self.data / name).read_text(encoding="utf-8")

    def attempt(self, *arguments: Argument, stdin: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.binary, *arguments], input=stdin, capture_output=True, encoding="utf-8")

    def run(self, *arguments: Argument, stdin: str = "") -> str:
        """The output of a command that must succeed."""
        done = self.attempt(*arguments, stdin=stdin)
        if done.returncode:
            raise MeasurementError(f"`flexia {' '.join(map(str, arguments))}` failed: {done.stderr.strip()}")
        return done.stdout

    @cached_property
    def _binary_digest(self) -> str:
        return digest(self.binary)

    def cached(self, inputs: Sequence[Argument], produce: Callable[[], bytes]) -> Path:
        """Returns a file with the result of `produce`, which is called again only if the binary or an input changes."""
        key = [self._binary_digest, *(digest(part) if isinstance(part, Path) else part for part in inputs)]
        path = self.cache / hashlib.sha256(json.dumps(key).encode()).hexdigest()
        if not path.exists():
            print(" ", *inputs, file=sys.stderr)
            content = produce()
            with replacing(path) as file:
                file.write(content)
        return path

    def cached_json(self, inputs: Sequence[Argument], produce: Callable[[], Any]) -> Any:
        return json.loads(self.cached(inputs, lambda: json.dumps(produce()).encode()).read_bytes())

    def train(self, corpus: str, *flags: str) -> Path:
        """Trains a model on a file in the treebank folder, and returns the model's path."""
        arguments: list[Argument] = ["train", *flags, self.data / corpus]

        def produce() -> bytes:
            self.run(*arguments, "-o", self.scratch / "model")
            return (self.scratch / "model").read_bytes()

        return self.cached(arguments, produce)

    def evaluate(self, gold: str, predicted: str, *flags: Argument) -> Any:
        """Returns the parsed output of `flexia eval --json`."""
        (self.scratch / "gold").write_text(gold, encoding="utf-8")
        return json.loads(self.run("eval", "--json", self.scratch / "gold", "-", *flags, stdin=predicted))
