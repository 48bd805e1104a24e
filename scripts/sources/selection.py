"""Chooses the lines of a text to keep: drops those that are not running text, and samples large sources."""

import hashlib
import re
from collections.abc import Callable

CONTACT_DETAILS = (
    r"\w@\w|@[A-Za-z_]"  # E-mail addresses and user names.
    r"|(?<![\w.,])(?:\+\d|[08])(?:[ ()-]{0,2}\d){9,}|(?<![\w-])\d{2,3}-\d\d-\d\d(?![\w-])"  # Telephone numbers.
)
LINKS = r"\w://|\bwww\.|\w\.(?:com|org|net|info|io|me|ru|su|bg|рф)\b"
MARKUP = (
    r"</?[A-Za-z][^<>]*>|&#?[A-Za-z0-9]+;"  # HTML tags and entities.
    r"|[{}`\\]|\]\(|##"  # Templates, code and Markdown.
    r"|%(?:\d+\$)?[-.\d]*[A-Za-z]|(?<!\d)%\d|\$[A-Za-z(]"  # Placeholders, such as %s, %1 and $NAME.
)
NOISE = re.compile(f"{CONTACT_DETAILS}|{LINKS}|{MARKUP}")


def has_noise(line: str) -> bool:
    """Whether a line has contact details, a link or markup."""
    return NOISE.search(line) is not None


def sample(lines: list[str], max_words: int, is_allowed: Callable[[str], bool]) -> list[str]:
    """Chooses allowed lines, with up to `max_words` words in all, and returns them in their original order.

    Lines are taken in the order of their hashes, so the sample is the same on every run and covers the whole source.
    """
    chosen, remaining = set(), max_words
    for line in sorted(lines, key=lambda line: hashlib.sha256(line.encode()).digest()):
        if (length := len(line.split())) <= remaining and is_allowed(line):
            chosen.add(line)
            remaining -= length
    return [line for line in lines if line in chosen]
