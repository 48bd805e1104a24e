#!/usr/bin/env python3
"""Times `flexia review` on large files: how long they take to open, and a key to be answered."""

import argparse
import gzip
import itertools
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from accuracy import conllu
from accuracy.markdown import Cell, table
from review_client import ReviewPage, reviewing

# Spreads the keys over several background saves.
PAUSE_SECONDS = 0.03
# A treebank of this many bytes is about the largest that is rewritten before each answer.
PROMPT_SAVE_BYTES = 4_000_000


def first_sentences(sentences: list[str], words: int, size: float = float("inf")) -> Iterator[str]:
    """Sentences, repeated if need be, until there are so many words or bytes."""
    for sentence in itertools.cycle(sentences):
        yield sentence
        words, size = words - len(conllu.words(sentence)), size - len(sentence.encode())
        if words <= 0 or size <= 0:
            return


def time_keys(page: ReviewPage, keys: int) -> list[float]:
    """The milliseconds of each Enter: the head of the queue is accepted, and the next word fetched."""
    times: list[float] = []
    view = page.ask("view")
    while len(times) < keys and view["focus"]:
        entry = view["queue"]["entries"][0]
        start = time.perf_counter()
        page.ask("decide", decisions=[{"word": entry["word"], **entry["reading"]}])
        view = page.ask("view")
        times.append(1000 * (time.perf_counter() - start))
        time.sleep(PAUSE_SECONDS)
    return times


def measure(options: argparse.Namespace, name: str, content: str) -> list[Cell]:
    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        path = Path(folder, "input")
        path.write_text(content, encoding="utf-8")
        start = time.perf_counter()
        with reviewing(options.binary, "-l", options.language, path) as page:
            words = page.ask("view")["status"]["words"]
            opening = time.perf_counter() - start
            times = time_keys(page, options.keys)
    return [name, words, opening, statistics.median(times), max(times)]


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of flexia")
    parser.add_argument("treebank", type=Path, help="CoNLL-U, plain or gzipped, to cut or repeat to size")
    parser.add_argument("-l", "--language", default="ru")
    parser.add_argument("--words", type=int, default=1_000_000)
    parser.add_argument("--keys", type=int, default=300)
    parser.add_argument("--folder", type=Path, default=Path(), help="on the disk to measure (default: this folder)")
    options = parser.parse_args(arguments)

    data = options.treebank.read_bytes()
    sentences = conllu.sentences((gzip.decompress(data) if options.treebank.suffix == ".gz" else data).decode())
    if not any(map(conllu.words, sentences)):
        sys.exit(f"error: {options.treebank} has no words")
    large = list(first_sentences(sentences, options.words))
    lines = (" ".join(row[conllu.FORM] for row in conllu.words(sentence)) for sentence in large)
    inputs = {
        "Treebank": "".join(large),
        "Plain text, pre-annotated first": "\n\n".join(lines),
        "Treebank, rewritten at each key": "".join(first_sentences(sentences, options.words, PROMPT_SAVE_BYTES)),
    }
    rows = [measure(options, name, content) for name, content in inputs.items()]
    print(table(["File", "Words", "Opens in, s", "A key, median ms", "Slowest key, ms"], rows, decimals=1), end="")


if __name__ == "__main__":
    main(sys.argv[1:])
