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
from typing import NamedTuple

from output import is_same_file, replacing

UPOS = re.compile("ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X")
FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*")

# Punctuation that has no space before it (CLOSING) or after it (OPENING).
CLOSING = re.compile(r"[.,:;!?…)»%]+")
OPENING = re.compile("[(«„]")
COMPLETE = "Feats=Complete"
NO_SPACE = "~"
CHOICES = re.compile(r"\{([^{}]*)\}")
LABELS = {
    "nom": "Case=Nom", "gen": "Case=Gen", "dat": "Case=Dat", "acc": "Case=Acc", "ins": "Case=Ins", "loc": "Case=Loc",
    "sg": "Number=Sing", "pl": "Number=Plur", "count": "Number=Count",
    "m": "Gender=Masc", "f": "Gender=Fem", "n": "Gender=Neut", "anim": "Animacy=Anim", "inan": "Animacy=Inan",
    "def": "Definite=Def", "indef": "Definite=Ind", "short": "Variant=Short", "cmp": "Degree=Cmp",
    "imp": "Mood=Imp", "ind": "Mood=Ind", "pres": "Tense=Pres", "past": "Tense=Past",
    "p1": "Person=1", "p2": "Person=2", "p3": "Person=3",
    "inf": "VerbForm=Inf", "part": "VerbForm=Part", "conv": "VerbForm=Conv",
    "abbr": "Abbr=Yes", "typo": "Typo=Yes", "indecl": "InflClass=Ind",
    "geo": "NameType=Geo", "com": "NameType=Com", "pro": "NameType=Pro",
}  # fmt: skip

Tags = dict[str, tuple[str, str]]


class Word(NamedTuple):
    """A token and what is known of it. If `complete` is false, a tagger may add features."""

    form: str
    lemma: str = "_"
    upos: str = "_"
    feats: str = "_"
    complete: bool = False


class Target(NamedTuple):
    """The lemma and labels of the words that are marked with `*`."""

    lemma: str
    labels: str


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


def partial_tag(name: str) -> tuple[str, str]:
    """The UPOS and features of labels joined by dots, such as `ADJ.gen.pl`. The UPOS is NOUN unless one is given."""
    upos, features = "NOUN", {}
    for label in name.split("."):
        if UPOS.fullmatch(label):
            upos = label
        elif label in LABELS:
            features[LABELS[label].partition("=")[0].lower()] = LABELS[label]
        else:
            raise SupplementError(f"the tag {name!r} is not defined above, and {label!r} is not a label")
    return upos, "|".join(features[key] for key in sorted(features)) or "_"


def parse_token(token: str, tags: Tags, target: Target | None = None) -> Word:
    """Read `form`, `form/lemma/TAG` or `form*LABELS`."""
    if token.split() != [token]:
        raise SupplementError("tokens must be separated by single spaces")
    form, star, labels = token.partition("*")
    if form and star:
        if target is None:
            raise SupplementError(f"{token!r} needs a line `= LEMMA LABELS` above it")
        return Word(form, target.lemma, *partial_tag(f"{target.labels}.{labels}" if labels else target.labels))
    if token == "/" or "/" not in token:
        return Word(token)
    fields = token.split("/")
    if len(fields) != 3 or not fields[0] or not fields[2]:
        raise SupplementError(f"{token!r} is not form/lemma/NAME")
    form, lemma, name = fields
    lemma = lemma or form.lower().replace("ё", "е")
    return Word(form, lemma, *tags[name], complete=True) if name in tags else Word(form, lemma, *partial_tag(name))


def parse_target(line: str) -> Target:
    """Read a line `= LEMMA LABELS`."""
    fields = line.split()
    if len(fields) != 3 or fields[0] != "=":
        raise SupplementError("a target must be `= LEMMA LABELS`")
    partial_tag(fields[2])
    return Target(fields[1], fields[2])


def variants(line: str) -> list[str]:
    """The sentences of a line. The nth takes the nth choice of each `{a|b}`, and shorter lists start again."""
    parts = [part.split("|") if index % 2 else [part] for index, part in enumerate(CHOICES.split(line))]
    lines = ["".join(part[index % len(part)] for part in parts) for index in range(max(map(len, parts)))]
    if any("{" in text or "}" in text for text in lines):
        raise SupplementError("braces must be paired, and not nested")
    return lines


def to_conllu(sent_id: str, words: list[Word]) -> str:
    """One sentence as CoNLL-U."""
    rows = [f"# sent_id = {sent_id}"]
    pairs = [(word, following.form) for word, following in pairwise([*words, Word("")]) if word.form != NO_SPACE]
    for number, (word, following) in enumerate(pairs, 1):
        misc = [COMPLETE] if word.complete else []
        if following == NO_SPACE or CLOSING.fullmatch(following) or OPENING.fullmatch(word.form):
            misc.append("SpaceAfter=No")
        columns = [str(number), word.form, word.lemma, word.upos, "_", word.feats, *"_" * 3, "|".join(misc) or "_"]
        rows.append("\t".join(columns))
    return "\n".join([*rows, "", ""])


def read_sentences(path: Path) -> Iterator[tuple[str, list[Word]]]:
    """Yield the words of each sentence, after its line number. Later sentences of a line get `.2`, `.3` and so on."""
    tags: Tags = {}
    target = None
    for number, raw in enumerate(path.read_bytes().splitlines(), 1):
        try:
            line = raw.decode("utf-8-sig")
            if line.startswith("@"):
                define(line, tags)
            elif line.startswith("="):
                target = parse_target(line)
            elif line.strip() and not line.startswith("#"):
                for index, text in enumerate(variants(line), 1):
                    words = [parse_token(token, tags, target) for token in text.split(" ")]
                    if all(word.upos == "_" for word in words):
                        raise SupplementError("the sentence has no annotated token")
                    yield f"{number}.{index}" if index > 1 else str(number), words
        except UnicodeDecodeError:
            raise SupplementError(f"{path}:{number}: not UTF-8") from None
        except SupplementError as error:
            raise SupplementError(f"{path}:{number}: {error}") from None


def expand(path: Path) -> Iterator[str]:
    """Yield each sentence of the file as CoNLL-U, with its line number in `sent_id`."""
    for place, words in read_sentences(path):
        yield to_conllu(f"{path.stem}-{place}", words)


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
