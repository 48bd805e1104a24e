"""A spaCy component that sets pos, morph and lemma: `nlp.add_pipe("flexia")`. It needs the `spacy` extra.

It also gives spans the extension `span._.normalized`, which is their dictionary form.
"""

import os
import uuid
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import srsly
from spacy.language import Language
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc, MorphAnalysis, Span, Token

from ._files import OVERRIDES, File
from ._hyphens import HYPHENS, find_head, join_parts
from ._records import Word
from ._tagger import LANGUAGES, Tagger

# Settings that name a file. A saved pipeline holds a copy of each, under the setting's name.
_FILES = ("model", *OVERRIDES)
# This file lists the copies, so that a copy left in the folder by an earlier pipeline is not loaded by mistake.
_INDEX = "files.json"
# A document's user data names the component that tagged it. It cannot hold the component, since it is serialized.
_TAGGED_BY = "flexia.component"
_COMPONENTS: "WeakValueDictionary[str, Component]" = WeakValueDictionary()
# How many tokens on each side of a span are its context.
_CONTEXT_TOKENS = 30


class Component:
    """Tags spaCy's tokens without retokenizing. It uses the sentence boundaries of an earlier component, if any."""

    def __init__(self, settings: dict[str, Any], tagger: Tagger | None = None, key: str | None = None) -> None:
        self._settings = settings
        self._tagger = tagger
        # A copy in another process keeps the key, so that the documents that it sends back lead to the original.
        self._key = key or uuid.uuid4().hex
        _COMPONENTS.setdefault(self._key, self)

    @property
    def tagger(self) -> Tagger:
        # The tagger is created lazily. When spaCy loads a saved pipeline, it first builds the component from the
        # original paths, which may no longer exist, and only then passes it the saved files.
        if self._tagger is None:
            self._tagger = Tagger(**self._settings)
        return self._tagger

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 1000) -> Iterator[Doc]:
        docs = iter(docs)
        while batch := list(islice(docs, batch_size)):
            sentences = [join_parts(tokens, self.tagger) for doc in batch for tokens in _sentences(doc)]
            forms = (["".join(token.text for token in parts) for parts in sentence] for sentence in sentences)
            for sentence, words in zip(sentences, self.tagger.tag_batch(forms), strict=True):
                for parts, word in zip(sentence, words, strict=True):
                    self._annotate(parts, word)
            for token in (token for doc in batch for token in doc if token.is_space):
                token.pos_, token.lemma_ = "SPACE", token.text
            for doc in batch:
                doc.user_data[_TAGGED_BY] = self._key
            yield from batch

    def _annotate(self, parts: list[Token], word: Word) -> None:
        """Sets a word's analysis on its token. If spaCy split the word at hyphens, only the head part gets it."""
        head = find_head([token.text for token in parts], word, self.tagger) if len(parts) > 1 else 0
        for index, token in enumerate(parts):
            if index == head:
                token.pos_ = word.upos if word.upos in IDS else "X"
                token.tag_ = word.xpos or word.upos
                token.lemma_ = word.lemma
                token.morph = MorphAnalysis(token.vocab, word.features)
            else:
                token.pos_ = token.tag_ = "X" if token.text.strip(HYPHENS) else "PUNCT"
                token.lemma_ = token.lower_
                token.morph = MorphAnalysis(token.vocab, {})

    def to_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> None:
        folder, files = Path(path), self.tagger._files()
        folder.mkdir(parents=True, exist_ok=True)
        for name, file in files.items():
            target = folder / name
            if name == "model":
                self.tagger._model.save(str(target))
            # Never overwrite the tagger's original file, because the user may have edited it since it was read.
            elif not (target.exists() and os.path.exists(file.path) and target.samefile(file.path)):
                file.save(target)
        srsly.write_json(folder / _INDEX, list(files))

    def from_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> "Component":
        folder = Path(path).resolve()
        if (folder / _INDEX).exists():
            names = [name for name in _FILES if name in srsly.read_json(folder / _INDEX)]
        else:
            names = [name for name in _FILES if (folder / name).exists()]
        self._settings.update({name: str(folder / name) for name in names})
        self._tagger = Tagger(**self._settings)
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return bytes(srsly.msgpack_dumps({name: file.content for name, file in self.tagger._files().items()}))

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Component":
        contents = srsly.msgpack_loads(data)
        files = {name: File(f"<saved {name}>", contents[name]) for name in _FILES if name in contents}
        self._tagger = Tagger._from_files(files, self._settings)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Component, (self._settings, self.tagger, self._key)


@cache
def _bundled(language: str) -> Tagger:
    if language not in LANGUAGES:
        raise ValueError(f"no bundled model for {language!r}: pass the document through the flexia component first")
    return Tagger(language)


def _normalized(span: Span) -> str:
    """Uses the component that tagged the document or, failing that, the bundled model of the document's language."""
    doc = span.doc
    component = _COMPONENTS.get(doc.user_data.get(_TAGGED_BY, ""))
    tagger = _bundled(doc.lang_) if component is None else component.tagger
    context = doc[max(span.start - _CONTEXT_TOKENS, 0) : span.end + _CONTEXT_TOKENS]
    start = span.start_char - context.start_char
    return tagger.normalize(context.text, start, start + len(span.text)) if len(span) else ""


if not Span.has_extension("normalized"):
    Span.set_extension("normalized", getter=_normalized)


def _sentences(doc: Doc) -> Iterator[list[Token]]:
    """Yields the tokens of each sentence, without whitespace tokens.

    If the document has no sentence boundaries, a sentence ends at final punctuation that is followed by a capital.
    """
    has_boundaries = doc.has_annotation("SENT_START")
    sentence: list[Token] = []
    for token in doc:
        after_mark = bool(sentence) and sentence[-1].text in (".", "!", "?", "…") and token.text[0].isupper()
        if sentence and (token.is_sent_start if has_boundaries else after_mark):
            yield sentence
            sentence = []
        if not token.is_space:
            sentence.append(token)
    yield sentence


@Language.factory(
    "flexia",
    assigns=["token.pos", "token.tag", "token.morph", "token.lemma"],
    default_config={"model": None, "engine": "context", "user_dict": None, "rules": None},
)
def make_component(
    nlp: Language, name: str, model: str | None, engine: str, user_dict: str | None, rules: str | None
) -> Component:
    """Creates the component. `model` defaults to the bundled model of the pipeline's language."""
    if model is None and nlp.lang not in LANGUAGES:
        raise ValueError(f"no bundled model for {nlp.lang!r}: set `model` to a file in the component's config")
    return Component({"model": model or nlp.lang, "engine": engine, "user_dict": user_dict, "rules": rules})
