"""The keyword arguments that choose and spell lemmas, in the form that the native code takes."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Literal, NamedTuple

StopWords = str | os.PathLike[str] | Iterable[str]
Negation = Literal["keep", "join"]


class Filter(NamedTuple):
    pos: list[str] | None
    content_words: bool
    punctuation: bool
    stop_words: list[str]
    stop_word_file: str | None
    negation: str | None
    lowercase: bool


def make_filter(
    pos: str | Iterable[str] | None,
    content_words: bool,
    punctuation: bool | None,
    stop_words: StopWords | None,
    negation: Negation | None,
    lowercase: bool,
) -> Filter:
    if pos is not None:
        pos = pos.split(",") if isinstance(pos, str) else list(pos)
    if punctuation is None:
        punctuation = pos is None and not content_words
    if isinstance(stop_words, str | os.PathLike):
        return Filter(pos, content_words, punctuation, [], os.fspath(stop_words), negation, lowercase)
    words = [] if stop_words is None else list(stop_words)
    return Filter(pos, content_words, punctuation, words, None, negation, lowercase)
