"""Readers that extract plain text from the formats of the sources. Each yields sentences or paragraphs."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator
from html.parser import HTMLParser
from typing import Any
from xml.etree import ElementTree

from . import software

TEI = "{http://www.tei-c.org/ns/1.0}"
ENDS_SENTENCE = re.compile(r"[.!?…][\"»”)]*\s*$")
BETWEEN_SENTENCES = re.compile(r"(?<=\w{3}[.!?])\s+(?=[А-ЯЁ])")


def lines(text: str) -> Iterable[str]:
    return text.split("\n")


def first_lines(text: str) -> Iterator[str]:
    """Yields the first line of each group of lines. Groups are separated by blank lines."""
    return (group.strip().split("\n")[0] for group in re.split(r"\n\s*\n", text))


def column(text: str, number: int) -> Iterator[str]:
    """Yields one column of tab-separated lines. `number` counts from 1."""
    return (line.split("\t")[number - 1] for line in text.split("\n") if line.strip())


def table(text: str, field: str, where: dict[str, list[str]] | None = None) -> Iterator[str]:
    """Yields one field of the CSV rows in which each field named in `where` has one of the listed values."""
    rows = csv.DictReader(io.StringIO(text))
    return (row[field] for row in rows if all(row[name] in values for name, values in (where or {}).items()))


def tskv(text: str, field: str) -> Iterator[str]:
    """Yields one field of lines of tab-separated `name=value` pairs, in which a backslash escapes a character."""
    for value in re.findall(rf"(?:^|\t){re.escape(field)}=([^\t\n]*)", text, re.MULTILINE):
        yield re.sub(r"\\(.)", lambda escape: " " if escape[1] in "nrt" else escape[1], value)


def strings_under(value: Any, keys: list[str]) -> Iterator[str]:
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, child in children:
        if key in keys and isinstance(child, str):
            yield child
        else:
            yield from strings_under(child, keys)


def json_strings(text: str, keys: list[str]) -> Iterator[str]:
    """The strings under these keys, at any depth."""
    return strings_under(json.loads(text), keys)


def json_paragraphs(text: str, keys: list[str]) -> Iterator[str]:
    """Like `json_strings`, for strings that have a paragraph on each line."""
    return (line for string in json_strings(text, keys) for line in lines(string))


def json_lines_sentences(text: str, keys: list[str]) -> Iterator[str]:
    """Like `json_strings`, for JSON Lines. Strings are split into sentences, so that repeated ones can be dropped."""
    for line in filter(str.strip, text.split("\n")):
        for paragraph in json_strings(line, keys):
            yield from BETWEEN_SENTENCES.split(paragraph)


def join_verses(verses: Iterable[str]) -> Iterator[str]:
    """Joins lines of verse into sentences. A sentence ends at a line with final punctuation, or at a blank line."""
    pending: list[str] = []
    for line in [*verses, ""]:
        if line.strip():
            pending.append(line)
        if pending and (not line.strip() or ENDS_SENTENCE.search(line)):
            yield " ".join(pending)
            pending = []


def verse(text: str) -> Iterator[str]:
    return join_verses(text.split("\n"))


def spoken(element: ElementTree.Element) -> str:
    """An element's text without stage directions and notes."""
    inner = (("" if own.tag in (f"{TEI}stage", f"{TEI}note") else spoken(own)) + (own.tail or "") for own in element)
    return (element.text or "") + "".join(inner)


def tei_prose(text: str) -> Iterator[str]:
    return map(spoken, ElementTree.fromstring(text).iterfind(f".//{TEI}sp/{TEI}p"))


def tei_verse(text: str) -> Iterator[str]:
    for speech in ElementTree.fromstring(text).iter(f"{TEI}sp"):
        yield from join_verses(map(spoken, speech.iter(f"{TEI}l")))


class Paragraphs(HTMLParser):
    """The text of `p` elements, without footnote marks, formulas and styles. It reads GNOME's Mallard too."""

    SKIPPED = ("sup", "math", "style", "script")

    def __init__(self) -> None:
        super().__init__()
        self.found: list[str] = []
        self._is_inside, self._skipping = False, 0

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._skipping += tag in self.SKIPPED
        if tag == "p":
            self._is_inside = True
            self.found.append("")
        elif tag in ("br", "key"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._skipping = max(0, self._skipping - (tag in self.SKIPPED))
        self._is_inside &= tag != "p"

    def handle_data(self, data: str) -> None:
        if self._is_inside and not self._skipping:
            self.found[-1] += data


def html(text: str) -> list[str]:
    parser = Paragraphs()
    parser.feed(text)
    return parser.found


def parseme(text: str) -> Iterator[str]:
    """PARSEME 1.0: a token on each line, with `nsp` in the third column if no space follows it."""
    for block in text.split("\n\n"):
        rows = [line.split("\t") for line in block.split("\n") if re.match(r"\d+\t", line)]
        yield "".join(row[1] + ("" if row[2] == "nsp" else " ") for row in rows)


def text_comments(text: str) -> list[str]:
    """The `text` comments of CoNLL-U and its extensions."""
    return re.findall(r"^# text = (.*)", text, re.MULTILINE)


READERS: dict[str, Callable[..., Iterable[str]]] = {
    "lines": lines,
    "first-lines": first_lines,
    "column": column,
    "csv": table,
    "tskv": tskv,
    "json": json_strings,
    "json-paragraphs": json_paragraphs,
    "json-lines": json_lines_sentences,
    "verse": verse,
    "tei-prose": tei_prose,
    "tei-verse": tei_verse,
    "html": html,
    "parseme": parseme,
    "text-comments": text_comments,
    "markdown": software.markdown,
    "yaml-lists": software.yaml_lists,
    "fluent": software.fluent,
    "gettext": software.gettext,
}
# These readers take bytes. The others take decoded text.
BINARY_READERS = {"gettext"}
