"""Training and scoring."""

from __future__ import annotations

import json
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
    dict: AnyPath | None = None,
    dev: AnyPath | None = None,
    partial: AnyPath | Iterable[AnyPath] = (),
    other: AnyPath | Iterable[AnyPath] = (),
    lexical: Literal["learned", "counts"] = "learned",
    alpha: float = 0.5,
    epochs: int | None = None,
    force: bool = False,
) -> Tagger:
    """Trains a model, writes it to `output` and returns its tagger. The arguments are the flags of `flexia train`.

    Unless `force` is set, an `output` that is an input, or an existing file that is no model, raises FileExistsError
    before the work starts. Input that is probably a mistake gives a UserWarning. After Ctrl-C nothing is written.
    """
    if lexical not in ("learned", "counts"):
        raise ValueError(f"expected the lexical model learned or counts, found {lexical!r}")
    files = {"corpora": _paths(corpora), "partial": _paths(partial), "other": _paths(other), "dict": dict, "dev": dev}
    settings = {"alpha": alpha if lexical == "counts" else None, "epochs": epochs, "force": force}
    _native.train({**files, **settings, "output": output})
    return Tagger(Path(output))


def evaluate(gold: AnyPath, predicted: AnyPath, *, metric: Literal["ud", "morphorueval"] = "ud") -> dict[str, Any]:
    """Scores a file of predictions against a gold file, and returns what `flexia eval --json` prints."""
    scores: dict[str, Any] = json.loads(_native.evaluate(os.fspath(gold), os.fspath(predicted), metric))
    return scores
