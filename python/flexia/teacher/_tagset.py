"""The teacher predicts a tag in parts, with one softmax for UPOS and one for each feature, which may be absent."""

from collections.abc import Iterable, Sequence

import torch
from torch import Tensor

from ._conllu import EMPTY, Tag

PART_OF_SPEECH = "=UPOS"  # This cannot clash with a feature, since a feature's name cannot contain "=".
IGNORED = -100
# The log-probability of a value that occurs in one of Flexia's candidates but in none of the teacher's corpora.
UNSEEN_LOG_PROBABILITY = -12.0


def _parts(tag: Tag) -> dict[str, str]:
    return {PART_OF_SPEECH: tag.upos, **tag.features}


def names_in(tags: Iterable[Tag]) -> set[str]:
    return {name for tag in set(tags) for name in _parts(tag)}


class Tagset:
    """`values` has the values of each part in all corpora. `tags` has the complete tags of the target corpora."""

    def __init__(self, values: dict[str, list[str]], tags: Sequence[Tag]) -> None:
        self.values, self.tags = values, list(tags)
        self.sizes = [len(own) for own in values.values()]
        pairs = [(name, value) for name, own in values.items() for value in own]
        self._columns = {pair: column for column, pair in enumerate(pairs)}

    @classmethod
    def collect(cls, target: Iterable[Tag], other: Iterable[Tag]) -> "Tagset":
        tags = {tag for tag in target if tag.upos != EMPTY}
        parts = [_parts(tag) for tag in tags.union(other) if tag.upos != EMPTY]
        names = sorted({name for own in parts for name in own})
        return cls({name: sorted({own.get(name, EMPTY) for own in parts}) for name in names}, sorted(tags))

    def targets(self, tag: Tag, annotated: set[str]) -> list[int]:
        """Returns the index of each part's value, or IGNORED if the word is untagged or the part not in `annotated`."""
        parts = _parts(tag)
        return [
            values.index(parts.get(name, EMPTY)) if name in annotated and tag.upos != EMPTY else IGNORED
            for name, values in self.values.items()
        ]

    def log_softmax(self, logits: Tensor) -> Tensor:
        return torch.cat([part.log_softmax(-1) for part in torch.split(logits.float(), self.sizes, -1)], -1)

    def loss(self, logits: Tensor, targets: Tensor) -> Tensor:
        """The cross-entropy, summed over parts and words."""
        losses = [
            torch.nn.functional.cross_entropy(part, own, ignore_index=IGNORED, reduction="sum")
            for part, own in zip(torch.split(logits.float(), self.sizes, -1), targets.unbind(-1), strict=True)
        ]
        return torch.stack(losses).sum()

    def score(self, log_probabilities: Tensor, tags: Sequence[Tag]) -> Tensor:
        """For each word and tag, the sum of the log-probabilities of the tag's parts."""
        incidence, unseen = torch.zeros(len(tags), len(self._columns)), torch.zeros(len(tags))
        for row, tag in enumerate(tags):
            parts = dict.fromkeys(self.values, EMPTY) | _parts(tag)
            columns = [self._columns[pair] for pair in parts.items() if pair in self._columns]
            incidence[row, columns] = 1
            unseen[row] = UNSEEN_LOG_PROBABILITY * (len(parts) - len(columns))
        return log_probabilities @ incidence.T + unseen
