"""Keeping the sentences of dev and test files out of training data."""

import re
from collections import defaultdict
from collections.abc import Iterable

# A shorter sentence turns up inside others by chance, so it counts only on its own.
LEAST_WORDS = 5


def words(text: str) -> tuple[str, ...]:
    """Sources differ in capitals, punctuation, stress marks and ё."""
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
            if len(sentence) >= LEAST_WORDS:
                self._by_start[sentence[:LEAST_WORDS]].append(sentence)

    def is_in(self, text: str) -> bool:
        own = words(text)
        return own in self._whole or any(
            own[start : start + len(sentence)] == sentence
            for start in range(len(own) - LEAST_WORDS + 1)
            for sentence in self._by_start.get(own[start : start + LEAST_WORDS], ())
        )
