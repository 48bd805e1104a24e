"""Reading of the lexicon lists that export_opencorpora.py and expand_bgoffice.py write."""

from collections.abc import Iterator
from pathlib import Path


class LexiconError(Exception):
    """An error in a lexicon list."""


def read_lexicon(path: Path) -> Iterator[tuple[str, str, str]]:
    """Yield the form, lemma and tag of each entry. Further columns are ignored."""
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            try:
                fields = line.decode().rstrip("\r\n").split("\t")
            except UnicodeDecodeError:
                raise LexiconError(f"{path}:{number}: not UTF-8") from None
            if len(fields) >= 3:
                yield fields[0], fields[1], fields[2]
            elif fields[0].strip() and not fields[0].startswith("#"):
                raise LexiconError(f"{path}:{number}: expected a form, a lemma and a tag, separated by tabs")
