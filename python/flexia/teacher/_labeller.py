"""Computes soft labels: for each word, a probability distribution over its readings."""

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

# The number of words that are scored at once. It bounds the size of the matrix of words by tags.
BLOCK_WORDS = 2000
MAX_READINGS = 10
# Subtracted from a tag's score for each --hold feature that it contradicts. This rules the tag out in practice, but
# unlike infinity it still leaves a best tag when every tag contradicts something.
CONTRADICTION_PENALTY = 30.0
# Subtracted from the score of a tag that conflicts with a --partial annotation. No score can outweigh it.
VIOLATION_PENALTY = 1e4


@dataclass(frozen=True)
class Constraint:
    """The constraint that a word's existing annotation puts on its tag."""

    role: Role
    tag: Tag
    is_complete: bool = False

    def penalties(self, tags: Sequence[tuple[str, dict[str, str]]], values: dict[str, set[str]]) -> list[float]:
        stated = self.tag.features
        if self.role == Role.OTHER:
            # Conventions differ in which words have a feature and in which values exist. So a tag may lack the feature,
            # and a value that the target conventions never use is ignored.
            known = [(name, value) for name, value in stated.items() if value in values.get(name, ())]
            return [
                CONTRADICTION_PENALTY * sum(own.get(name, value) != value for name, value in known) for _, own in tags
            ]
        fits = (
            self.tag.upos in (EMPTY, upos) and (own == stated if self.is_complete else stated.items() <= own.items())
            for upos, own in tags
        )
        return [0.0 if own else VIOLATION_PENALTY for own in fits]


@dataclass
class Labeller:
    network: Network
    analyzer: Analyzer
    runtime: Runtime
    weights: Weights
    # The features of an --other corpus that a label must not contradict.
    held: frozenset[str]
    # An alternative is listed only if its probability exceeds this.
    min_probability: float

    def label(self, items: Sequence[Item], progress: Progress) -> None:
        """Writes lemma, tag, confidence and alternatives into every word."""
        words = [(item.role, word) for item in items for word in item.sentence.words]
        predicted = self.network.predict([item.sentence.forms for item in items], self.runtime, progress)
        stated = [_flexia_input(item) for item in items]
        candidates = [word for sentence in self.analyzer.candidates(stated) for word in sentence]
        constraints = [self._constraint(role, word) for role, word in words]
        spans = (slice(start, start + BLOCK_WORDS) for start in range(0, len(words), BLOCK_WORDS))
        rest = (word for span in spans for word in self._choose(predicted[span], candidates[span], constraints[span]))
        readings = [list(islice(rest, len(item.sentence.words))) for item in items]
        xpos = self._lemmatize(stated, readings)
        for (role, word), own, own_xpos in zip(words, (own for each in readings for own in each), xpos, strict=True):
            if role == Role.OTHER and word[LEMMA].casefold() not in (EMPTY, own[0].lemma.casefold()):
                own[0].lemma = self.analyzer.matching_lemma(word[FORM], own[0].tag, word[LEMMA]) or own[0].lemma
            word[XPOS] = own_xpos
            put_readings(word, own)

    def _constraint(self, role: Role, word: Row) -> Constraint | None:
        tag = Tag.of(word[UPOS], word[FEATS])
        if role == Role.PARTIAL:
            return Constraint(role, tag, COMPLETE in word[MISC].split("|"))
        held = "|".join(f"{name}={value}" for name, value in tag.features.items() if name in self.held)
        return Constraint(role, Tag(EMPTY, held)) if held else None

    def _choose(
        self, predicted: Tensor, candidates: Sequence[Sequence[Reading]], constraints: Sequence[Constraint | None]
    ) -> Iterator[list[Reading]]:
        """Yields each word's readings, most probable first. The lemma is empty if Flexia did not offer the tag."""
        evidence = Evidence(self.network.tagset, predicted, candidates)
        tags = [(tag.upos, tag.features) for tag in evidence.tags]
        values: dict[str, set[str]] = {}
        for tag in self.network.tagset.tags:
            for name, value in tag.features.items():
                values.setdefault(name, set()).add(value)
        penalties = {own: torch.tensor(own.penalties(tags, values)) for own in set(constraints) if own}
        scores = evidence.scores(self.weights)
        for row, constraint in enumerate(constraints):
            if constraint:
                scores[row] -= penalties[constraint]
        probabilities, columns = scores.softmax(-1).topk(min(MAX_READINGS, len(tags)))
        for offered, tag_probabilities, ranked in zip(
            candidates, probabilities.tolist(), columns.tolist(), strict=True
        ):
            lemmas = {reading.tag: reading.lemma for reading in offered}
            count = max(1, sum(probability > self.min_probability for probability in tag_probabilities))
            chosen = [evidence.tags[column] for column in ranked[:count]]
            yield [
                Reading(lemmas.get(tag, ""), tag, probability)
                for tag, probability in zip(chosen, tag_probabilities, strict=False)
            ]

    def _lemmatize(self, sentences: Sequence[Sentence], readings: Sequence[Sequence[Sequence[Reading]]]) -> list[str]:
        """Fills in the readings' lemmas with Flexia, and returns the XPOS of each word's best reading.

        Each sentence is sent to Flexia once with its best tags. Further copies, with alternative tags substituted, are
        sent until every alternative has a lemma.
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


def _flexia_input(item: Item) -> Sentence:
    """Returns the input for Flexia: the annotated words of a --partial sentence, or only the forms of any other."""
    if item.role == Role.PARTIAL:
        return sentence_of(item.sentence.words)
    return sentence_of(word_row(*word) for word in enumerate(item.sentence.forms, 1))


def _with_tags(sentence: Sentence, readings: Sequence[Reading]) -> Sentence:
    rows = []
    for number, (word, reading) in enumerate(zip(sentence.words, readings, strict=True), 1):
        rows.append(word_row(number, word[FORM], reading.tag))
        rows[-1][LEMMA], rows[-1][XPOS] = word[LEMMA], word[XPOS]
    return sentence_of(rows)
