#!/usr/bin/env python3
"""Download the treebanks and plain text listed in ud-data/manifest.toml, in the layout that FLEXIA_DATA expects."""

import argparse
import gzip
import hashlib
import http.client
import os
import shutil
import sys
import tempfile
import urllib.request
import zlib
from collections.abc import Iterator
from pathlib import Path

from output import replacing
from sources import DownloadError, archives, prepare
from sources.held_out import HeldOut
from sources.manifest import File, Source, read_manifest

UD_DATA = Path(__file__).resolve().parent.parent / "ud-data"


def verify(file: File, data: bytes, source: str) -> str:
    """Check the data against the manifest's checksums. Return a verdict to print, or raise DownloadError."""
    found = hashlib.sha256(data).hexdigest()
    if file.sha256:
        if found != file.sha256.lower():
            raise DownloadError(f"{source}: expected SHA-256 {file.sha256}, found {found}")
        return "verified"
    if not file.reader:
        prepare.check_complete(data, source)
    if found == file.measured:
        return "the same as the copy that Flexia was measured on"
    return f"unverified, SHA-256 {found}" + ("; not the copy that Flexia was measured on" if file.measured else "")


class Downloader:
    """Fetches the files of one source. Downloads are kept in `scratch`, since several files may share an archive."""

    def __init__(self, sources: dict[str, Source], folder: Path, scratch: Path) -> None:
        self._files = {file.path: file for source in sources.values() for file in source.files}
        self._folder, self._scratch = folder, scratch

    def _get(self, url: str) -> Path:
        path = self._scratch / (hashlib.sha256(url.encode()).hexdigest() + Path(url).suffix)
        if not path.exists():
            try:
                with urllib.request.urlopen(url, timeout=60) as response, replacing(path) as output:
                    shutil.copyfileobj(response, output)
                    # A connection that closes early raises no error when the response is read in blocks.
                    if output.tell() != int(response.headers.get("Content-Length", output.tell())):
                        raise ValueError("the download is incomplete")
            except (OSError, ValueError, http.client.HTTPException) as error:
                raise DownloadError(f"{url}: {error}") from error
        return path

    def fetch(self, file: File) -> None:
        """Download a file, or only verify it if it already exists. An existing file is never replaced."""
        target = self._folder / file.path
        is_compressed = target.suffix == ".gz"
        if target.exists():
            try:
                data = gzip.decompress(target.read_bytes()) if is_compressed else target.read_bytes()
                verdict = f"already there, {verify(file, data, str(target))}"
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise DownloadError(f"{target}: {error}; delete it to download it again") from error
            except DownloadError as error:
                raise DownloadError(f"{error}; delete it to download it again") from error
        else:
            data = self._prepared(file)
            verdict = verify(file, data, file.urls[0])
            target.parent.mkdir(parents=True, exist_ok=True)
            with replacing(target) as output:
                output.write(gzip.compress(data, mtime=0) if is_compressed else data)
        print(f"  {target}: {verdict}", file=sys.stderr)

    def _parts(self, file: File) -> Iterator[tuple[str, bytes]]:
        for url in file.urls:
            path = self._get(url)
            yield from archives.members(path, file.members, url) if file.members else [(url, path.read_bytes())]

    def _prepared(self, file: File) -> bytes:
        if not (file.reader or file.members or file.without):
            return b"".join(data for _, data in self._parts(file))
        for path in file.without:
            if not (self._folder / path).exists():
                self.fetch(self._files[path])
        held_out = HeldOut(prepare.decode((self._folder / path).read_bytes()) for path in file.without)
        return (prepare.plain_text if file.reader else prepare.corpus)(file, self._parts(file), held_out)


def choose(sources: dict[str, Source], names: list[str], manifest: Path) -> list[str]:
    """Expand names of sources and groups to a list of sources. With no names, return the default sources."""
    if not names:
        return [name for name, source in sources.items() if source.default]
    known = [*sources, *dict.fromkeys(source.group for source in sources.values() if source.group)]
    if unknown := [name for name in names if name not in known]:
        raise DownloadError(f"{manifest} has no {unknown[0]}; it has {', '.join(known)}")
    return [name for wanted in names for name, source in sources.items() if wanted in (name, source.group)]


def lacks_tool(file: File, folder: Path) -> bool:
    is_rar = any(url.endswith(".rar") for url in file.urls)
    return is_rar and not (folder / file.path).exists() and not archives.rar_command()


def download(manifest: Path, names: list[str], folder: Path) -> None:
    """Download the named sources. A failure does not stop the other downloads, and is reported at the end."""
    sources, errors = read_manifest(manifest), []
    for name in choose(sources, names, manifest):
        source = sources[name]
        print(f"{name}, release {source.release}, {source.license}", file=sys.stderr)
        with tempfile.TemporaryDirectory() as scratch:
            downloader = Downloader(sources, folder, Path(scratch))
            for file in source.files:
                if not names and lacks_tool(file, folder):
                    print(f"  {folder / file.path}: skipped, since it needs bsdtar or unrar", file=sys.stderr)
                    continue
                try:
                    downloader.fetch(file)
                except DownloadError as error:
                    print(f"  {folder / file.path}: failed", file=sys.stderr)
                    errors.append(str(error))
    if errors:
        raise DownloadError("\n".join(dict.fromkeys(errors)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names",
        nargs="*",
        metavar="SOURCE",
        help="a source in the manifest, or `text` for all plain text (default: all treebanks except ru-taiga-train)",
    )
    folder = Path(os.environ.get("FLEXIA_DATA") or UD_DATA / "treebanks")
    parser.add_argument(
        "-o", "--output", type=Path, default=folder, metavar="DIR", help=f"the data folder (default: {folder})"
    )
    parser.add_argument(
        "--manifest",
        type=Path,
        default=UD_DATA / "manifest.toml",
        metavar="TOML",
        help="the list of sources (default: ud-data/manifest.toml)",
    )
    args = parser.parse_args()
    try:
        download(args.manifest, args.names, args.output)
    except (DownloadError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
