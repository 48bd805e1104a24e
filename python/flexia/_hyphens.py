"""Hyphenated words that spaCy splits and the model treats as one word, such as чего-нибудь and най-новите."""

import re
import unicodedata
from collections.abc import Iterator
from os.path import commonprefix

from spacy.tokens import Token

from ._records import Word
from ._tagger import Tagger

HYPHENS = "-\N{HYPHEN}\N{NON-BREAKING HYPHEN}"


def join_parts(tokens: list[Token], tagger: Tagger) -> list[list[Token]]:
    """Groups the spaCy tokens of a sentence into the words that the model should tag."""
    return [word for chain in _chains(tokens) for word in (_words(chain, tagger) if len(chain) > 1 else [chain])]


def _chains(tokens: list[Token]) -> list[list[Token]]:
    """Groups tokens into chains: runs of tokens that are joined by hyphens, without spaces."""
    chains: list[list[Token]] = []
    end, last = -1, ""
    for token in tokens:
        text = token.text
        if token.idx == end and (last in HYPHENS and text[0].isalnum() or last.isalnum() and text[0] in HYPHENS):
            chains[-1].append(token)
        else:
            chains.append([token])
        end, last = token.idx + len(text), text[-1]
    return chains


def _words(chain: list[Token], tagger: Tagger) -> Iterator[list[Token]]:
    """Splits a chain wherever the model's tokenizer would, unless the user dictionary lists the whole chain."""
    text = "".join(token.text for token in chain)
    is_listed = any(reading.origin == "user" for reading in tagger.analyze(text))
    ends = {len(text)} if is_listed else {len(text), *tagger._model.token_ends(text)}
    start = 0
    for count, token in enumerate(chain, 1):
        if token.idx + len(token) - chain[0].idx in ends:
            yield chain[start:count]
            start = count


def find_head(parts: list[str], word: Word, tagger: Tagger) -> int:
    """Returns the index of the part of a hyphenated word that should get the word's analysis.

    This is the part that inflects, or the part that the lemma is derived from. Ties go to the part whose readings in
    isolation are most similar to the word's reading, and then to the last part.
    """
    forms = {index: part.strip(HYPHENS).lower() for index, part in enumerate(parts) if part.strip(HYPHENS)}
    lemma_parts = re.split(f"[{HYPHENS}]", word.lemma.lower())

    def rank(index: int) -> tuple[int, tuple[bool, int], int]:
        if len(lemma_parts) == len(forms):
            evidence = int(_without_diacritics(forms[index]) not in map(_without_diacritics, lemma_parts))
        else:
            evidence = len(commonprefix([forms[index], lemma_parts[0]]))
        readings = tagger.analyze(parts[index].strip(HYPHENS))
        agreement = ((own.upos == word.upos, len(own.features.items() & word.features.items())) for own in readings)
        return evidence, max(agreement, default=(False, 0)), index

    return max(forms, key=rank, default=0)


def _without_diacritics(text: str) -> str:
    """Removes diacritics, since an uninflected part may differ from its lemma in those alone."""
    return "".join(letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
