"""Detects sentences from dev and test files, so that they can be kept out of the training data."""

import re
from collections import defaultdict
from collections.abc import Iterable

# A held-out sentence of this many words is also detected inside a longer text. A shorter one can occur there by chance,
# so it has to match the whole text.
MIN_WORDS = 5


def words(text: str) -> tuple[str, ...]:
    """Splits text into words, ignoring what sources differ in: letter case, punctuation, stress marks and ё."""
    return tuple(re.findall(r"\w+", text.lower().replace("&#39;", "").replace("\u0301", "").replace("ё", "е")))


def sentences(conllu: str) -> list[str]:
    return [block.strip("\n") for block in re.split(r"\n\n+", conllu) if block.strip()]


def forms(sentence: str) -> str:
    return " ".join(re.findall(r"^\d+\t([^\t]*)", sentence, re.MULTILINE))


class HeldOut:
    def __init__(self, corpora: Iterable[str]) -> None:
        self._whole = {words(forms(sentence)) for corpus in corpora for sentence in sentences(corpus)} - {()}
        self._by_start = defaultdict(list)
        for sentence in self._whole:
            if len(sentence) >= MIN_WORDS:
                self._by_start[sentence[:MIN_WORDS]].append(sentence)

    def is_in(self, text: str) -> bool:
        own = words(text)
        return own in self._whole or any(
            own[start : start + len(sentence)] == sentence
            for start in range(len(own) - MIN_WORDS + 1)
            for sentence in self._by_start.get(own[start : start + MIN_WORDS], ())
        )
