"""Builds Flexia at a given git revision."""

import subprocess
import sys
from pathlib import Path


def checkout(repository: Path, revision: str, cache: Path) -> Path:
    """Returns a folder in the cache that has the revision's files and its release build, creating it if needed."""
    parse = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}"]
    parsed = subprocess.run(parse, cwd=repository, stdout=subprocess.PIPE, text=True)
    if parsed.returncode:
        raise ValueError(f"{revision}: no such revision in {repository}")
    commit = parsed.stdout.strip()
    folder = cache / "revisions" / commit
    if not binary(folder).exists():
        print(f"Building {revision} in {folder}", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=repository)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", "target"], cwd=folder, check=True)
    return folder


def binary(folder: Path) -> Path:
    return folder / "target" / "release" / "flexia"
