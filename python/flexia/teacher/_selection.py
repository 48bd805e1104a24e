"""Selects the sentences that one run of `label` will label."""

import argparse
import enum
import gzip
import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from ._analyzer import Analyzer
from ._conllu import EMPTY, FEATS, ID, LEMMA, UPOS, XPOS, Sentence, read
from ._sampling import sample


class Role(enum.IntEnum):
    """How a sentence's existing annotation is used: not at all, as for --partial, or as for --other."""

    NOTHING = 0
    PARTIAL = 1
    OTHER = 2


@dataclass
class Item:
    role: Role
    sentence: Sentence


def _text(args: argparse.Namespace, analyzer: Analyzer) -> Iterator[Sentence]:
    flags = [f"--input-format={args.input_format}"]
    flags += ["--sentence-per-line"] if args.sentence_per_line else []
    flags += [f"--encoding={args.encoding}"] if args.encoding else []
    if args.limit:
        for path in args.files:
            yield from sample(analyzer.read([path], [*flags, "--confidence"]), args.limit)
    elif args.files:
        yield from analyzer.read(args.files, [*flags, "--engine=hmm"])


def _inputs(args: argparse.Namespace, analyzer: Analyzer) -> Iterator[Item]:
    """Yields the annotated corpora first, so that --skip-duplicates keeps the annotated copy of a sentence."""
    for role, paths in ((Role.PARTIAL, args.partial), (Role.OTHER, args.other)):
        for path in paths:
            yield from (Item(role, sentence) for sentence in read(path, args.encoding))
    for sentence in _text(args, analyzer):
        for word in sentence.words:
            word[LEMMA] = word[UPOS] = word[XPOS] = word[FEATS] = EMPTY
        yield Item(Role.NOTHING, sentence)


def _distinct(items: Iterator[Item]) -> Iterator[Item]:
    seen: set[bytes] = set()
    for item in items:
        key = hashlib.blake2b("\t".join(item.sentence.forms).encode(), digest_size=16).digest()
        if key not in seen:
            seen.add(key)
            yield item


class Selection:
    """The sentences to label, stored in a temporary file.

    All input is read before labelling starts. An error in it is then reported at once rather than after hours of work,
    and the total number of words is known for the progress line.
    """

    def __init__(self, args: argparse.Namespace, analyzer: Analyzer, scratch: IO[bytes]) -> None:
        items = _inputs(args, analyzer)
        shard, shards = args.shard
        digest = hashlib.sha256()
        self._scratch, self.sentences, self.words = scratch, 0, 0
        with gzip.GzipFile(fileobj=scratch, mode="wb", compresslevel=1) as compressed:
            for number, item in enumerate(_distinct(items) if args.skip_duplicates else items):
                if number % shards == shard - 1:
                    line = json.dumps([item.role, item.sentence.rows], ensure_ascii=False).encode() + b"\n"
                    compressed.write(line)
                    digest.update(line)
                    self.sentences += 1
                    self.words += len(item.sentence.words)
        self.digest = digest.hexdigest()

    def chunks(self, size: int) -> Iterator[list[Item]]:
        """Yields the sentences in chunks. A chunk ends as soon as it has `size` words; the last may have fewer."""
        self._scratch.seek(0)
        chunk: list[Item] = []
        words = 0
        with gzip.GzipFile(fileobj=self._scratch, mode="rb") as compressed:
            for role, rows in map(json.loads, compressed):
                chunk.append(Item(Role(role), Sentence(rows, [row for row in rows if row[ID].isdecimal()])))
                words += len(chunk[-1].sentence.words)
                if words >= size:
                    yield chunk
                    chunk, words = [], 0
        if chunk:
            yield chunk
