#!/usr/bin/env python3
"""Expand a file of supplementary sentences to CoNLL-U for `flexia train --partial`.

The format is in models/supplements/README.md.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from output import is_same_file, replacing

UPOS = re.compile("ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X")
FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*")

Tags = dict[str, tuple[str, str]]


class SupplementError(Exception):
    """A fault in the input."""


def define(line: str, tags: Tags) -> None:
    """Add the tag of a line `@ NAME UPOS FEATS`."""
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


def row(number: int, token: str, tags: Tags) -> str:
    """The CoNLL-U line of a token, which is `form` or `form/lemma/NAME`."""
    if token.split() != [token]:
        raise SupplementError("tokens must be apart by single spaces")
    if token == "/" or "/" not in token:
        return f"{number}\t{token}" + "\t_" * 8
    fields = token.split("/")
    if len(fields) != 3 or not all(fields):
        raise SupplementError(f"{token!r} is not form/lemma/NAME")
    form, lemma, name = fields
    if name not in tags:
        raise SupplementError(f"the tag {name!r} is not defined above")
    upos, feats = tags[name]
    return f"{number}\t{form}\t{lemma}\t{upos}\t_\t{feats}\t_\t_\t_\tFeats=Complete"


def expand(path: Path) -> Iterator[str]:
    """Yield each sentence of the file as CoNLL-U, with its line number in `sent_id`."""
    tags: Tags = {}
    for number, raw in enumerate(path.read_bytes().splitlines(), 1):
        try:
            line = raw.decode("utf-8-sig")
            if line.startswith("@"):
                define(line, tags)
            elif line.strip() and not line.startswith("#"):
                rows = [row(index, token, tags) for index, token in enumerate(line.split(" "), 1)]
                if all(text.endswith("\t_") for text in rows):
                    raise SupplementError("the sentence has no annotated token")
                yield "\n".join([f"# sent_id = {path.stem}-{number}", *rows, "", ""])
        except UnicodeDecodeError:
            raise SupplementError(f"{path}:{number}: not UTF-8") from None
        except SupplementError as error:
            raise SupplementError(f"{path}:{number}: {error}") from None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="CONLLU")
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
