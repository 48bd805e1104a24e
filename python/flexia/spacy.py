"""A spaCy component that sets pos, morph and lemma: `nlp.add_pipe("flexia")`. It needs the extra `spacy`."""

import shutil
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import srsly
from spacy.language import Language
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc, MorphAnalysis, Token

from ._tagger import LANGUAGES, Tagger

# Settings that name a file. A saved pipeline holds copies of them.
_FILES = ("model", "user_dict", "rules")


class Component:
    """Tags spaCy's own tokens, within the sentences that an earlier component has set."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._tagger: Tagger | None = None
        self._scratch: TemporaryDirectory[str] | None = None

    @property
    def tagger(self) -> Tagger:
        # Opened late, since spaCy makes the component from the old paths before it loads the saved files.
        if self._tagger is None:
            self._tagger = Tagger(**self._settings)
        return self._tagger

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 1000) -> Iterator[Doc]:
        docs = iter(docs)
        while batch := list(islice(docs, batch_size)):
            sentences = [sentence for doc in batch for sentence in _sentences(doc)]
            tagged = self.tagger.tag_batch([[token.text for token in sentence] for sentence in sentences])
            for sentence, words in zip(sentences, tagged, strict=True):
                for token, word in zip(sentence, words, strict=True):
                    token.pos_ = word.upos if word.upos in IDS else "X"
                    token.tag_ = word.xpos or word.upos
                    token.lemma_ = word.lemma
                    token.morph = MorphAnalysis(token.vocab, word.features)
            for token in (token for doc in batch for token in doc if token.is_space):
                token.pos_, token.lemma_ = "SPACE", token.text
            yield from batch

    def _files(self) -> dict[str, str]:
        return {name: self._settings[name] for name in _FILES if self._settings[name] not in (None, *LANGUAGES)}

    def to_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        for name, source in self._files().items():
            target = Path(path) / name
            if not (target.exists() and target.samefile(source)):
                shutil.copyfile(source, target)

    def from_disk(self, path: Path, *, exclude: Iterable[str] = ()) -> "Component":
        self._settings.update(
            {name: str(Path(path).resolve() / name) for name in _FILES if (Path(path) / name).exists()}
        )
        self._tagger = Tagger(**self._settings)
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return bytes(srsly.msgpack_dumps({name: Path(path).read_bytes() for name, path in self._files().items()}))

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Component":
        self._scratch = TemporaryDirectory(prefix="flexia-")
        files = srsly.msgpack_loads(data)
        for name in files.keys() & _FILES:
            (Path(self._scratch.name) / name).write_bytes(files[name])
        return self.from_disk(Path(self._scratch.name))

    def __reduce__(self) -> tuple[Any, ...]:
        return Component, (self._settings,)


def _sentences(doc: Doc) -> Iterator[list[Token]]:
    """The words of each sentence. Without set boundaries, one ends at a closing mark before a capital."""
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
    """Without a `model`, takes the bundled one of the pipeline's language."""
    if model is None and nlp.lang not in LANGUAGES:
        raise ValueError(f"no bundled model for {nlp.lang!r}: name a model file in the component's config")
    return Component({"model": model or nlp.lang, "engine": engine, "user_dict": user_dict, "rules": rules})
