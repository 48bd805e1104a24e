"""Reads members of tar and RAR archives into memory, without extracting them to disk."""

import shutil
import subprocess
import tarfile
import zlib
from fnmatch import fnmatchcase
from pathlib import Path

from . import DownloadError

# Python cannot read RAR. With these flags, each tool prints the members that match a pattern.
RAR_TOOLS = {"bsdtar": ["-xOf"], "unrar": ["p", "-inul"]}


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


def from_tar(path: Path, pattern: str, url: str) -> list[tuple[str, bytes]]:
    try:
        with tarfile.open(path) as archive:
            return sorted(
                (f"{url}: {member.name}", file.read())
                for member in archive
                if member.isfile() and fnmatchcase(member.name, pattern) and (file := archive.extractfile(member))
            )
    except (EOFError, OSError, tarfile.TarError, zlib.error) as error:
        raise DownloadError(f"{url}: not a complete tar archive") from error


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
