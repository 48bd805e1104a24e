"""The tagger."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._records import Inflection, Reading, Word

AnyPath = str | os.PathLike[str]
Text = str | Sequence[str]

LANGUAGES = ("ru", "bg")


def _batch(texts: Iterable[Text]) -> list[Text]:
    if isinstance(texts, str):
        raise TypeError("expected several texts, found one string: put it in a list")
    return list(texts)


class Tagger:
    """Tags and lemmatizes with a bundled model ("ru", "bg") or a model file.

    A text is a string, which is cut into sentences and words, or the words of one sentence. Threads may share a
    tagger, and it works after a fork. It pickles as its arguments, so its files must exist where it is unpickled.
    """

    def __init__(
        self,
        model: AnyPath,
        *,
        engine: Literal["context", "hmm"] = "context",
        user_dict: AnyPath | None = None,
        rules: AnyPath | None = None,
        lemma_style: Literal["plain", "treebank"] = "plain",
    ) -> None:
        if lemma_style not in ("plain", "treebank"):
            raise ValueError(f"expected the lemma style plain or treebank, found {lemma_style!r}")
        bundled = model in LANGUAGES
        name = str(model) if bundled else os.path.abspath(model)
        own_words, own_rules = (None if path is None else os.path.abspath(path) for path in (user_dict, rules))
        self._engine = _native.Engine(name, bundled, engine, own_words, own_rules, lemma_style == "plain")
        self._arguments = {
            "model": name,
            "engine": engine,
            "user_dict": own_words,
            "rules": own_rules,
            "lemma_style": lemma_style,
        }

    def tag(self, text: Text) -> list[Word]:
        """Every word of a text, with its lemma, tag, confidence and offsets."""
        return self.tag_batch([text])[0]

    def lemmatize(self, text: Text) -> list[str]:
        """The lemma of every word of a text, punctuation included."""
        return self._engine.lemmatize([text], None)[0]

    def tag_batch(self, texts: Iterable[Text], *, threads: int | None = None) -> list[list[Word]]:
        """Tags many texts without the GIL, on all cores unless `threads` says otherwise."""
        return [
            [Word(form, *reading, start, end, sentence) for form, reading, start, end, sentence in words]
            for words in self._engine.tag(_batch(texts), threads)
        ]

    def lemmatize_batch(self, texts: Iterable[Text], *, threads: int | None = None) -> list[list[str]]:
        """Lemmatizes many texts without the GIL, on all cores unless `threads` says otherwise."""
        return self._engine.lemmatize(_batch(texts), threads)

    def tag_conllu(self, text: str, *, keep: bool = False, confidence: bool = False) -> str:
        """Tags CoNLL-U or running text into CoNLL-U. With `keep`, only the gaps are filled."""
        return self._engine.tag_conllu(text, keep, confidence)

    def analyze(self, word: str) -> list[Reading]:
        """Every reading of a word out of context, the likeliest first."""
        return [Reading(*reading) for reading in self._engine.analyze(word)]

    def inflect(self, lemma: str, features: str | Mapping[str, str] = "") -> list[Inflection]:
        """The forms with some features, such as "Case=Gen|Number=Plur", the best first; with none, the paradigm."""
        if not isinstance(features, str):
            features = "|".join(f"{name}={value}" for name, value in features.items())
        return [Inflection(*form) for form in self._engine.inflect(lemma, features)]

    def info(self) -> str:
        """The model's card: its data, credit and licence."""
        return self._engine.info()

    def __getstate__(self) -> dict[str, Any]:
        return dict(self._arguments)

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Tagger.__init__(self, **arguments)

    def __repr__(self) -> str:
        shown = {name: value for name, value in self._arguments.items() if value not in (None, "context", "plain")}
        return "Tagger({!r}{})".format(
            shown.pop("model"), "".join(f", {name}={value!r}" for name, value in shown.items())
        )
