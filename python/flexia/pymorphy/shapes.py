"""What a token looks like."""

import re
import unicodedata
from itertools import zip_longest

_ROMAN = re.compile(r"M{0,4}(C[MD]|D?C{0,3})(X[CL]|L?X{0,3})(I[XV]|V?I{0,3})", re.IGNORECASE | re.ASCII)


def is_latin_char(uchr: str) -> bool:
    """Whether a character belongs to the Latin script."""
    return "LATIN" in unicodedata.name(uchr, "")


def is_latin(token: str) -> bool:
    """Whether a token has letters, and all of them are Latin."""
    if token.isascii():
        return token.lower() != token.upper()
    letters = list(filter(str.isalpha, token))
    return bool(letters) and all(map(is_latin_char, letters))


def is_punctuation(token: str) -> bool:
    """Whether a token has punctuation marks, and nothing else but spaces."""
    marks = "".join(token.split())
    return bool(marks) and not marks[0].isalnum() and all(unicodedata.category(mark)[0] == "P" for mark in marks)


def is_roman_number(token: str) -> bool:
    """Whether a token is a Roman numeral, in either letter case."""
    return bool(token and _ROMAN.fullmatch(token))


def restore_capitalization(word: str, example: str) -> str:
    """Capitalizes a word like an example. If the example has hyphens, each part follows its counterpart."""
    if "-" in example:
        parts = word.split("-")
        pairs = zip_longest(parts, example.split("-")[: len(parts)], fillvalue="")
        return "-".join(restore_capitalization(part, model) for part, model in pairs)
    if example.isupper():
        return word.upper()
    return word.title() if example.istitle() else word.lower()
