"""A common interface to the other taggers. Each one imports its package only when it is loaded."""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.corpus import Word


@dataclass
class Peer:
    tag: Callable[[list[list[str]]], list[Any]]
    """Tags and lemmatizes sentences into the peer's own objects. Only this is timed."""
    words: Callable[[Any], Iterable[tuple[str, str, str]]]
    """Reads lemma, UPOS and FEATS from one sentence of those objects."""
    files: list[Path]

    def sentence(self, forms: list[str], tagged: Any) -> list[Word]:
        return [Word(form, *reading) for form, reading in zip(forms, self.words(tagged), strict=True)]


def joined(feats: Mapping[str, str]) -> str:
    return "|".join(f"{name}={feats[name]}" for name in sorted(feats, key=str.lower)) or "_"


def rumorph() -> Peer:
    from rumorph import Analyzer

    analyzer = Analyzer()
    return Peer(
        lambda batch: [analyzer.analyze_sentence(forms) for forms in batch],
        lambda tagged: ((best.lemma, best.pos, joined(best.feats)) for best, *_ in tagged),
        [analyzer.path],
    )


def pymorphy_files(analyzer: Any) -> list[Path]:
    return list(Path(analyzer.dictionary.path).iterdir())


def natasha() -> Peer:
    from natasha import MorphVocab, NewsEmbedding, NewsMorphTagger, data

    tagger, vocab = NewsMorphTagger(NewsEmbedding()), MorphVocab()
    return Peer(
        lambda batch: [
            [(vocab.lemmatize(token.text, token.pos, token.feats), token) for token in markup.tokens]
            for markup in tagger.map(batch)
        ],
        lambda tagged: ((lemma, token.pos, joined(token.feats)) for lemma, token in tagged),
        [Path(data.NEWS_EMBEDDING), Path(data.NEWS_MORPH), *pymorphy_files(vocab)],
    )


def pymorphy3() -> Peer:
    from pymorphy3 import MorphAnalyzer

    analyzer = MorphAnalyzer()
    mapping = Path(__file__).resolve().parents[2] / "dictionaries" / "ru.toml"
    grammemes = tomllib.loads(mapping.read_text(encoding="utf-8"))["grammemes"]

    # pymorphy3 has no UD tags, but its case, number and gender translate one to one.
    def agreement(parse: Any) -> str:
        return "|".join(grammemes[g] for g in (parse.tag.case, parse.tag.gender, parse.tag.number) if g) or "_"

    return Peer(
        lambda batch: [[analyzer.parse(form)[0] for form in forms] for forms in batch],
        lambda tagged: ((parse.normal_form, "_", agreement(parse)) for parse in tagged),
        pymorphy_files(analyzer),
    )


def udpipe(path: str) -> Peer:
    from ufal import udpipe

    model = udpipe.Model.load(path)
    if not model:
        raise ValueError(f"{path}: UDPipe cannot load this model; delete it to train it again")

    def tag(forms: list[str]) -> Any:
        sentence = udpipe.Sentence()
        for form in forms:
            sentence.addWord(form)
        model.tag(sentence, udpipe.Model.DEFAULT)
        return sentence

    return Peer(
        lambda batch: [tag(forms) for forms in batch],
        lambda tagged: ((word.lemma, word.upostag, word.feats or "_") for word in list(tagged.words)[1:]),
        [Path(path)],
    )


LOADERS: dict[str, Callable[..., Peer]] = {
    "rumorph": rumorph,
    "natasha": natasha,
    "pymorphy3": pymorphy3,
    "udpipe": udpipe,
}
