"""The tagger."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, overload

from . import _native
from ._columns import cells
from ._files import OVERRIDES, File, on_disk
from ._filters import Negation, StopWords, make_filter
from ._records import Features, Inflection, Reading, Word, feature_text

AnyPath = str | os.PathLike[str]
Text = str | Sequence[str]

LANGUAGES = ("ru", "bg")


def _words(fields: list[_native._Word], engine: _native.Engine) -> list[Word]:
    words = [Word(form, *reading, start, end, sentence) for form, reading, start, end, sentence in fields]
    for word in words:
        word._engine = engine
    return words


def _request(features: Features, count: float | None, name: bool) -> _native._Request:
    # A column of whole numbers with a missing value holds floats.
    digits = None if count is None else str(int(count)) if count % 1 == 0 else format(count, "f")
    return feature_text(features), digits, name


class Tagger:
    """Tags and lemmatizes text with a bundled model ("ru" or "bg") or a model file.

    A text is either a string, which is split into sentences and words, or a list of the words of one sentence. A
    missing value such as None or NaN raises a TypeError that gives its position, except in the batch calls that
    say otherwise. A lone surrogate is read as U+FFFD.

    Threads may share a tagger, and it keeps working after a fork. A pickled tagger includes its model file, user
    dictionary and rules as they were when the tagger was created.
    """

    def __init__(
        self,
        model: AnyPath,
        *,
        engine: Literal["context", "hmm"] = "context",
        user_dict: AnyPath | None = None,
        rules: AnyPath | None = None,
        lemma_style: Literal["plain", "treebank"] = "plain",
    ) -> None:
        self._open({}, model, engine, user_dict, rules, lemma_style)

    def _open(
        self,
        files: Mapping[str, File],
        model: AnyPath,
        engine: str,
        user_dict: AnyPath | None,
        rules: AnyPath | None,
        lemma_style: str = "plain",
    ) -> None:
        """Loads the model and overrides. A file in `files` is used instead of the path in the argument of that name."""
        if lemma_style not in ("plain", "treebank"):
            raise ValueError(f"expected the lemma style plain or treebank, found {lemma_style!r}")
        self._arguments: dict[str, Any] = {
            "model": str(model) if model in LANGUAGES else os.path.abspath(model),
            "engine": engine,
            "user_dict": None if user_dict is None else os.path.abspath(user_dict),
            "rules": None if rules is None else os.path.abspath(rules),
            "lemma_style": lemma_style,
        } | {name: file.path for name, file in files.items()}
        if "model" in files:
            self._model = _native.Model.from_bytes(files["model"].content)
        elif model in LANGUAGES:
            self._model = _native.Model.bundled(str(model))
        else:
            self._model = _native.Model.open(self._arguments["model"])
        paths = {name: self._arguments[name] for name in OVERRIDES if self._arguments[name] is not None}
        self._overrides = {name: files.get(name) or File.read(path) for name, path in paths.items()}
        with on_disk(self._overrides) as found:
            plain = lemma_style == "plain"
            self._engine = _native.Engine(self._model, engine, found.get("user_dict"), found.get("rules"), plain)

    @classmethod
    def _from_files(cls, files: Mapping[str, File], arguments: Mapping[str, Any]) -> Tagger:
        tagger = cls.__new__(cls)
        tagger._open(files, **arguments)
        return tagger

    def _files(self) -> dict[str, File]:
        """The files that another machine needs, by argument name. A linked dictionary is embedded in the model."""
        path = self._arguments["model"]
        return self._overrides | ({} if path in LANGUAGES else {"model": File(path, self._model.to_bytes())})

    def tag(self, text: Text) -> list[Word]:
        """Returns every word of a text, with its lemma, tag, confidence and offsets."""
        return _words(self._engine.tag(text), self._engine)

    def lemmatize(
        self,
        text: Text,
        *,
        pos: str | Iterable[str] | None = None,
        content_words: bool = False,
        punctuation: bool | None = None,
        stop_words: StopWords | None = None,
        negation: Negation | None = None,
        lowercase: bool = False,
    ) -> list[str]:
        """Returns the lemmas of the words of a text, optionally filtered by part of speech.

        `pos` keeps only the given parts of speech, such as "NOUN,ADJ" or ["NOUN", "ADJ"], and `content_words` drops
        function words. By default, punctuation is kept only if neither filter is used; `punctuation` overrides that.

        `stop_words` is a collection of words, or the path of a file of them; a word is dropped if its lemma or form is
        listed. `negation="keep"` keeps words such as "не" in spite of the filters, and `negation="join"` gives
        "не_советовать". `lowercase` lower-cases names too. HTML tags and entities in a string are not words.
        """
        return self._engine.lemmatize(
            text, make_filter(pos, content_words, punctuation, stop_words, negation, lowercase)
        )

    def tag_batch(self, texts: Iterable[Text], *, threads: int | None = None) -> list[list[Word]]:
        """Tags many texts in parallel, with the GIL released. `threads` defaults to the number of cores."""
        return [_words(fields, self._engine) for fields in self._engine.tag_batch(texts, threads)]

    @overload
    def lemmatize_batch(
        self,
        texts: Iterable[Text],
        *,
        threads: int | None = ...,
        pos: str | Iterable[str] | None = ...,
        content_words: bool = ...,
        punctuation: bool | None = ...,
        stop_words: StopWords | None = ...,
        negation: Negation | None = ...,
        lowercase: bool = ...,
    ) -> list[list[str]]: ...

    @overload
    def lemmatize_batch(
        self,
        texts: Iterable[object],
        *,
        threads: int | None = ...,
        pos: str | Iterable[str] | None = ...,
        content_words: bool = ...,
        punctuation: bool | None = ...,
        stop_words: StopWords | None = ...,
        negation: Negation | None = ...,
        lowercase: bool = ...,
    ) -> list[list[str] | None]: ...

    def lemmatize_batch(
        self,
        texts: Iterable[object],
        *,
        threads: int | None = None,
        pos: str | Iterable[str] | None = None,
        content_words: bool = False,
        punctuation: bool | None = None,
        stop_words: StopWords | None = None,
        negation: Negation | None = None,
        lowercase: bool = False,
    ) -> list[Any]:
        """Lemmatizes many texts in parallel, with the GIL released. `threads` defaults to the number of cores.

        `texts` may be a pandas, Polars or Arrow column. A missing value gives None. The filters are those of
        `lemmatize`.
        """
        return self._engine.lemmatize_batch(
            cells(texts), threads, make_filter(pos, content_words, punctuation, stop_words, negation, lowercase)
        )

    def tag_conllu(self, text: str, *, keep: bool = False, confidence: bool = False) -> str:
        """Tags CoNLL-U or running text and returns CoNLL-U. With `keep`, existing annotation is preserved."""
        return self._engine.tag_conllu(text, keep, confidence)

    def analyze(self, word: str) -> list[Reading]:
        """Returns every reading of a word out of context, most probable first."""
        readings = [Reading(*reading) for reading in self._engine.analyze(word)]
        for reading in readings:
            reading._engine, reading._form = self._engine, word
        return readings

    def inflect(self, lemma: str, features: Features = "") -> list[Inflection]:
        """Returns the forms of a word or phrase that have the given features, such as "Case=Gen", best first.

        Without features, it returns the whole paradigm. The list is empty if no form fits.
        """
        return [Inflection(*form) for form in self._engine.inflect(lemma, feature_text(features))]

    def inflect_phrase(
        self, phrase: str, features: Features = "", *, count: float | None = None, name: bool = False
    ) -> str:
        """Returns a word, phrase or name with the given features, or raises ValueError if it has no such form.

        `count` makes it agree with a number, which is not included. `name` says that it is a person's name.
        """
        return self._engine.inflect_phrase(phrase, _request(features, count, name))

    def inflect_batch(
        self,
        phrases: Iterable[object],
        features: Features = "",
        *,
        count: float | None = None,
        name: bool = False,
        threads: int | None = None,
    ) -> list[str | None]:
        """Calls `inflect_phrase` on many phrases in parallel, with the GIL released.

        `phrases` may be a pandas, Polars or Arrow column. A missing value, or a phrase without such a form, gives None.
        """
        return self._engine.inflect_batch(cells(phrases), _request(features, count, name), threads)

    def normalize(self, text: str, start: int | None = None, end: int | None = None) -> str:
        """Returns the dictionary form of a noun phrase, keeping its agreement and number. Other text is unchanged.

        With offsets, the phrase is `text[start:end]`, and the text around it is its context.
        """
        if any(offset is not None and offset < 0 for offset in (start, end)):
            raise ValueError(f"expected offsets from 0, found {start} and {end}")
        return self._engine.normalize(text, start, end)

    def normalize_batch(self, phrases: Iterable[object], *, threads: int | None = None) -> list[str | None]:
        """Normalizes many phrases in parallel, with the GIL released. A missing value gives None."""
        return self._engine.normalize_batch(cells(phrases), threads)

    def info(self) -> str:
        """Returns the model's card, which lists its training data, credits and licence."""
        return self._model.info()

    def __getstate__(self) -> dict[str, Any]:
        return {**self._arguments, "contents": {name: file.content for name, file in self._files().items()}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        arguments = dict(state)
        # Pickles from version 0.1.0 have only the paths, and not the contents.
        contents = arguments.pop("contents", {})
        self._open({name: File(arguments[name], content) for name, content in contents.items()}, **arguments)

    def __repr__(self) -> str:
        shown = {name: value for name, value in self._arguments.items() if value not in (None, "context", "plain")}
        return "Tagger({!r}{})".format(
            shown.pop("model"), "".join(f", {name}={value!r}" for name, value in shown.items())
        )
