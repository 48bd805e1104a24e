#!/usr/bin/env python3
"""Measure how many phrases a second `flexia inflect` and `flexia normalize` process on one core.

The phrases are the noun phrases and names of Russian CoNLL-U files. They are repeated in a shuffled order, and the time
includes starting the command.
"""

import argparse
import random
import re
import resource
import subprocess
from collections.abc import Iterator
from pathlib import Path

from accuracy import conllu
from accuracy.markdown import Cell, table

PHRASES = 200_000
# A phrase is a run of words whose classes match: modifiers, then a noun or a name, then other nouns.
CLASSES = {"ADJ": "a", "DET": "a", "NUM": "a", "NOUN": "n", "PROPN": "n"}
PHRASE = re.compile("a+n+|nn+|na+n")


def phrases(path: Path) -> Iterator[str]:
    words = list(conllu.words(path.read_text(encoding="utf-8")))
    classes = "".join(CLASSES.get(word[conllu.UPOS], " ") for word in words)
    for found in PHRASE.finditer(classes):
        yield " ".join(word[conllu.FORM] for word in words[found.start() : found.end()])


def processor_seconds(command: list[str], lines: bytes) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, input=lines, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.stdout.count(b"\n") != lines.count(b"\n"):
        raise SystemExit(done.stderr.decode())
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path, metavar="CONLLU")
    parser.add_argument("--flexia", default="target/release/flexia", help="the command [default: %(default)s]")
    args = parser.parse_args()
    distinct = sorted({phrase for path in args.files for phrase in phrases(path)})
    lines = "".join(f"{phrase}\n" for phrase in random.Random(1).choices(distinct, k=PHRASES)).encode()
    rows: list[list[Cell]] = []
    for arguments in ["inflect - Case=Dat", "inflect - --count 5", "normalize"]:
        seconds = processor_seconds([args.flexia, *arguments.split(), "-l", "ru"], lines)
        rows.append([f"`{arguments}`", len(distinct), round(PHRASES / seconds)])
    print(table(["Command", "Distinct phrases", "Phrases a second"], rows))


if __name__ == "__main__":
    main()
