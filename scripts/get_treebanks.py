#!/usr/bin/env python3
"""Download the treebanks of ud-data/manifest.toml, laid out as FLEXIA_DATA expects."""

import argparse
import hashlib
import http.client
import os
import re
import sys
import tomllib
import urllib.request
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from output import replacing

UD_DATA = Path(__file__).resolve().parent.parent / "ud-data"
PLAIN_NAME = re.compile(r"\w[\w.-]*")


class DownloadError(Exception):
    """The manifest or a download is not as expected."""


@dataclass(frozen=True)
class File:
    path: Path
    url: str
    sha256: str | None
    measured: str | None


@dataclass(frozen=True)
class Treebank:
    release: str
    license: str
    default: bool
    files: list[File]


def plain(name: str) -> str:
    if not PLAIN_NAME.fullmatch(name):
        raise ValueError(f"{name!r} is not a plain file name")
    return name


def read_treebank(name: str, entry: dict[str, Any]) -> Treebank:
    folder = Path(plain(entry.get("folder", name)))
    files = []
    for part, file in entry["files"].items():
        if unknown := file.keys() - {"name", "sha256", "measured"}:
            raise ValueError(f"{part} has the unknown key {min(unknown)!r}")
        url = f"{entry['address']}/{file['name']}"
        files.append(File(folder / f"{plain(part)}.conllu", url, file.get("sha256"), file.get("measured")))
    return Treebank(entry["release"], entry["license"], entry.get("default", True), files)


def read_manifest(path: Path) -> dict[str, Treebank]:
    try:
        entries = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise DownloadError(f"{path}: {error}") from error
    treebanks = {}
    for name, entry in entries.items():
        try:
            treebanks[name] = read_treebank(name, entry)
        except KeyError as error:
            raise DownloadError(f"{path}: [{name}] lacks {error}") from error
        except (AttributeError, TypeError, ValueError) as error:
            raise DownloadError(f"{path}: [{name}]: {error}") from error
    return treebanks


def verify(file: File, data: bytes, source: str) -> str:
    """Say how far the bytes can be trusted, or refuse them."""
    found = hashlib.sha256(data).hexdigest()
    if file.sha256:
        if found != file.sha256.lower():
            raise DownloadError(f"{source}: expected SHA-256 {file.sha256}, found {found}")
        return "verified"
    # With no checksum, at least an error page or a cut file is refused.
    if not re.search(rb"^1\t", data, re.MULTILINE) or not data.endswith(b"\n\n"):
        raise DownloadError(f"{source}: not a whole CoNLL-U file")
    if found == file.measured:
        return "the same as the copy that Flexia was measured on"
    return f"unverified, SHA-256 {found}" + ("; not the copy that Flexia was measured on" if file.measured else "")


def fetch(file: File, folder: Path) -> str:
    """Download a file unless it is there. A file that is there is never replaced."""
    target = folder / file.path
    if target.exists():
        try:
            return f"already there, {verify(file, target.read_bytes(), str(target))}"
        except DownloadError as error:
            raise DownloadError(f"{error}; delete it to download it again") from error
    try:
        with urllib.request.urlopen(file.url, timeout=60) as response:
            data: bytes = response.read()
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise DownloadError(f"{file.url}: {error}") from error
    verdict = verify(file, data, file.url)
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as output:
        output.write(data)
    return verdict


def download(manifest: Path, names: list[str], folder: Path) -> None:
    treebanks = read_manifest(manifest)
    if unknown := [name for name in names if name not in treebanks]:
        raise DownloadError(f"{manifest} has no {unknown[0]}; it has {', '.join(treebanks)}")
    for name in names or [name for name, treebank in treebanks.items() if treebank.default]:
        treebank = treebanks[name]
        print(f"{name}, release {treebank.release}, {treebank.license}", file=sys.stderr)
        for file in treebank.files:
            print(f"  {folder / file.path}: {fetch(file, folder)}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TREEBANK", help="default: all but the largest")
    folder = Path(os.environ.get("FLEXIA_DATA") or UD_DATA / "treebanks")
    parser.add_argument("-o", "--output", type=Path, default=folder, metavar="DIR", help=f"default: {folder}")
    parser.add_argument("--manifest", type=Path, default=UD_DATA / "manifest.toml", metavar="TOML")
    args = parser.parse_args()
    try:
        download(args.manifest, args.names, args.output)
    except (DownloadError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
