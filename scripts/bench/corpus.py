"""Reads the benchmark's texts, and scores predictions on them."""

import gzip
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Word(NamedTuple):
    form: str
    lemma: str = "_"
    upos: str = "_"
    feats: str = "_"


Sentence = list[Word]


def read(path: Path) -> list[Sentence]:
    """The sentences of a CoNLL-U or five-column MorphoRuEval file, which may be gzipped."""
    data = path.read_bytes()
    text = (gzip.decompress(data) if path.suffix == ".gz" else data).decode("utf-8-sig")
    sentences: list[Sentence] = [[]]
    for number, line in enumerate(text.split("\n"), 1):
        columns = line.rstrip("\r").split("\t")
        if not line.strip():
            sentences.append([])
        elif columns[0].isdigit():
            if len(columns) not in (5, 10):
                raise ValueError(f"{path}:{number}: expected 5 or 10 columns, found {len(columns)}")
            form, lemma, upos = columns[1:4]
            sentences[-1].append(Word(form, lemma, upos, columns[4 if len(columns) == 5 else 5]))
    if not any(sentences):
        raise ValueError(f"{path}: the file has no words")
    return [sentence for sentence in sentences if sentence]


def conllu(sentences: Iterable[Sentence]) -> str:
    return "".join(
        "".join(f"{i}\t{w.form}\t{w.lemma}\t{w.upos}\t_\t{w.feats}\t_\t_\t_\t_\n" for i, w in enumerate(words, 1))
        + "\n"
        for words in sentences
    )


def blank(sentences: Iterable[Sentence]) -> list[Sentence]:
    return [[Word(word.form) for word in sentence] for sentence in sentences]


def fold(lemma: str) -> str:
    return lemma.lower().translate({ord("ё"): "е", 0x301: None})


def scores(gold: list[Sentence], predicted: list[Sentence]) -> dict[str, float]:
    """Returns the accuracies in percent.

    `cng` requires the gold Case, Number and Gender on the words that have any of them, so it is fair to tools that
    follow another treebank's conventions. `folded` compares lemmas ignoring letter case, stress marks and the dots of
    ё.
    """
    if blank(gold) != blank(predicted):
        raise ValueError("the prediction does not have the words of the gold file")
    hits: dict[str, list[bool]] = {name: [] for name in ("upos", "feats", "cng", "lemma", "folded")}
    for gold_words, words in zip(gold, predicted, strict=True):
        for expected, found in zip(gold_words, words, strict=True):
            hits["upos"].append(expected.upos == found.upos)
            hits["feats"].append(expected.feats == found.feats)
            hits["lemma"].append(expected.lemma == found.lemma)
            hits["folded"].append(fold(expected.lemma) == fold(found.lemma))
            if wanted := [f for f in expected.feats.split("|") if f.startswith(("Case=", "Number=", "Gender="))]:
                hits["cng"].append(set(found.feats.split("|")).issuperset(wanted))
    return {name: 100 * sum(right) / len(right) for name, right in hits.items() if right}
