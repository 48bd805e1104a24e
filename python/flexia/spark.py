"""Columns of lemmas and tags for Spark DataFrames. It needs the extra `spark`."""

import hashlib
import os
from collections.abc import Callable
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from pyspark import SparkFiles
from pyspark.sql import Column
from pyspark.sql.pandas.functions import pandas_udf
from pyspark.sql.types import ArrayType, DataType, FloatType, IntegerType, StringType, StructField, StructType

from ._files import OVERRIDES
from ._tagger import LANGUAGES, AnyPath, Tagger

__all__ = ["lemmatize", "tag"]

_WORD = StructType(
    [StructField(name, StringType()) for name in ("form", "lemma", "upos", "xpos", "feats", "origin")]
    + [StructField("confidence", FloatType())]
    + [StructField(name, IntegerType()) for name in ("start", "end", "sentence")]
)


def _located(path: str) -> str:
    """A file that the worker lacks is looked for among those sent with --files or addFile."""
    if os.path.exists(path):
        return path
    sent = SparkFiles.get(os.path.basename(path))
    if not os.path.exists(sent):
        raise FileNotFoundError(f"{path}: this worker has no such file; send it with --files or SparkContext.addFile")
    return sent


@lru_cache(maxsize=8)
def _tagger(digests: tuple[bytes, ...], **settings: Any) -> Tagger:
    """The taggers of a worker process, which Spark reuses from task to task. `digests` only serves as a key."""
    return Tagger(**settings)


class _Task:
    """Spark unpickles one of these for each task. So a task looks at the files once, and its batches agree."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings

    @cached_property
    def tagger(self) -> Tagger:
        names = OVERRIDES if self._settings["model"] in LANGUAGES else ("model", *OVERRIDES)
        paths = {name: _located(self._settings[name]) for name in names if self._settings.get(name) is not None}
        # A model holds the checksum of a linked dictionary, so its digest covers that too.
        digests = tuple(hashlib.sha256(Path(path).read_bytes()).digest() for path in paths.values())
        return _tagger(digests, **(self._settings | paths))


def _column(
    column: Column | str, item: DataType, work: Callable[[Tagger, list[Any]], list[list[Any]]], settings: dict[str, Any]
) -> Column:
    settings = {name: os.fspath(value) if isinstance(value, os.PathLike) else value for name, value in settings.items()}
    task = _Task(settings)

    def batch(texts: pd.Series) -> pd.Series:
        present = texts.notna().tolist()
        inputs = [text if isinstance(text, str) else [word or "" for word in text] for text in texts.dropna()]
        results = iter(work(task.tagger, inputs))
        return pd.Series([next(results) if is_present else None for is_present in present], dtype=object)

    udf: Callable[..., Column] = pandas_udf(batch, ArrayType(item))  # type: ignore[call-overload]
    return udf(column)


def lemmatize(column: Column | str, model: AnyPath, **options: Any) -> Column:
    """An array of lemmas for each text or array of words; null stays null. `options` are those of `flexia.Tagger`."""
    # Spark runs a task on each core already.
    return _column(
        column,
        StringType(),
        lambda tagger, texts: tagger.lemmatize_batch(texts, threads=1),
        {"model": model, **options},
    )


def tag(column: Column | str, model: AnyPath, **options: Any) -> Column:
    """As `lemmatize`, but each word is a struct with the fields of `flexia.Word`."""

    def work(tagger: Tagger, texts: list[Any]) -> list[list[Any]]:
        return [[vars(word) for word in words] for words in tagger.tag_batch(texts, threads=1)]

    return _column(column, _WORD, work, {"model": model, **options})
