"""Runs one benchmark job in its own process, so that it shares no memory or caches with other jobs.

Usage: python -m bench.worker JOB ARGUMENT...
"""

import sys
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from bench import corpus
from bench.peers import LOADERS


def batches(path: str) -> Iterator[list[list[str]]]:
    """Reads lines of tab-separated forms in small batches, so that peak memory does not include the whole corpus."""
    with open(path, encoding="utf-8", newline="\n") as lines:
        while batch := [line.rstrip("\n").split("\t") for line in islice(lines, 256)]:
            yield batch


def timed(call: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.perf_counter()
    call(*arguments, **options)
    return time.perf_counter() - start


def lines(path: str) -> list[str]:
    return [line for line in Path(path).read_text(encoding="utf-8").split("\n") if line]


def speed(path: str, name: str, *model: str) -> None:
    """Prints the seconds spent tagging, and the size of the model in bytes."""
    peer = LOADERS[name](*model)
    print(sum(timed(peer.tag, batch) for batch in batches(path)), sum(file.stat().st_size for file in peer.files))


def predict(path: str, name: str, *model: str) -> None:
    peer = LOADERS[name](*model)
    for batch in batches(path):
        sys.stdout.buffer.write(corpus.conllu(map(peer.sentence, batch, peer.tag(batch))).encode())


def lookup(path: str) -> None:
    from rumorph import Analyzer

    print(timed(Analyzer().lemmatize, lines(path)))


def python_batch(path: str) -> None:
    import flexia

    print(timed(flexia.Tagger("ru").lemmatize_batch, lines(path), threads=1))


def train_udpipe(train: str, cache: str) -> None:
    from bench.udpipe import trained

    print(trained(Path(train), Path(cache)))


def plot(points: str, output: str) -> None:
    from bench.plot import draw

    draw(Path(points), Path(output))


JOBS: list[Callable[..., None]] = [speed, predict, lookup, python_batch, train_udpipe, plot]

if __name__ == "__main__":
    {job.__name__: job for job in JOBS}[sys.argv[1]](*sys.argv[2:])
