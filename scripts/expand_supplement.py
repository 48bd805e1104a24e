#!/usr/bin/env python3
"""Expand a file of supplementary sentences to CoNLL-U for `flexia train --partial`.

The format is in models/supplements/README.md.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from output import is_same_file, replacing

UPOS = re.compile("ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X")
FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*")

# Punctuation that has no space before it (CLOSING) or after it (OPENING).
CLOSING = re.compile(r"[.,:;!?…)»%]+")
OPENING = re.compile("[(«„]")
COMPLETE = "Feats=Complete"

Tags = dict[str, tuple[str, str]]


class SupplementError(Exception):
    """An error in the input file."""


def define(line: str, tags: Tags) -> None:
    """Add the tag defined by a line `@ NAME UPOS FEATS` to `tags`."""
    fields = line.split()
    if len(fields) != 4 or fields[0] != "@":
        raise SupplementError("a definition must be `@ NAME UPOS FEATS`")
    _, name, upos, feats = fields
    if name in tags:
        raise SupplementError(f"the tag {name!r} is already defined")
    if not UPOS.fullmatch(upos):
        raise SupplementError(f"{upos!r} is not a UPOS")
    features = [] if feats == "_" else feats.split("|")
    for feature in features:
        if not FEATURE.fullmatch(feature):
            raise SupplementError(f"{feature!r} is not a feature such as Case=Dat")
    keys = [feature.partition("=")[0].lower() for feature in features]
    if keys != sorted(set(keys)):
        raise SupplementError("features must be in alphabetical order, each once")
    tags[name] = upos, feats


def row(number: int, token: str, following: str, tags: Tags) -> str:
    """The CoNLL-U line of a token, which is `form` or `form/lemma/NAME`."""
    if token.split() != [token]:
        raise SupplementError("tokens must be separated by single spaces")
    spacing = ["SpaceAfter=No"] if CLOSING.fullmatch(following) or OPENING.fullmatch(token) else []
    if token == "/" or "/" not in token:
        return "\t".join([str(number), token, *"_" * 7, "|".join(spacing) or "_"])
    fields = token.split("/")
    if len(fields) != 3 or not all(fields):
        raise SupplementError(f"{token!r} is not form/lemma/NAME")
    form, lemma, name = fields
    if name not in tags:
        raise SupplementError(f"the tag {name!r} is not defined above")
    upos, feats = tags[name]
    return "\t".join([str(number), form, lemma, upos, "_", feats, *"_" * 3, "|".join([COMPLETE, *spacing])])


def expand(path: Path) -> Iterator[str]:
    """Yield each sentence of the file as CoNLL-U, with its line number in `sent_id`."""
    tags: Tags = {}
    for number, raw in enumerate(path.read_bytes().splitlines(), 1):
        try:
            line = raw.decode("utf-8-sig")
            if line.startswith("@"):
                define(line, tags)
            elif line.strip() and not line.startswith("#"):
                pairs = pairwise([*line.split(" "), ""])
                rows = [row(index, token, following, tags) for index, (token, following) in enumerate(pairs, 1)]
                if not any(COMPLETE in text for text in rows):
                    raise SupplementError("the sentence has no annotated token")
                yield "\n".join([f"# sent_id = {path.stem}-{number}", *rows, "", ""])
        except UnicodeDecodeError:
            raise SupplementError(f"{path}:{number}: not UTF-8") from None
        except SupplementError as error:
            raise SupplementError(f"{path}:{number}: {error}") from None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, metavar="FILE", help="the supplementary sentences")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="CONLLU", help="the file to write")
    args = parser.parse_args()
    try:
        if is_same_file(args.file, args.output):
            sys.exit(f"{args.output}: the output would overwrite the input")
        sentences = list(expand(args.file))
    except SupplementError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{args.file}: {error.strerror}")
    if not sentences:
        sys.exit(f"{args.file}: no sentences")
    try:
        with replacing(args.output) as file:
            file.write("".join(sentences).encode())
    except OSError as error:
        sys.exit(f"{args.output}: {error.strerror}")
    print(f"{args.output}: {len(sentences):,} sentences", file=sys.stderr)


if __name__ == "__main__":
    main()
