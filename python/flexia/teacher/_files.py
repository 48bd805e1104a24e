"""Atomic file writes, and working folders that are reserved for one run of a command."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

LOCK = ".lock"
UNFINISHED = ".unfinished"


class TeacherError(Exception):
    """An error that the user can fix. It is reported without a traceback."""


@contextmanager
def replacing(path: Path, folder: Path | None = None) -> Iterator[Path]:
    """Yields a temporary path, whose file is renamed to `path` if the block ends without an error.

    The temporary file is in `folder`, or by default in the same folder as `path`.
    """
    # The name is fixed, so that the next run overwrites a file left behind by a killed process.
    unfinished = (folder or path.parent) / f".{path.name}{UNFINISHED}"
    try:
        yield unfinished
        with unfinished.open("rb+") as file:
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def write_json(path: Path, value: object) -> None:
    with replacing(path) as unfinished:
        unfinished.write_text(json.dumps(value, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")


def read_json(path: Path) -> dict[str, Any]:
    try:
        value = json.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise TeacherError(f"{path}: {error}") from error
    if not isinstance(value, dict):
        raise TeacherError(f"{path}: expected a JSON object")
    return value


def file_digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def check_folder(folder: Path, record: str, run: dict[str, Any]) -> None:
    """Raises an error unless the folder is missing, is empty, or has the settings `run` in its file `record`."""
    if (folder / record).is_file():
        earlier, present = read_json(folder / record), json.loads(json.dumps(run))
        if changed := [key for key in present if earlier.get(key) != present[key]]:
            raise TeacherError(
                f"{folder} belongs to a run that differs in: {', '.join(changed)}. "
                "Repeat that run's command, choose another output, or delete the folder"
            )
    elif folder.exists() and not (
        folder.is_dir() and all(path.name in (LOCK, f".{record}{UNFINISHED}") for path in folder.iterdir())
    ):
        raise TeacherError(f"{folder} exists and was not made by this command: choose another output")


@contextmanager
def working_in(folder: Path, record: str, run: dict[str, Any]) -> Iterator[None]:
    """Creates or reopens the folder of a run, and locks it against other processes."""
    from filelock import FileLock, Timeout

    check_folder(folder, record, run)
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise TeacherError(f"another process is working in {folder}") from None
    try:
        check_folder(folder, record, run)
        write_json(folder / record, run)
        yield
    finally:
        lock.release()
