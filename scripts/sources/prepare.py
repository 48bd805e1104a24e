"""Converts downloaded data to the file that the manifest describes."""

import codecs
import csv
import re
import struct
import unicodedata
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from . import DownloadError
from .held_out import HeldOut, forms, sentences
from .manifest import File
from .readers import BINARY_READERS, READERS
from .selection import has_noise, sample

# Soft hyphens, zero-width spaces and byte-order marks.
INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0xFEFF])
CYRILLIC = re.compile("[\u0400-\u04ff]")


def decode(data: bytes) -> str:
    """Decodes UTF-8, UTF-16 or CP1251, since collections of Russian books mix these encodings."""
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1251")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def clean(paragraphs: Iterable[str]) -> Iterator[str]:
    """Yields each mostly Cyrillic paragraph as one line. The others are numbering, URLs and foreign text."""
    for paragraph in paragraphs:
        line = unicodedata.normalize("NFC", " ".join(paragraph.translate(INVISIBLE).split()))
        if 2 * len(CYRILLIC.findall(line)) > sum(map(str.isalpha, line)):
            yield line


def extract(file: File, data: bytes) -> Iterator[str]:
    paragraphs = READERS[str(file.reader)](data if file.reader in BINARY_READERS else decode(data), **file.options)
    lines = clean(paragraphs)
    return clean(file.remove.sub("", line) for line in lines) if file.remove else lines


def select(file: File, lines: list[str], held_out: HeldOut) -> list[str]:
    def is_allowed(line: str) -> bool:
        is_unfit = len(line.split()) < file.min_words or (file.drop_noise and has_noise(line))
        return not is_unfit and not held_out.is_in(line)

    return sample(lines, file.sample, is_allowed) if file.sample else list(filter(is_allowed, lines))


def plain_text(file: File, parts: Iterable[tuple[str, bytes]], held_out: HeldOut) -> bytes:
    distinct: dict[str, None] = {}
    for name, data in parts:
        try:
            found = dict.fromkeys(extract(file, data))
        except (LookupError, TypeError, ValueError, csv.Error, struct.error, ElementTree.ParseError) as error:
            raise DownloadError(f"{name}: the reader {file.reader} fails: {error!r}") from error
        # One member of an archive may have no text. For example, a play in verse has no prose.
        if not found and not file.members:
            raise DownloadError(f"{name}: the reader {file.reader} finds no Cyrillic text")
        distinct |= found
    if not distinct:
        raise DownloadError(f"{file.urls[0]}: the reader {file.reader} finds no Cyrillic text")
    return "".join(f"{line}\n" for line in select(file, list(distinct), held_out)).encode()


def check_complete(data: bytes, name: str) -> None:
    """Rejects an error page or a truncated file. This is the only check for a corpus without a checksum."""
    if not re.search(rb"^1\t", data, re.MULTILINE) or not data.endswith(b"\n\n"):
        raise DownloadError(f"{name}: not a complete CoNLL-U file")


def corpus(file: File, parts: Iterable[tuple[str, bytes]], held_out: HeldOut) -> bytes:
    kept = []
    for name, data in parts:
        try:
            text = data.decode("utf-8-sig").replace("\r\n", "\n")
        except UnicodeDecodeError as error:
            raise DownloadError(f"{name}: {error}") from error
        # A truncated archive is detected when it is read, so its members need not end in a blank line.
        check_complete((text + "\n\n" * bool(file.members)).encode(), name)
        kept += [sentence for sentence in sentences(text) if not held_out.is_in(forms(sentence))]
    return "".join(f"{sentence}\n\n" for sentence in kept).encode()
