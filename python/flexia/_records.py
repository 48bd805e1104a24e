"""The result types of a tagger."""

from __future__ import annotations

from dataclasses import dataclass, field


class _Features:
    feats: str

    @property
    def features(self) -> dict[str, str]:
        """FEATS as a dictionary, such as {"Case": "Gen", "Number": "Sing"}."""
        items = (item.partition("=") for item in self.feats.split("|") if item != "_")
        return {name: value for name, _, value in items}


@dataclass
class Reading(_Features):
    """One reading of a word out of context. `origin` is "corpus", "dictionary", "user" or "guess"."""

    lemma: str
    upos: str
    xpos: str | None = field(repr=False)
    feats: str
    probability: float
    origin: str


@dataclass
class Word(_Features):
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
    """An inflected form of a lemma. `origin` is "dictionary", or "guess" if the form was made by analogy."""

    form: str
    upos: str
    feats: str
    origin: str
