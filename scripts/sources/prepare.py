"""Turning downloads into the file that the manifest describes."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from . import DownloadError
from .held_out import HeldOut, forms, sentences
from .manifest import File
from .readers import READERS

# Soft hyphens, zero-width spaces and byte-order marks.
INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0xFEFF])
CYRILLIC = re.compile("[\u0400-\u04ff]")


def decode(data: bytes) -> str:
    """Collections of Russian books mix UTF-8 with what Windows saves."""
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1251")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def clean(paragraphs: Iterable[str]) -> Iterator[str]:
    """Each paragraph as one line, if it is mostly Cyrillic: the others are numbering, addresses and foreign text."""
    for paragraph in paragraphs:
        line = unicodedata.normalize("NFC", " ".join(paragraph.translate(INVISIBLE).split()))
        if 2 * len(CYRILLIC.findall(line)) > sum(map(str.isalpha, line)):
            yield line


def plain_text(file: File, parts: Iterable[tuple[str, bytes]], held_out: HeldOut) -> bytes:
    distinct: dict[str, None] = {}
    for name, data in parts:
        try:
            found = dict.fromkeys(clean(READERS[str(file.reader)](decode(data), **file.options)))
        except (LookupError, TypeError, ValueError, csv.Error, ElementTree.ParseError) as error:
            raise DownloadError(f"{name}: the reader {file.reader} fails: {error!r}") from error
        # A member may well have none, as a play in verse has no prose.
        if not found and not file.members:
            raise DownloadError(f"{name}: the reader {file.reader} finds no Cyrillic text")
        distinct |= found
    if not distinct:
        raise DownloadError(f"{file.urls[0]}: the reader {file.reader} finds no Cyrillic text")
    return "".join(f"{line}\n" for line in distinct if not held_out.is_in(line)).encode()


def check_whole(data: bytes, name: str) -> None:
    """With no checksum, at least an error page or a cut file is refused."""
    if not re.search(rb"^1\t", data, re.MULTILINE) or not data.endswith(b"\n\n"):
        raise DownloadError(f"{name}: not a whole CoNLL-U file")


def corpus(file: File, parts: Iterable[tuple[str, bytes]], held_out: HeldOut) -> bytes:
    kept = []
    for name, data in parts:
        try:
            text = data.decode("utf-8-sig").replace("\r\n", "\n")
        except UnicodeDecodeError as error:
            raise DownloadError(f"{name}: {error}") from error
        # An archive vouches for its members being whole, whatever their last line.
        check_whole((text + "\n\n" * bool(file.members)).encode(), name)
        kept += [sentence for sentence in sentences(text) if not held_out.is_in(forms(sentence))]
    return "".join(f"{sentence}\n\n" for sentence in kept).encode()
