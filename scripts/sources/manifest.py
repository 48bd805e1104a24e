"""Reads ud-data/manifest.toml. The comment at the top of that file explains the keys."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from . import DownloadError
from .readers import READERS

PLAIN_NAME = re.compile(r"\w[\w.-]*")
TEXT_KEYS = {"options", "remove", "min_words", "drop_noise", "sample"}
FILE_KEYS = {"name", "sha256", "measured", "members", "gzip", "reader", "without", *TEXT_KEYS}
SOURCE_KEYS = {"address", "release", "license", "credit", "folder", "default", "group", "files"}


@dataclass(frozen=True)
class File:
    path: Path
    urls: list[str]
    sha256: str | None
    measured: str | None
    members: list[str]
    # None for CoNLL-U.
    reader: str | None
    options: dict[str, Any]
    remove: re.Pattern[str] | None
    min_words: int
    drop_noise: bool
    sample: int | None
    without: list[Path]


@dataclass(frozen=True)
class Source:
    release: str
    license: str
    default: bool
    group: str | None
    files: list[File]


def plain(path: str) -> Path:
    """Converts a string to a path, checking that it cannot lead outside the data folder."""
    if not all(PLAIN_NAME.fullmatch(part) for part in path.split("/")):
        raise ValueError(f"{path!r} is not a plain file name")
    return Path(path)


def listed(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else list(value)


def read_file(path: Path, address: str, entry: dict[str, Any]) -> File:
    if unknown := entry.keys() - FILE_KEYS:
        raise ValueError(f"{path.name} has the unknown key {min(unknown)!r}")
    reader, members, without = entry.get("reader"), listed(entry.get("members", [])), listed(entry.get("without", []))
    if reader is not None and reader not in READERS:
        raise ValueError(f"{path.name} has the unknown reader {reader!r}; there are {', '.join(READERS)}")
    if "sha256" in entry and (reader or members or without):
        raise ValueError(f"{path.name} is converted after downloading, so `sha256` cannot be used for it")
    if reader is None and (unused := entry.keys() & TEXT_KEYS):
        raise ValueError(f"{path.name} has no `reader`, so `{min(unused)}` cannot be used for it")
    for key in ("min_words", "sample"):
        if key in entry and (type(entry[key]) is not int or entry[key] < 1):
            raise ValueError(f"`{key}` of {path.name} must be a positive number of words")
    try:
        remove = re.compile(entry["remove"]) if "remove" in entry else None
    except re.error as error:
        raise ValueError(f"`remove` of {path.name} is not a regular expression: {error}") from error
    suffix = ".txt.gz" if reader else ".conllu.gz" if entry.get("gzip") else ".conllu"
    return File(
        path=path.with_name(path.name + suffix),
        urls=[f"{address}/{quote(name, safe='/%')}" for name in listed(entry["name"])],
        sha256=entry.get("sha256"),
        measured=entry.get("measured"),
        members=members,
        reader=reader,
        options=entry.get("options", {}),
        remove=remove,
        min_words=entry.get("min_words", 1),
        drop_noise=entry.get("drop_noise", False),
        sample=entry.get("sample"),
        without=[plain(f"{name}.conllu") for name in without],
    )


def read_source(name: str, entry: dict[str, Any]) -> Source:
    if unknown := entry.keys() - SOURCE_KEYS:
        raise ValueError(f"unknown key {min(unknown)!r}")
    folder = plain(entry.get("folder", name))
    files = [read_file(folder / plain(part), entry["address"], file) for part, file in entry["files"].items()]
    group = entry.get("group")
    return Source(entry["release"], entry["license"], entry.get("default", group is None), group, files)


def read_manifest(path: Path) -> dict[str, Source]:
    try:
        entries = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise DownloadError(f"{path}: {error}") from error
    sources = {}
    for name, entry in entries.items():
        try:
            sources[name] = read_source(name, entry)
        except KeyError as error:
            raise DownloadError(f"{path}: [{name}] lacks {error}") from error
        except (AttributeError, TypeError, ValueError) as error:
            raise DownloadError(f"{path}: [{name}]: {error}") from error
    files = [file for source in sources.values() for file in source.files]
    whole = {file.path for file in files if not file.without}
    if unknown := {held_out for file in files for held_out in file.without} - whole:
        raise DownloadError(f"{path}: `without` names {min(unknown)}, which is not listed or has a `without` itself")
    return sources
