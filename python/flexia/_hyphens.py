"""Words that spaCy cuts at a hyphen and the model takes whole, such as чего-нибудь and най-новите."""

import re
import unicodedata
from collections.abc import Iterator
from os.path import commonprefix

from spacy.tokens import Token

from ._records import Word
from ._tagger import Tagger

HYPHENS = "-\N{HYPHEN}\N{NON-BREAKING HYPHEN}"


def join_parts(tokens: list[Token], tagger: Tagger) -> list[list[Token]]:
    """The tokens of each word of a sentence."""
    return [word for chain in _chains(tokens) for word in (_words(chain, tagger) if len(chain) > 1 else [chain])]


def _chains(tokens: list[Token]) -> list[list[Token]]:
    """Runs of tokens that meet at hyphens, with no space between."""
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
    """Cuts a chain where the model's tokenizer does too, unless the user's dictionary lists it whole."""
    text = "".join(token.text for token in chain)
    is_listed = any(reading.origin == "user" for reading in tagger.analyze(text))
    ends = {len(text)} if is_listed else {len(text), *tagger._model.token_ends(text)}
    start = 0
    for count, token in enumerate(chain, 1):
        if token.idx + len(token) - chain[0].idx in ends:
            yield chain[start:count]
            start = count


def find_head(parts: list[str], word: Word, tagger: Tagger) -> int:
    """The index of the part that carries a word's analysis.

    It is the part that inflects, or that the lemma is made from. Among equals it is the one whose own readings come
    nearest to the word's, and then the last.
    """
    forms = {index: part.strip(HYPHENS).lower() for index, part in enumerate(parts) if part.strip(HYPHENS)}
    lemma_parts = re.split(f"[{HYPHENS}]", word.lemma.lower())

    def rank(index: int) -> tuple[int, tuple[bool, int], int]:
        if len(lemma_parts) == len(forms):
            evidence = int(_unmarked(forms[index]) not in map(_unmarked, lemma_parts))
        else:
            evidence = len(commonprefix([forms[index], lemma_parts[0]]))
        readings = tagger.analyze(parts[index].strip(HYPHENS))
        agreement = ((own.upos == word.upos, len(own.features.items() & word.features.items())) for own in readings)
        return evidence, max(agreement, default=(False, 0)), index

    return max(forms, key=rank, default=0)


def _unmarked(text: str) -> str:
    """Without diacritics, in which a lemma may differ from a part that does not inflect."""
    return "".join(letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
