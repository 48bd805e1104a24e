#!/usr/bin/env python3
"""Compare flexia.pymorphy with pymorphy3 on a Russian treebank: its speed, its agreement, and its accuracy.

Needs a release build of the Python package, and: pip install 'pymorphy3[fast]'
"""

import argparse
import importlib
import importlib.util
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from accuracy.markdown import Cell, table
from bench import corpus

PACKAGES = ("pymorphy3", "flexia.pymorphy")
CASES = {"nomn": "Nom", "gent": "Gen", "datv": "Dat", "accs": "Acc", "ablt": "Ins", "loct": "Loc", "voct": "Voc"}
CASES |= {"gen1": "Gen", "gen2": "Par", "acc2": "Acc", "loc1": "Loc", "loc2": "Loc"}


def new_analyzer(package: str) -> Any:
    return importlib.import_module(package).MorphAnalyzer()


def time_passes(package: str, tokens: list[str]) -> tuple[float, float]:
    """Tokens per second of processor time, for a new analyzer and then for a second pass over the same text."""
    parse, speeds = new_analyzer(package).parse, []
    for _ in range(2):
        start = time.process_time()
        for token in tokens:
            parse(token)
        speeds.append(len(tokens) / (time.process_time() - start))
    return speeds[0], speeds[1]


def speed_table(tokens: list[str], runs: int) -> str:
    """Each run has a process of its own, so that it starts with nothing cached. The best run counts."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        runs_by_package = [[pool.apply(time_passes, (package, tokens)) for _ in range(runs)] for package in PACKAGES]
    best = [[max(speeds) for speeds in zip(*own, strict=True)] for own in runs_by_package]
    rows: list[list[Cell]] = [
        [package, round(first), round(second), first / best[0][0]]
        for package, (first, second) in zip(PACKAGES, best, strict=True)
    ]
    return table(["Analyzer", "Tokens/s, first pass", "Second pass", "First pass, relative"], rows, decimals=1)


def is_russian(word: str) -> bool:
    return any("а" <= letter <= "я" for letter in word.lower())


def percent(hits: Iterable[bool]) -> float:
    hits = list(hits)
    return 100 * sum(hits) / max(len(hits), 1)


def agreement_table(theirs: Any, ours: Any, tokens: list[str]) -> str:
    def key(parse: Any) -> tuple[str, str, str]:
        return parse.word, str(parse.tag), parse.normal_form

    def kind(word: str) -> str:
        if theirs.word_is_known(word):
            return "In pymorphy's dictionary"
        if not is_russian(word):
            return "Numbers, Latin, punctuation"
        return "Unknown, hyphenated" if "-" in word else "Unknown"

    groups: dict[str, list[tuple[Any, Any]]] = {}
    for word in set(tokens):
        groups.setdefault(kind(word), []).append((theirs.parse(word), ours.parse(word)))
    rows: list[list[Cell]] = [
        [
            name,
            len(pairs),
            percent(set(map(key, a)) == set(map(key, b)) for a, b in pairs),
            percent(key(a[0]) in map(key, b) for a, b in pairs),
            percent(a[0].normal_form == b[0].normal_form for a, b in pairs),
        ]
        for name, pairs in sorted(groups.items())
    ]
    return table(["Words", "Distinct", "Same parses", "Has pymorphy's first", "Same first normal form"], rows)


def accuracy_table(theirs: Any, ours: Any, sentences: list[corpus.Sentence]) -> str:
    """Scores the first parse of each Russian word."""
    methods: dict[str, Callable[[list[str]], Iterable[Sequence[Any]]]] = {
        "pymorphy3 `parse`": lambda forms: map(theirs.parse, forms),
        "Flexia `parse`": lambda forms: map(ours.parse, forms),
        "Flexia `parse_sentence`": ours.parse_sentence,
    }
    rows: list[list[Cell]] = []
    for name, method in methods.items():
        pairs = [
            (word, parses[0])
            for sentence in sentences
            for word, parses in zip(sentence, method([word.form for word in sentence]), strict=True)
            if is_russian(word.form)
        ]
        lemmas = percent(corpus.fold(word.lemma) == corpus.fold(parse.normal_form) for word, parse in pairs)
        cases = percent(
            f"Case={CASES.get(parse.tag.case)}" in word.feats for word, parse in pairs if "Case=" in word.feats
        )
        rows.append([name, lemmas, cases])
    return table(["First parse of", "Lemma", "Case"], rows)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("treebank", type=Path, nargs="+", help="CoNLL-U or MorphoRuEval files, optionally gzipped")
    parser.add_argument("--runs", type=int, default=3, help="the number of timed runs, or 0 for none (default: 3)")
    options = parser.parse_args(arguments)
    if importlib.util.find_spec("dawg") is None:
        sys.exit("error: pymorphy3's fast dictionary is not installed; run: pip install 'pymorphy3[fast]'")
    try:
        sentences = [sentence for path in options.treebank for sentence in corpus.read(path)]
        theirs, ours = map(new_analyzer, PACKAGES)
    except (ImportError, OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    tokens = [word.form for sentence in sentences for word in sentence]
    print(f"{len(tokens):,} tokens\n")
    if options.runs > 0:
        print(speed_table(tokens, options.runs))
    print(agreement_table(theirs, ours, tokens))
    print(accuracy_table(theirs, ours, sentences), end="")


if __name__ == "__main__":
    main(sys.argv[1:])
