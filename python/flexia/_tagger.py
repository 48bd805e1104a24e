"""The tagger."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, overload

from . import _native
from ._columns import cells
from ._files import OVERRIDES, File, on_disk
from ._records import Inflection, Reading, Word

AnyPath = str | os.PathLike[str]
Text = str | Sequence[str]

LANGUAGES = ("ru", "bg")


def _words(fields: list[_native._Word]) -> list[Word]:
    return [Word(form, *reading, start, end, sentence) for form, reading, start, end, sentence in fields]


def _filter(pos: str | Iterable[str] | None, content_words: bool, punctuation: bool | None) -> _native._Filter:
    if pos is not None:
        pos = pos.split(",") if isinstance(pos, str) else list(pos)
    if punctuation is None:
        punctuation = pos is None and not content_words
    return pos, content_words, punctuation


class Tagger:
    """Tags and lemmatizes with a bundled model ("ru", "bg") or a model file.

    A text is a string, which is cut into sentences and words, or the words of one sentence. A missing value,
    such as None or NaN, raises a TypeError that names its position, except in `lemmatize_batch`. A lone surrogate is
    read as U+FFFD.

    Threads may share a tagger, and it works after a fork. Its pickle holds its files as they were when it was made.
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
        """Each of `files` takes the place of the argument of its name, whose path is then not read."""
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
        """All that another machine needs, by the argument's name. The model holds its dictionary, even a linked one."""
        path = self._arguments["model"]
        return self._overrides | ({} if path in LANGUAGES else {"model": File(path, self._model.to_bytes())})

    def tag(self, text: Text) -> list[Word]:
        """Every word of a text, with its lemma, tag, confidence and offsets."""
        return _words(self._engine.tag(text))

    def lemmatize(
        self,
        text: Text,
        *,
        pos: str | Iterable[str] | None = None,
        content_words: bool = False,
        punctuation: bool | None = None,
    ) -> list[str]:
        """The lemma of every word of a text, or of those that the filters keep.

        `pos` keeps some parts of speech, such as "NOUN,ADJ" or ["NOUN", "ADJ"], and `content_words` drops function
        words. Punctuation is kept if neither is given, unless `punctuation` says otherwise.
        """
        return self._engine.lemmatize(text, _filter(pos, content_words, punctuation))

    def tag_batch(self, texts: Iterable[Text], *, threads: int | None = None) -> list[list[Word]]:
        """Tags many texts without the GIL, on all cores unless `threads` says otherwise."""
        return [_words(fields) for fields in self._engine.tag_batch(texts, threads)]

    @overload
    def lemmatize_batch(
        self,
        texts: Iterable[Text],
        *,
        threads: int | None = ...,
        pos: str | Iterable[str] | None = ...,
        content_words: bool = ...,
        punctuation: bool | None = ...,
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
    ) -> list[list[str] | None]: ...

    def lemmatize_batch(
        self,
        texts: Iterable[object],
        *,
        threads: int | None = None,
        pos: str | Iterable[str] | None = None,
        content_words: bool = False,
        punctuation: bool | None = None,
    ) -> list[Any]:
        """Lemmatizes many texts without the GIL, on all cores unless `threads` says otherwise.

        `texts` may be a column of pandas, Polars or Arrow. A missing value gives None. The filters are those of
        `lemmatize`.
        """
        return self._engine.lemmatize_batch(cells(texts), threads, _filter(pos, content_words, punctuation))

    def tag_conllu(self, text: str, *, keep: bool = False, confidence: bool = False) -> str:
        """Tags CoNLL-U or running text into CoNLL-U. With `keep`, only the gaps are filled."""
        return self._engine.tag_conllu(text, keep, confidence)

    def analyze(self, word: str) -> list[Reading]:
        """Every reading of a word out of context, the likeliest first."""
        return [Reading(*reading) for reading in self._engine.analyze(word)]

    def inflect(self, lemma: str, features: str | Mapping[str, str] = "") -> list[Inflection]:
        """The forms with some features, such as "Case=Gen|Number=Plur", the best first; with none, the paradigm."""
        if not isinstance(features, str):
            features = "|".join(f"{name}={value}" for name, value in features.items())
        return [Inflection(*form) for form in self._model.inflect(lemma, features)]

    def info(self) -> str:
        """The model's card: its data, credit and licence."""
        return self._model.info()

    def __getstate__(self) -> dict[str, Any]:
        return {**self._arguments, "contents": {name: file.content for name, file in self._files().items()}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        arguments = dict(state)
        # A pickle of version 0.1.0 has the paths alone.
        contents = arguments.pop("contents", {})
        self._open({name: File(arguments[name], content) for name, content in contents.items()}, **arguments)

    def __repr__(self) -> str:
        shown = {name: value for name, value in self._arguments.items() if value not in (None, "context", "plain")}
        return "Tagger({!r}{})".format(
            shown.pop("model"), "".join(f", {name}={value!r}" for name, value in shown.items())
        )
