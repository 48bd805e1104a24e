"""Reads members of tar archives, RAR archives and Debian packages into memory, without extracting them to disk."""

import io
import lzma
import shutil
import subprocess
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from . import DownloadError

# Python cannot read RAR. With these flags, each tool prints the members that match a pattern.
RAR_TOOLS = {"bsdtar": ["-xOf"], "unrar": ["p", "-inul"]}
AR_MAGIC, AR_HEADER_SIZE = b"!<arch>\n", 60


def rar_command() -> list[str] | None:
    return next(([tool, *flags] for tool, flags in RAR_TOOLS.items() if shutil.which(tool)), None)


def from_rar(path: Path, pattern: str, url: str) -> bytes:
    if not (command := rar_command()):
        raise DownloadError(f"{url}: a RAR archive needs bsdtar (from libarchive) or unrar")
    result = subprocess.run([*command, str(path), pattern], capture_output=True, check=False)
    if result.returncode != 0 or not result.stdout:
        cause = result.stderr.decode(errors="replace").strip()
        raise DownloadError(f"{url}: {command[0]} cannot extract {pattern}: {cause}")
    return result.stdout


def open_tar(path: Path) -> tarfile.TarFile:
    """Opens a tar archive, or the one in a Debian package, which is an `ar` archive with a member `data.tar.*`."""
    with path.open("rb") as file:
        if file.read(len(AR_MAGIC)) != AR_MAGIC:
            return tarfile.open(path)
        while header := file.read(AR_HEADER_SIZE):
            size = int(header[48:58])
            data = file.read(size + size % 2)[:size]
            if len(data) == size and header.startswith(b"data.tar"):
                return tarfile.open(fileobj=io.BytesIO(data))
    raise EOFError


def matching(archive: tarfile.TarFile, pattern: str) -> Iterator[tuple[str, bytes]]:
    """Yields the matching files. A Mozilla language pack, which is a ZIP archive, is treated as a folder."""
    for member in archive:
        is_pack = member.name.endswith(".xpi")
        if member.isfile() and (is_pack or fnmatchcase(member.name, pattern)) and (file := archive.extractfile(member)):
            if is_pack:
                with zipfile.ZipFile(io.BytesIO(file.read())) as pack:
                    names = (name for name in pack.namelist() if fnmatchcase(f"{member.name}/{name}", pattern))
                    yield from ((f"{member.name}/{name}", pack.read(name)) for name in names)
            else:
                yield member.name, file.read()


def from_tar(path: Path, pattern: str, url: str) -> list[tuple[str, bytes]]:
    try:
        with open_tar(path) as archive:
            return sorted((f"{url}: {name}", data) for name, data in matching(archive, pattern))
    except (EOFError, OSError, ValueError, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, zlib.error) as error:
        raise DownloadError(f"{url}: not a complete tar archive or Debian package") from error


def members(path: Path, patterns: list[str], url: str) -> list[tuple[str, bytes]]:
    """Returns the names and contents of the matching members, ordered by pattern and then by name.

    It is an error if a pattern matches nothing. Links are skipped.
    """
    found = []
    for pattern in patterns:
        own = [(url, from_rar(path, pattern, url))] if url.endswith(".rar") else from_tar(path, pattern, url)
        if not own:
            raise DownloadError(f"{url}: no member matches {pattern}")
        found += own
    return found
