"""Giving sentences their soft labels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import torch
from torch import Tensor

from ._alternatives import Reading, put_readings
from ._analyzer import Analyzer
from ._combination import Evidence, Weights
from ._conllu import COMPLETE, EMPTY, FEATS, FORM, LEMMA, MISC, UPOS, XPOS, Row, Sentence, Tag, sentence_of, word_row
from ._network import Network
from ._runtime import Progress, Runtime
from ._selection import Item, Role

# Words whose scores for all tags are in memory at once.
BLOCK = 2000
MOST_READINGS = 10
# Taken from a tag's score for each held feature that it contradicts: a bar in effect, but one that leaves some tag.
CONTRADICTION = 30.0
# Likewise for a tag that goes against a partial annotation, which no scores may overrule.
VIOLATION = 1e4


@dataclass(frozen=True)
class Statement:
    """What a word's own annotation demands of its tag."""

    role: Role
    tag: Tag
    is_complete: bool = False

    def penalties(self, tags: Sequence[tuple[str, dict[str, str]]], values: dict[str, set[str]]) -> list[float]:
        stated = self.tag.features
        if self.role == Role.OTHER:
            # Conventions differ in which words have a feature, and in its values, so neither is a contradiction.
            known = [(name, value) for name, value in stated.items() if value in values.get(name, ())]
            return [CONTRADICTION * sum(own.get(name, value) != value for name, value in known) for _, own in tags]
        fits = (
            self.tag.upos in (EMPTY, upos) and (own == stated if self.is_complete else stated.items() <= own.items())
            for upos, own in tags
        )
        return [0.0 if own else VIOLATION for own in fits]


@dataclass
class Labeller:
    network: Network
    analyzer: Analyzer
    runtime: Runtime
    weights: Weights
    # The features that a corpus in other conventions is held to.
    held: frozenset[str]
    # The probability that an alternative must exceed.
    least: float

    def label(self, items: Sequence[Item], progress: Progress) -> None:
        """Writes lemma, tag, confidence and alternatives into every word."""
        words = [(item.role, word) for item in items for word in item.sentence.words]
        predicted = self.network.predict([item.sentence.forms for item in items], self.runtime, progress)
        stated = [_stated(item) for item in items]
        candidates = [word for sentence in self.analyzer.candidates(stated) for word in sentence]
        statements = [self._statement(role, word) for role, word in words]
        spans = (slice(start, start + BLOCK) for start in range(0, len(words), BLOCK))
        rest = (word for span in spans for word in self._choose(predicted[span], candidates[span], statements[span]))
        readings = [list(islice(rest, len(item.sentence.words))) for item in items]
        xpos = self._lemmatize(stated, readings)
        for (role, word), own, own_xpos in zip(words, (own for each in readings for own in each), xpos, strict=True):
            if role == Role.OTHER and word[LEMMA].casefold() not in (EMPTY, own[0].lemma.casefold()):
                own[0].lemma = self.analyzer.matching_lemma(word[FORM], own[0].tag, word[LEMMA]) or own[0].lemma
            word[XPOS] = own_xpos
            put_readings(word, own)

    def _statement(self, role: Role, word: Row) -> Statement | None:
        tag = Tag.of(word[UPOS], word[FEATS])
        if role == Role.PARTIAL:
            return Statement(role, tag, COMPLETE in word[MISC].split("|"))
        held = "|".join(f"{name}={value}" for name, value in tag.features.items() if name in self.held)
        return Statement(role, Tag(EMPTY, held)) if held else None

    def _choose(
        self, predicted: Tensor, candidates: Sequence[Sequence[Reading]], statements: Sequence[Statement | None]
    ) -> Iterator[list[Reading]]:
        """Each word's readings, the likeliest first. One that is not among Flexia's has no lemma yet."""
        evidence = Evidence(self.network.tagset, predicted, candidates)
        tags = [(tag.upos, tag.features) for tag in evidence.tags]
        values: dict[str, set[str]] = {}
        for tag in self.network.tagset.tags:
            for name, value in tag.features.items():
                values.setdefault(name, set()).add(value)
        penalties = {own: torch.tensor(own.penalties(tags, values)) for own in set(statements) if own}
        scores = evidence.scores(self.weights)
        for row, statement in enumerate(statements):
            if statement:
                scores[row] -= penalties[statement]
        probabilities, columns = scores.softmax(-1).topk(min(MOST_READINGS, len(tags)))
        for offered, shares, ranked in zip(candidates, probabilities.tolist(), columns.tolist(), strict=True):
            lemmas = {reading.tag: reading.lemma for reading in offered}
            count = max(1, sum(share > self.least for share in shares))
            chosen = [evidence.tags[column] for column in ranked[:count]]
            yield [Reading(lemmas.get(tag, ""), tag, share) for tag, share in zip(chosen, shares, strict=False)]

    def _lemmatize(self, sentences: Sequence[Sentence], readings: Sequence[Sequence[Sequence[Reading]]]) -> list[str]:
        """Has Flexia find the lemmas for the teacher's tags. Returns the XPOS of each word's best reading.

        Each sentence is completed with its best tags, and again while a word has an alternative without a lemma.
        """
        queries: list[tuple[Sentence, list[Reading], bool]] = []
        for sentence, words in zip(sentences, readings, strict=True):
            queries.append((sentence, [own[0] for own in words], True))
            lacking = [[reading for reading in own[1:] if not reading.lemma] for own in words]
            for rank in range(max(map(len, lacking))):
                chosen = [own[rank] if rank < len(own) else word[0] for own, word in zip(lacking, words, strict=True)]
                queries.append((sentence, chosen, False))
        answers = self.analyzer.complete(_with_tags(sentence, chosen) for sentence, chosen, _ in queries)
        xpos = []
        for (_, chosen, is_best), answer in zip(queries, answers, strict=True):
            for reading, word in zip(chosen, answer.words, strict=True):
                if is_best:
                    xpos.append(word[XPOS])
                if is_best or not reading.lemma:
                    reading.lemma = word[LEMMA]
        return xpos


def _stated(item: Item) -> Sentence:
    """The words with as much of their annotation as Flexia is to keep."""
    if item.role == Role.PARTIAL:
        return sentence_of(item.sentence.words)
    return sentence_of(word_row(*word) for word in enumerate(item.sentence.forms, 1))


def _with_tags(sentence: Sentence, readings: Sequence[Reading]) -> Sentence:
    rows = []
    for number, (word, reading) in enumerate(zip(sentence.words, readings, strict=True), 1):
        rows.append(word_row(number, word[FORM], reading.tag))
        rows[-1][LEMMA], rows[-1][XPOS] = word[LEMMA], word[XPOS]
    return sentence_of(rows)
