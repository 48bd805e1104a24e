"""Functions for reading the sentences, comments and rows of a CoNLL-U string."""

import re
from collections.abc import Iterator

FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(1, 10)


def sentences(text: str) -> list[str]:
    """Each sentence with its comments and the blank line after it."""
    return [block.strip("\n") + "\n\n" for block in text.split("\n\n") if block.strip()]


def comments(text: str, key: str) -> list[str]:
    """The value of each `# key = value`."""
    return re.findall(rf"^# {re.escape(key)} = (.*)$", text, re.MULTILINE)


def numbered_words(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each word's line number (from 1) and columns, skipping multiword tokens and empty nodes."""
    for number, line in enumerate(text.split("\n"), 1):
        row = line.split("\t")
        if row[0].isdigit():
            yield number, row


def words(text: str) -> list[list[str]]:
    return [row for _, row in numbered_words(text)]


def blanked(text: str) -> str:
    """Removes lemmas, tags and syntax. Gold syntax would help the tagger, which uses the `goeswith` relation."""

    def blank(line: str) -> str:
        row = line.split("\t")
        if not line.startswith("#"):
            row[LEMMA:MISC] = ["_"] * len(row[LEMMA:MISC])
        return "\t".join(row)

    return "\n".join(map(blank, text.split("\n")))
