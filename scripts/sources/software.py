"""Readers for the formats in which software keeps its documentation and translations."""

import re
import struct
from collections.abc import Iterator

CODE_BLOCK = re.compile(r"^\s*```.*?^\s*```", re.MULTILINE | re.DOTALL)
# The marks of headings, quotations and list items.
LINE_MARKS = re.compile(r"^(?:\s*(?:>|(?:#+|[-*+]|\d+\.)\s))+")
LINK = re.compile(r"(!?)\[([^\]]*)\]\([^)]*\)")
# Emphasis, code spans, and attribute lists such as `{: #id }`.
INLINE_MARKS = re.compile(r"\*+(?=\S)|(?<=\S)\*+|`|\{:[^}]*\}")
HTML_TAG = re.compile(r"</?[a-z]\w*(?:\s[^<>]*)?/?>")
MO_BYTE_ORDERS = {b"\xde\x12\x04\x95": "<", b"\x95\x04\x12\xde": ">"}


def markdown(text: str) -> Iterator[str]:
    """Yields lines without their formatting. Code blocks, lines of code, tables and images are skipped."""
    for line in CODE_BLOCK.sub("", text).split("\n"):
        if not re.fullmatch(r"\|.*|`[^`]*`", line.strip()):
            line = LINK.sub(lambda link: "" if link[1] else link[2], LINE_MARKS.sub("", line))
            yield INLINE_MARKS.sub("", line)


def yaml_lists(text: str, key: str) -> Iterator[str]:
    """Yields the items of the YAML block lists under `key`. Each item must be a string on one line."""
    key_column = None
    for line in text.split("\n"):
        if re.fullmatch(rf"[ -]*{re.escape(key)}:\s*", line):
            key_column = line.index(key)
        elif key_column is not None and (item := re.match(rf" {{{key_column},}}- +(.+)", line)):
            quoted = re.match(r"""(["'])(.*)\1""", item[1])
            yield quoted[2] if quoted else item[1].split(" #")[0]
        elif line.strip() and not line.lstrip().startswith("#"):
            key_column = None


def fluent(text: str) -> Iterator[str]:
    """Yields the messages of Mozilla's Fluent and `.properties` files, line by line and without HTML tags.

    A reference such as `{ -brand-name-firefox }` becomes the name in it. Other placeholders are left as they are.
    """
    for line in text.split("\n"):
        if not line.lstrip().startswith("#"):
            value = re.sub(r"^\s*[\w.-]+\s*=", "", line, flags=re.ASCII)
            value = re.sub(r"\{ *-brand-name-([\w-]+) *\}", lambda name: name[1].replace("-", " ").title(), value)
            yield HTML_TAG.sub("", re.sub(r"<br */?>|\\n", " ", value))


def gettext(data: bytes) -> Iterator[str]:
    """Yields the paragraphs of the translations in a compiled gettext catalogue (`.mo`), without their plural forms."""
    if not (order := MO_BYTE_ORDERS.get(data[:4])):
        raise ValueError("not a gettext catalogue")
    count, originals, translations = struct.unpack_from(f"{order}3I", data, 8)
    for entry in range(0, 8 * count, 8):
        length, start = struct.unpack_from(f"{order}2I", data, translations + entry)
        # The translation of the empty string is the catalogue's header, which names the translators.
        if struct.unpack_from(f"{order}I", data, originals + entry) != (0,):
            yield from data[start : start + length].decode().split("\0")[0].split("\n")
