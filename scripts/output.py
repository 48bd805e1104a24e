"""Atomic writing of output files, so that a failure never leaves a partial file."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


def is_same_file(one: Path, other: Path) -> bool:
    """Whether both exist and are one file, by any path or link."""
    return one.exists() and other.exists() and one.samefile(other)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a temporary file, which replaces `path` only if the block ends without an error."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_lexicon(path: Path, entries: Iterable[tuple[str, str, str, str]]) -> int:
    """Write (form, lemma, tag, lexeme) entries as `flexia dict build` reads them, and return their number."""
    count = 0
    with replacing(path) as file:
        file.write(b"form\tlemma\ttag\tlexeme\n")
        for entry in entries:
            file.write(("\t".join(entry) + "\n").encode())
            count += 1
    return count
