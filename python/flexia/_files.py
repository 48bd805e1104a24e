"""In-memory copies of a tagger's files, which let a pickled tagger load on another machine."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

# The arguments of a tagger, other than its model, that name a file.
OVERRIDES = ("user_dict", "rules")


class File(NamedTuple):
    """The content of a file at the time when it was read. The file may have been changed or deleted since."""

    path: str
    content: bytes

    @classmethod
    def read(cls, path: str) -> File:
        return cls(path, Path(path).read_bytes())

    def is_current(self) -> bool:
        """Whether the file on disk still has this content."""
        try:
            return os.path.isfile(self.path) and Path(self.path).read_bytes() == self.content
        except OSError:
            return False

    def save(self, target: Path) -> None:
        """Writes the content to `target` atomically: an existing file is replaced only when the copy is complete."""
        with TemporaryDirectory(prefix=".flexia-", dir=target.parent) as folder:
            temporary = Path(folder, target.name)
            temporary.write_bytes(self.content)
            temporary.replace(target)


@contextmanager
def on_disk(files: Mapping[str, File]) -> Iterator[dict[str, str]]:
    """Yields a path for each file, because the native code reads from paths.

    This is the original path if that file is unchanged, and otherwise the path of a temporary copy.
    """
    with ExitStack() as copies:
        paths = {}
        for name, file in files.items():
            if file.is_current():
                paths[name] = file.path
            else:
                paths[name] = os.path.join(copies.enter_context(TemporaryDirectory(prefix="flexia-")), name)
                Path(paths[name]).write_bytes(file.content)
        yield paths
