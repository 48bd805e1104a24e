#!/usr/bin/env python3
"""Measure how long `flexia review` takes to open large files, and to respond to a key press."""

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

# The pause between key presses. It makes the measurement span several background saves.
PAUSE_SECONDS = 0.03
# `flexia review` saves files of up to about this size before each response, and larger ones in the background.
MAX_IMMEDIATE_SAVE_BYTES = 4_000_000


def first_sentences(sentences: list[str], words: int, size: float = float("inf")) -> Iterator[str]:
    """Yields sentences, repeating them if necessary, until they total `words` words or `size` bytes."""
    for sentence in itertools.cycle(sentences):
        yield sentence
        words, size = words - len(conllu.words(sentence)), size - len(sentence.encode())
        if words <= 0 or size <= 0:
            return


def time_keys(page: ReviewPage, keys: int) -> list[float]:
    """Times each press of Enter in milliseconds: accepting the first word of the queue and fetching the next."""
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
    parser.add_argument(
        "treebank", type=Path, help="CoNLL-U, optionally gzipped; it is truncated or repeated to --words"
    )
    parser.add_argument("-l", "--language", default="ru", help="the bundled model to use (default: ru)")
    parser.add_argument("--words", type=int, default=1_000_000, help="the size of the files (default: 1000000)")
    parser.add_argument("--keys", type=int, default=300, help="the number of key presses to time (default: 300)")
    parser.add_argument(
        "--folder",
        type=Path,
        default=Path(),
        help="where to write the files, which selects the disk (default: the current folder)",
    )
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
        "Treebank, rewritten at each key": "".join(first_sentences(sentences, options.words, MAX_IMMEDIATE_SAVE_BYTES)),
    }
    rows = [measure(options, name, content) for name, content in inputs.items()]
    print(table(["File", "Words", "Opens in, s", "A key, median ms", "Slowest key, ms"], rows, decimals=1), end="")


if __name__ == "__main__":
    main(sys.argv[1:])
