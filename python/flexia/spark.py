"""Columns of lemmas and tags for Spark DataFrames. It needs the `spark` extra."""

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

_FILTERS = ("pos", "content_words", "punctuation", "stop_words", "negation", "lowercase")
_WORD = StructType(
    [StructField(name, StringType()) for name in ("form", "lemma", "upos", "xpos", "feats", "origin")]
    + [StructField("confidence", FloatType())]
    + [StructField(name, IntegerType()) for name in ("start", "end", "sentence")]
)


def _find_file(path: str) -> str:
    """Returns the path if it exists on this worker, or else the file of that name sent with --files or addFile."""
    if os.path.exists(path):
        return path
    sent = SparkFiles.get(os.path.basename(path))
    if not os.path.exists(sent):
        raise FileNotFoundError(f"{path}: this worker has no such file; send it with --files or SparkContext.addFile")
    return sent


@lru_cache(maxsize=8)
def _tagger(digests: tuple[bytes, ...], **settings: Any) -> Tagger:
    """Caches taggers in a worker process, which Spark reuses between tasks. `digests` is only part of the cache key."""
    return Tagger(**settings)


class _Task:
    """Finds the tagger for one Spark task.

    Spark unpickles a new instance for each task. The files are therefore hashed once per task, and all the batches of a
    task use the same tagger.
    """

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings

    @cached_property
    def tagger(self) -> Tagger:
        names = OVERRIDES if self._settings["model"] in LANGUAGES else ("model", *OVERRIDES)
        paths = {name: _find_file(self._settings[name]) for name in names if self._settings.get(name) is not None}
        # A model stores the checksum of a linked dictionary, so the model's digest covers the dictionary too.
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
    """Makes a column of lemma arrays from a column of texts or of word arrays.

    A null input gives a null output. `options` are the keyword arguments of `flexia.Tagger` and of its method
    `lemmatize`. Give `stop_words` as a collection of words, since a worker may not have the file.
    """
    filters = {name: options.pop(name) for name in _FILTERS if name in options}
    # One thread is enough, because Spark already runs one task per core.
    return _column(
        column,
        StringType(),
        lambda tagger, texts: tagger.lemmatize_batch(texts, threads=1, **filters),
        {"model": model, **options},
    )


def tag(column: Column | str, model: AnyPath, **options: Any) -> Column:
    """Like `lemmatize`, but each array element is a struct with the fields of `flexia.Word`."""

    def work(tagger: Tagger, texts: list[Any]) -> list[list[Any]]:
        return [[vars(word) for word in words] for words in tagger.tag_batch(texts, threads=1)]

    return _column(column, _WORD, work, {"model": model, **options})
