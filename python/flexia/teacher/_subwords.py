"""Splits words into subwords and sentences into windows that fit the encoder, and groups windows into batches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, chain
from typing import Any

from ._files import TeacherError

# The maximum number of subwords in a word. A longer word, such as a URL, keeps only its beginning and its end.
MAX_WORD_LENGTH = 12
# The maximum amount of padding in a batch, as a fraction of the batch size.
MAX_PADDING = 0.06


@dataclass
class Window:
    """One input of the encoder: a whole sentence, or a part of a long sentence with context on both sides."""

    subwords: list[int]
    forms: list[str]
    # The position in `subwords` of each word's first and last subword.
    firsts: list[int]
    lasts: list[int]
    # The indices in `forms` of the words to predict; the other words are context. Every word of a sentence is predicted
    # in exactly one window.
    predicted: range


class Splitter:
    def __init__(self, tokenizer: Any, limit: int) -> None:
        self._tokenizer = tokenizer
        marked = tokenizer("a", return_special_tokens_mask=True)
        ids, is_special = marked["input_ids"], marked["special_tokens_mask"]
        if 0 not in is_special:
            raise TeacherError(f"{tokenizer.name_or_path}: the encoder has no working tokenizer")
        self._prefix, self._suffix = ids[: is_special.index(0)], ids[len(ids) - is_special[::-1].index(0) :]
        self._capacity = limit - len(self._prefix) - len(self._suffix)
        self._max_word_length = max(1, min(MAX_WORD_LENGTH, self._capacity // 2))
        self.padding: int = tokenizer.pad_token_id or 0
        self._split = lru_cache(maxsize=200_000)(self._split_word)

    def _split_word(self, form: str) -> list[int]:
        # The leading space makes byte-level tokenizers treat the form as the start of a word.
        spaced = " " + (form if len(form) <= 200 else form[:100] + form[-100:])
        ids: list[int] = self._tokenizer.encode(spaced, add_special_tokens=False, split_special_tokens=True)
        # Before punctuation, the space often becomes a separate subword. Drop it, since running text would not have it.
        if len(ids) > 1 and not form[0].isalnum() and not self._tokenizer.decode(ids[:1]).strip():
            ids = ids[1:]
        if len(ids) > self._max_word_length:
            head = self._max_word_length // 2
            ids = ids[:head] + ids[head - self._max_word_length :]
        unknown = self._tokenizer.unk_token_id
        return ids or [self.padding if unknown is None else unknown]

    def windows(self, forms: Sequence[str]) -> Iterator[Window]:
        words = [self._split(form) for form in forms]
        offsets = [0, *accumulate(map(len, words))]

        def run_end(first: int, subwords: int) -> int:
            """Returns the end of the longest run of words from `first` that has at most `subwords` subwords."""
            end = first
            while end < len(words) and offsets[end + 1] - offsets[first] <= subwords:
                end += 1
            return end

        margin, done = self._capacity // 6, 0
        while done < len(words):
            start = done
            while start > 0 and offsets[done] - offsets[start - 1] <= margin:
                start -= 1
            end = run_end(start, self._capacity)
            own_end = end if end == len(words) else run_end(start, self._capacity - margin)
            shift = len(self._prefix) - offsets[start]
            yield Window(
                [*self._prefix, *chain.from_iterable(words[start:end]), *self._suffix],
                list(forms[start:end]),
                [offset + shift for offset in offsets[start:end]],
                [offset + shift - 1 for offset in offsets[start + 1 : end + 1]],
                range(done - start, own_end - start),
            )
            done = own_end


def batches(lengths: Sequence[int], size: int, max_padding: float = MAX_PADDING) -> list[list[int]]:
    """Groups indices by length into batches of at most `size` subwords, padding included. Ties keep their order."""
    groups: list[list[int]] = []
    filled = 0
    for index in sorted(range(len(lengths)), key=lengths.__getitem__):
        length = lengths[index]
        padded = (len(groups[-1]) + 1) * length if groups else size + 1
        if padded > size or padded - filled - length > max_padding * size:
            groups.append([])
            filled = 0
        groups[-1].append(index)
        filled += length
    return groups
