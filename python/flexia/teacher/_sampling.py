"""Uncertainty sampling: labels are most useful on the sentences that the Flexia model is unsure of."""

import hashlib
import heapq
import math
from collections.abc import Iterable

from ._alternatives import readings_of
from ._conllu import Sentence

# The fixed cost of labelling a sentence, expressed in words.
SENTENCE_OVERHEAD = 3
# Added to the uncertainty of every sentence, so that one that Flexia is sure of can still be drawn.
MIN_UNCERTAINTY = 0.005


def _priority(sentence: Sentence) -> float:
    """Returns the sentence's key for weighted sampling without replacement (Efraimidis and Spirakis).

    The weight is the square of the uncertainty per word. The random number is a hash of the words, which makes the
    sample reproducible. Simply taking the most uncertain sentences would give mostly foreign words and fragments.
    """
    uncertainty = sum(1 - readings_of(word)[0].probability for word in sentence.words)
    weight = (MIN_UNCERTAINTY + uncertainty / (len(sentence.words) + SENTENCE_OVERHEAD)) ** 2
    digest = hashlib.blake2b("\t".join(sentence.forms).encode(), digest_size=6).digest()
    return math.log((int.from_bytes(digest, "little") + 1) / 2**48) / weight


def sample(sentences: Iterable[Sentence], words: int) -> list[Sentence]:
    """Draws sentences until they total at least `words` words, and returns them in their original order."""
    kept: list[tuple[float, int, Sentence]] = []
    total = 0
    for number, sentence in enumerate(sentences):
        heapq.heappush(kept, (_priority(sentence), number, sentence))
        total += len(sentence.words)
        while total - len(kept[0][2].words) >= words:
            total -= len(heapq.heappop(kept)[2].words)
    return [sentence for _, _, sentence in sorted(kept, key=lambda item: item[1])]
