"""Cutting words into the encoder's subwords, sentences into windows that fit it, and windows into batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain
from typing import Any

from ._files import TeacherError

# A longer word, such as an address, keeps its beginning and its end.
LONGEST_WORD = 12
# The most subwords that a batch may spend on padding, as a share of its size.
MOST_PADDING = 0.06


@dataclass
class Window:
    """Words of one sentence, with context on both sides if the sentence is too long for the encoder."""

    subwords: list[int]
    forms: list[str]
    # Where each word's first and last subword stand.
    firsts: list[int]
    lasts: list[int]
    # The words to predict, counted in the window. Those of a sentence's windows follow each other without a gap.
    own: range


class Splitter:
    def __init__(self, tokenizer: Any, limit: int) -> None:
        self._tokenizer = tokenizer
        marked = tokenizer("a", return_special_tokens_mask=True)
        ids, is_special = marked["input_ids"], marked["special_tokens_mask"]
        if 0 not in is_special:
            raise TeacherError(f"{tokenizer.name_or_path}: the encoder has no working tokenizer")
        self._prefix, self._suffix = ids[: is_special.index(0)], ids[len(ids) - is_special[::-1].index(0) :]
        self._room = limit - len(self._prefix) - len(self._suffix)
        self._longest_word = max(1, min(LONGEST_WORD, self._room // 2))
        self.padding: int = tokenizer.pad_token_id or 0
        self._split = lru_cache(maxsize=200_000)(self._split_word)

    def _split_word(self, form: str) -> list[int]:
        # The space makes byte-level tokenizers see the start of a word.
        spaced = " " + (form if len(form) <= 200 else form[:100] + form[-100:])
        ids: list[int] = self._tokenizer.encode(spaced, add_special_tokens=False, split_special_tokens=True)
        # Before punctuation that space often is a subword of its own, which running text would not have.
        if len(ids) > 1 and not form[0].isalnum() and not self._tokenizer.decode(ids[:1]).strip():
            ids = ids[1:]
        if len(ids) > self._longest_word:
            head = self._longest_word // 2
            ids = ids[:head] + ids[head - self._longest_word :]
        unknown = self._tokenizer.unk_token_id
        return ids or [self.padding if unknown is None else unknown]

    def windows(self, forms: Sequence[str]) -> Iterator[Window]:
        words = [self._split(form) for form in forms]
        offsets = [0, *accumulate(map(len, words))]

        def reach(first: int, subwords: int) -> int:
            """The end of the longest run of words from `first` that has no more than so many subwords."""
            end = first
            while end < len(words) and offsets[end + 1] - offsets[first] <= subwords:
                end += 1
            return end

        margin, done = self._room // 6, 0
        while done < len(words):
            start = done
            while start > 0 and offsets[done] - offsets[start - 1] <= margin:
                start -= 1
            end = reach(start, self._room)
            own_end = end if end == len(words) else reach(start, self._room - margin)
            shift = len(self._prefix) - offsets[start]
            yield Window(
                [*self._prefix, *chain.from_iterable(words[start:end]), *self._suffix],
                list(forms[start:end]),
                [offset + shift for offset in offsets[start:end]],
                [offset + shift - 1 for offset in offsets[start + 1 : end + 1]],
                range(done - start, own_end - start),
            )
            done = own_end


def batches(lengths: Sequence[int], size: int, most_padding: float = MOST_PADDING) -> list[list[int]]:
    """Groups indices by length into batches of at most `size` subwords, padding included. Ties keep their order."""
    groups: list[list[int]] = []
    filled = 0
    for index in sorted(range(len(lengths)), key=lengths.__getitem__):
        length = lengths[index]
        padded = (len(groups[-1]) + 1) * length if groups else size + 1
        if padded > size or padded - filled - length > most_padding * size:
            groups.append([])
            filled = 0
        groups[-1].append(index)
        filled += length
    return groups
