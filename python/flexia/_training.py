"""Training and scoring."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._tagger import AnyPath, Tagger


def _paths(paths: AnyPath | Iterable[AnyPath]) -> list[AnyPath]:
    return [paths] if isinstance(paths, (str, os.PathLike)) else list(paths)


def train(
    corpora: AnyPath | Iterable[AnyPath],
    output: AnyPath,
    *,
    from_model: AnyPath | None = None,
    dict: AnyPath | None = None,
    dev: AnyPath | None = None,
    partial: AnyPath | Iterable[AnyPath] = (),
    other: AnyPath | Iterable[AnyPath] = (),
    silver: AnyPath | Iterable[AnyPath] = (),
    text: AnyPath | Iterable[AnyPath] = (),
    max_size: float | None = None,
    lexical: Literal["learned", "counts"] | None = None,
    alpha: float | None = None,
    epochs: int | None = None,
    force: bool = False,
) -> Tagger:
    """Trains a model, writes it to `output` and returns a tagger for it.

    The keyword arguments correspond to the flags of `flexia train`. `from_model` is `--from`: a model file, "ru" or
    "bg" to continue from. By default `lexical` is "learned" and `alpha` is 0.5, or both are as in that model.

    Unless `force` is set, FileExistsError is raised before training starts if `output` is one of the inputs, or an
    existing file that is not a model. Input that is probably a mistake gives a UserWarning. If training is interrupted
    with Ctrl-C, nothing is written.
    """
    if lexical not in ("learned", "counts", None):
        raise ValueError(f"expected the lexical model learned or counts, found {lexical!r}")
    if max_size is not None and not 0 < max_size < math.inf:
        raise ValueError(f"expected max_size as a positive number of megabytes, found {max_size!r}")
    lists = {"corpora": corpora, "partial": partial, "other": other, "silver": silver, "text": text}
    singles = {"output": output, "from_model": from_model, "dict": dict, "dev": dev}
    files = singles | {name: _paths(paths) for name, paths in lists.items()}
    settings = {
        "max_size": None if max_size is None else int(max_size * 1e6),
        "uses_counts": None if lexical is None else lexical == "counts",
        "alpha": alpha,
        "epochs": epochs,
        "force": force,
    }
    _native.train({**files, **settings})
    return Tagger(Path(output))


def evaluate(gold: AnyPath, predicted: AnyPath, *, metric: Literal["ud", "morphorueval"] = "ud") -> dict[str, Any]:
    """Scores a file of predictions against a gold file, and returns what `flexia eval --json` prints."""
    scores: dict[str, Any] = json.loads(_native.evaluate(os.fspath(gold), os.fspath(predicted), metric))
    return scores
