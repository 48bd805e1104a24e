#!/usr/bin/env python3
"""List the most frequent words of a text whose lemma is probably wrong, for manual review.

A lemma is doubtful if it differs from the form and is not in the dictionary. In Russian, it is also doubtful if both
rumorph and pymorphy3 disagree with it, which needs `pip install rumorph pymorphy3`.
"""

import argparse
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from bench import peers


class Lemmatized(NamedTuple):
    form: str
    lemma: str
    upos: str


class Doubt(NamedTuple):
    word: Lemmatized
    reason: str


def fold(word: str) -> str:
    return word.lower().replace("ё", "е").replace("\u0301", "")


def sentences(lines: Iterable[str]) -> Iterator[list[Lemmatized]]:
    words: list[Lemmatized] = []
    for line in lines:
        row = line.split("\t")
        if row[0].isdecimal():
            words.append(Lemmatized(*row[1:4]))
        elif words and not line.strip():
            yield words
            words = []


def doubts(
    words: Sequence[Lemmatized], others: Sequence[peers.Peer], is_word: Callable[[str], bool]
) -> Iterator[Doubt]:
    forms = [word.form for word in words]
    opinions = [[fold(lemma) for lemma, _, _ in peer.words(peer.tag([forms])[0])] for peer in others]
    for at, word in enumerate(words):
        lemma, theirs = fold(word.lemma), dict.fromkeys(opinion[at] for opinion in opinions)
        if lemma != fold(word.form) and not is_word(word.lemma):
            yield Doubt(word, "not in the dictionary")
        elif theirs and lemma not in theirs:
            yield Doubt(word, f"others say {', '.join(theirs)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", metavar="FILE", help="text in any input format of `flexia tag`")
    parser.add_argument("-l", "--language", choices=["ru", "bg"], required=True)
    parser.add_argument("-m", "--model", help="a model file to use instead of the language's bundled model")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="read only every Nth sentence")
    parser.add_argument("--top", type=int, default=300, metavar="N", help="the number of rows to print [300]")
    args = parser.parse_args()

    import flexia

    tagger = flexia.Tagger(args.model or args.language)
    is_word = cache(lambda lemma: any(form.origin == "dictionary" for form in tagger.inflect(lemma, "")))
    others = [peers.rumorph(), peers.pymorphy3()] if args.language == "ru" else []
    model = f"--model={args.model}" if args.model else f"--language={args.language}"
    command = [sys.executable, "-m", "flexia", "tag", model, "--lemma-style=plain", "--", *args.files]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        chosen = islice(sentences(process.stdout or ()), 0, None, max(1, args.every))
        counts = Counter(doubt for words in chosen for doubt in doubts(words, others, is_word))
    if process.returncode:
        sys.exit(process.returncode)
    for (word, reason), count in counts.most_common(args.top):
        print(count, *word, reason, sep="\t")


if __name__ == "__main__":
    main()
