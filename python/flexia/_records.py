"""The result types of a tagger."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native

Features = str | Mapping[str, str]


def feature_text(features: Features) -> str:
    return features if isinstance(features, str) else "|".join(f"{name}={value}" for name, value in features.items())


class _Features:
    feats: str

    @property
    def features(self) -> dict[str, str]:
        """FEATS as a dictionary, such as {"Case": "Gen", "Number": "Sing"}."""
        items = (item.partition("=") for item in self.feats.split("|") if item != "_")
        return {name: value for name, _, value in items}


class _Inflectable(_Features):
    """A reading that remembers the tagger that gave it, unless it has been pickled."""

    # These are slots, so that `vars` shows only the fields.
    __slots__ = ("_engine", "_form")
    _engine: _native.Engine
    _form: str
    lemma: str
    upos: str

    def paradigm(self) -> list[Inflection]:
        """Returns all forms of this reading's lexeme, without those of its homonyms."""
        return self.inflect("")

    def inflect(self, features: Features) -> list[Inflection]:
        """Returns the forms of this reading's lexeme that have the given features, best first.

        The best form keeps the reading's other features.
        """
        if not hasattr(self, "_engine"):
            raise ValueError("only a reading that comes straight from a tagger can be inflected")
        form = self.form if isinstance(self, Word) else self._form
        forms = self._engine.inflect_reading((form, self.lemma, self.upos, self.feats), feature_text(features))
        return [Inflection(*own) for own in forms]

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__


@dataclass
class Reading(_Inflectable):
    """One reading of a word out of context. `origin` is "corpus", "dictionary", "user" or "guess"."""

    lemma: str
    upos: str
    xpos: str | None = field(repr=False)
    feats: str
    probability: float
    origin: str


@dataclass
class Word(_Inflectable):
    """A word in its sentence.

    `confidence` is the probability that UPOS and FEATS are right. `start` and `end` are offsets into the text, or
    None if the input was a list of words. `sentence` is the index of the word's sentence, counted from 0.
    """

    form: str
    lemma: str
    upos: str
    xpos: str | None = field(repr=False)
    feats: str
    confidence: float = field(repr=False)
    origin: str = field(repr=False)
    start: int | None = field(repr=False)
    end: int | None = field(repr=False)
    sentence: int = field(repr=False)


@dataclass
class Inflection(_Features):
    """An inflected form. `origin` is "dictionary", "user", or "guess" if the form was made by analogy."""

    form: str
    upos: str
    feats: str
    origin: str
