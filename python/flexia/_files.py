"""A tagger's files held in memory, so that it can move to another machine."""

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
    """What a file held when it was read. It need not exist any more."""

    path: str
    content: bytes

    @classmethod
    def read(cls, path: str) -> File:
        return cls(path, Path(path).read_bytes())

    def is_current(self) -> bool:
        """Whether reading the path would give the content again."""
        try:
            return os.path.isfile(self.path) and Path(self.path).read_bytes() == self.content
        except OSError:
            return False

    def save(self, target: Path) -> None:
        """Writes a copy, which takes the place of an old file only once it is whole."""
        with TemporaryDirectory(prefix=".flexia-", dir=target.parent) as folder:
            temporary = Path(folder, target.name)
            temporary.write_bytes(self.content)
            temporary.replace(target)


@contextmanager
def on_disk(files: Mapping[str, File]) -> Iterator[dict[str, str]]:
    """A path for each file, as the native readers need: its own, or that of a temporary copy if it has changed."""
    with ExitStack() as copies:
        paths = {}
        for name, file in files.items():
            if file.is_current():
                paths[name] = file.path
            else:
                paths[name] = os.path.join(copies.enter_context(TemporaryDirectory(prefix="flexia-")), name)
                Path(paths[name]).write_bytes(file.content)
        yield paths
