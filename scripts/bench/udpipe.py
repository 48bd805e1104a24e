"""Trains and caches a UDPipe model for the benchmark, since UDPipe's PyPI package includes none."""

import hashlib
import sys
from pathlib import Path

from output import replacing


def trained(train: Path, cache: Path) -> Path:
    """The model for this train file, with UDPipe's default tagger options and no tokenizer or parser."""
    data = train.read_bytes()
    path = cache / f"udpipe-{hashlib.sha256(data).hexdigest()[:12]}.udpipe"
    if path.exists():
        return path

    from ufal import udpipe

    print(f"Training UDPipe on {train}. This is slow, and is done once.", file=sys.stderr)
    reader, error, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.ProcessingError(), udpipe.Sentences()
    reader.setText(data.decode())
    while reader.nextSentence(sentence := udpipe.Sentence(), error):
        sentences.append(sentence)
    if error.occurred():
        raise ValueError(f"{train}: {error.message}")
    model = udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), "none", "", "none", error)
    if error.occurred():
        raise ValueError(f"{train}: {error.message}")
    with replacing(path) as file:
        file.write(model)
    return path
