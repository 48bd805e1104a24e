"""Reading members of archives. Nothing is unpacked to disk."""

import shutil
import subprocess
import tarfile
import zlib
from fnmatch import fnmatchcase
from pathlib import Path

from . import DownloadError

# Python cannot read RAR. Each of these prints the members that match a pattern.
RAR_TOOLS = {"bsdtar": ["-xOf"], "unrar": ["p", "-inul"]}


def rar_command() -> list[str] | None:
    return next(([tool, *flags] for tool, flags in RAR_TOOLS.items() if shutil.which(tool)), None)


def from_rar(path: Path, pattern: str, url: str) -> bytes:
    if not (command := rar_command()):
        raise DownloadError(f"{url}: a RAR archive needs bsdtar (from libarchive) or unrar")
    result = subprocess.run([*command, str(path), pattern], capture_output=True, check=False)
    if result.returncode != 0 or not result.stdout:
        cause = result.stderr.decode(errors="replace").strip()
        raise DownloadError(f"{url}: {command[0]} cannot unpack {pattern}: {cause}")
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
        raise DownloadError(f"{url}: not a whole tar archive") from error


def members(path: Path, patterns: list[str], url: str) -> list[tuple[str, bytes]]:
    """The names and contents of the members that match, by pattern and then by name. Each pattern must match.

    Links are passed over.
    """
    found = []
    for pattern in patterns:
        own = [(url, from_rar(path, pattern, url))] if url.endswith(".rar") else from_tar(path, pattern, url)
        if not own:
            raise DownloadError(f"{url}: no member matches {pattern}")
        found += own
    return found
