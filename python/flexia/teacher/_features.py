"""The teacher's input features besides subwords: a word's suffixes, capitalization and dictionary tags."""

import tempfile
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

from .. import Tagger, train
from ._conllu import Tag, sentence_of, word_row
from ._files import TeacherError

MAX_SUFFIX_LENGTH = 4
MAX_FEATURES = 20_000
# A feature that occurs in fewer distinct forms than this would only help the network to memorize them.
MIN_FORMS = 3


def open_dictionary(dictionary: str | Path) -> Tagger:
    """Returns a tagger that serves only for dictionary look-up, by training it on a one-word corpus.

    The candidates of a properly trained model would be misleading features. They include the correct tag of every word
    in the training data, so the teacher would learn to trust them more than they deserve on new text.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        corpus = Path(folder, "stop.conllu")
        corpus.write_text(str(sentence_of([word_row(1, ".", Tag("PUNCT", "_"))])), encoding="utf-8")
        try:
            return train(corpus, Path(folder, "dictionary.model"), dict=dictionary)
        except ValueError as error:
            raise TeacherError(error) from error


def dictionary_features(form: str, dictionary: Tagger) -> set[str]:
    readings = [own for own in dictionary.analyze(form) if own.origin == "dictionary"]
    features = {f"tag {own.upos} {own.feats}" for own in readings} | {f"upos {own.upos}" for own in readings}
    return features | {f"has {item}" for own in readings for item in own.feats.split("|")}


def _features(form: str, dictionary: Tagger | None) -> set[str]:
    shape = "upper" if form.isupper() else "title" if form[0].isupper() else "lower" if form.islower() else "other"
    features = {f"shape {shape}"} | {f"suffix {form.lower()[-length:]}" for length in range(1, MAX_SUFFIX_LENGTH + 1)}
    if dictionary:
        features |= dictionary_features(form, dictionary) or {"not in the dictionary"}
    return features


class WordFeatures:
    def __init__(self, names: Sequence[str], dictionary: Tagger | None) -> None:
        self.names, self._dictionary = list(names), dictionary
        self._numbers = {name: number for number, name in enumerate(names)}
        self.of = lru_cache(maxsize=200_000)(self._look_up)

    @classmethod
    def collect(cls, forms: Iterable[str], dictionary: Tagger | None) -> "WordFeatures":
        counts = Counter(name for form in set(forms) for name in _features(form, dictionary))
        if dictionary and not any(name.startswith("tag ") for name in counts):
            raise TeacherError("the dictionary has no UD tag for any word of the corpora: was it built with --mapping?")
        commonest = sorted(counts, key=lambda name: (-counts[name], name))[:MAX_FEATURES]
        return cls([name for name in commonest if counts[name] >= MIN_FORMS], dictionary)

    def _look_up(self, form: str) -> list[int]:
        return sorted(self._numbers[name] for name in _features(form, self._dictionary) if name in self._numbers)
