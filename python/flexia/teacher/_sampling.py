"""Uncertainty sampling: a labelled word teaches most where the Flexia model is unsure."""

import hashlib
import heapq
import math
from collections.abc import Iterable

from ._alternatives import readings_of
from ._conllu import Sentence

# A sentence costs the encoder about this many words more than it has.
OVERHEAD = 3
# Keeps a chance for sentences without any doubt.
LEAST_DOUBT = 0.005


def _priority(sentence: Sentence) -> float:
    """Taking the highest priorities draws sentences in proportion to the square of their doubt for each word.

    Always taking the most doubtful ones would give little but foreign words and fragments.
    """
    doubt = sum(1 - readings_of(word)[0].probability for word in sentence.words)
    weight = (LEAST_DOUBT + doubt / (len(sentence.words) + OVERHEAD)) ** 2
    lot = hashlib.blake2b("\t".join(sentence.forms).encode(), digest_size=6).digest()
    return math.log((int.from_bytes(lot, "little") + 1) / 2**48) / weight


def sample(sentences: Iterable[Sentence], words: int) -> list[Sentence]:
    """Sentences that just reach so many words, in their order. The same input gives the same ones."""
    kept: list[tuple[float, int, Sentence]] = []
    total = 0
    for number, sentence in enumerate(sentences):
        heapq.heappush(kept, (_priority(sentence), number, sentence))
        total += len(sentence.words)
        while total - len(kept[0][2].words) >= words:
            total -= len(heapq.heappop(kept)[2].words)
    return [sentence for _, _, sentence in sorted(kept, key=lambda item: item[1])]
