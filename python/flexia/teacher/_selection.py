"""The sentences that one run of `label` is to label."""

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
    """What a sentence's own annotation counts for."""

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
    """Annotated corpora come first, so that of two duplicates the annotated one stays."""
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
    """Reads all input into a scratch file first: a fault shows before hours of work, and the total is known."""

    def __init__(self, args: argparse.Namespace, analyzer: Analyzer, scratch: IO[bytes]) -> None:
        items = _inputs(args, analyzer)
        shard, shards = args.shard
        digest = hashlib.sha256()
        self._scratch, self.sentences, self.words = scratch, 0, 0
        with gzip.GzipFile(fileobj=scratch, mode="wb", compresslevel=1) as packed:
            for number, item in enumerate(_distinct(items) if args.skip_duplicates else items):
                if number % shards == shard - 1:
                    line = json.dumps([item.role, item.sentence.rows], ensure_ascii=False).encode() + b"\n"
                    packed.write(line)
                    digest.update(line)
                    self.sentences += 1
                    self.words += len(item.sentence.words)
        self.digest = digest.hexdigest()

    def chunks(self, size: int) -> Iterator[list[Item]]:
        """Runs of sentences that each have just reached `size` words, and then the rest."""
        self._scratch.seek(0)
        chunk: list[Item] = []
        words = 0
        with gzip.GzipFile(fileobj=self._scratch, mode="rb") as packed:
            for role, rows in map(json.loads, packed):
                chunk.append(Item(Role(role), Sentence(rows, [row for row in rows if row[ID].isdecimal()])))
                words += len(chunk[-1].sentence.words)
                if words >= size:
                    yield chunk
                    chunk, words = [], 0
        if chunk:
            yield chunk
