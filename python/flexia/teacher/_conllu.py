"""The teacher's sentence type and its CoNLL-U reader."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

from ._files import TeacherError

EMPTY = "_"
ID, FORM, LEMMA, UPOS, XPOS, FEATS, MISC = 0, 1, 2, 3, 4, 5, 9
MAX_LINE_LENGTH = 16 << 20
COMPLETE = "Feats=Complete"

_RANGE_OR_EMPTY_NODE = re.compile(r"\d+[-.]\d+")
_FEATURES = re.compile(r"_|[^=|]+=[^|]+(\|[^=|]+=[^|]+)*")
_UNDECODED = re.compile("[\udc80-\udcff]")

Row = list[str]


class Tag(NamedTuple):
    upos: str
    feats: str

    @classmethod
    def of(cls, upos: str, feats: str) -> "Tag":
        """Creates a tag with its features sorted in UD's order."""
        return cls(upos, "|".join(sorted(feats.split("|"), key=str.lower)))

    @property
    def features(self) -> dict[str, str]:
        return {name: value for name, _, value in (item.partition("=") for item in self.feats.split("|")) if value}


@dataclass
class Sentence:
    """`rows` has every line, with a comment as a row of one cell. `words` refers to the rows of syntactic words."""

    rows: list[Row] = field(default_factory=list)
    words: list[Row] = field(default_factory=list)

    @property
    def forms(self) -> list[str]:
        return [word[FORM] for word in self.words]

    @property
    def tags(self) -> list[Tag]:
        return [Tag.of(word[UPOS], word[FEATS]) for word in self.words]

    def __str__(self) -> str:
        return "".join("\t".join(row) + "\n" for row in self.rows) + "\n"


def word_row(number: int, form: str, tag: Tag | None = None) -> Row:
    """Makes a row with only a form, or with a form and a tag that `flexia tag --keep` will treat as complete."""
    upos, feats = tag or (EMPTY, EMPTY)
    return [str(number), form, EMPTY, upos, EMPTY, feats, EMPTY, EMPTY, EMPTY, COMPLETE if tag else EMPTY]


def sentence_of(words: Iterable[Row]) -> Sentence:
    rows = list(words)
    return Sentence(rows, rows)


def _add_row(sentence: Sentence, line: str) -> None:
    if _UNDECODED.search(line) or "\0" in line:
        raise ValueError("invalid bytes: specify the encoding with --encoding")
    if len(line) > MAX_LINE_LENGTH:
        raise ValueError(f"the line is longer than the limit of {MAX_LINE_LENGTH} characters")
    if line.startswith("#"):
        sentence.rows.append([line])
        return
    row = line.split("\t")
    if len(row) != 10:
        raise ValueError(f"expected the 10 columns of CoNLL-U, separated by tabs, found {len(row)}")
    if "" in row:
        raise ValueError(f"column {row.index('') + 1} is empty")
    if row[ID] == str(len(sentence.words) + 1):
        if not _FEATURES.fullmatch(row[FEATS]):
            raise ValueError(f"expected features such as Case=Gen|Number=Sing, found {row[FEATS]!r}")
        sentence.words.append(row)
    elif not _RANGE_OR_EMPTY_NODE.fullmatch(row[ID]):
        raise ValueError(f"expected the word ID {len(sentence.words) + 1}, found {row[ID]!r}")
    sentence.rows.append(row)


def parse(stream: IO[str], name: str) -> Iterator[Sentence]:
    """Yields the sentences of a CoNLL-U stream, skipping any without words. `name` is used in error messages."""
    sentence = Sentence()
    for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE_LENGTH + 2), ""), 1):
        # Concatenated files may have byte-order marks in the middle.
        if line := line.lstrip("\ufeff").strip(" \t\r\n"):
            try:
                _add_row(sentence, line)
            except ValueError as error:
                raise TeacherError(f"{name}:{number}: {error}") from None
        else:
            if sentence.words:
                yield sentence
            sentence = Sentence()
    if sentence.words:
        yield sentence


def _encoding(start: bytes, named: str | None) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if named and not start.startswith(codecs.BOM_UTF8):
        return named
    # Detect UTF-16 without a byte-order mark: CoNLL-U starts with an ASCII character, so one of its bytes is zero.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(start[:2].find(0), "utf-8")


def read(path: Path, encoding: str | None = None) -> Iterator[Sentence]:
    """Yields the sentences of a file, which may be compressed with gzip. A file without sentences is an error."""
    is_empty = True
    with path.open("rb") as file:
        if file.peek(4).startswith(b"\x28\xb5\x2f\xfd"):
            raise TeacherError(f"{path}: zstd is not supported for annotated corpora; decompress it or use gzip")
        stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
        try:
            text = io.TextIOWrapper(stream, _encoding(stream.peek(4), encoding), errors="surrogateescape")
            for sentence in parse(text, str(path)):
                is_empty = False
                yield sentence
        except (EOFError, LookupError, UnicodeError, gzip.BadGzipFile, zlib.error) as error:
            raise TeacherError(f"{path}: {error}") from error
    if is_empty:
        raise TeacherError(f"{path}: there are no sentences")


def read_gold(path: Path, encoding: str | None) -> list[Sentence]:
    """Returns the sentences of a file that have at least one tagged word."""
    tagged = [own for own in read(path, encoding) if any(word[UPOS] != EMPTY for word in own.words)]
    if not tagged:
        raise TeacherError(f"{path}: no word has a UPOS; the teacher needs UPOS and FEATS")
    return tagged
