#!/usr/bin/env python3
"""Copy the sources without the Bulgarian model and dictionary, which are non-commercial and GPL.

Cargo features can leave that data out of a build, but cannot change the licence that a wheel declares. The copy
declares only what it holds, and builds in the usual ways: `pip wheel FOLDER` or `cargo install --locked --path FOLDER`.
"""

import argparse
import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
LICENSE = "(MIT OR Apache-2.0) AND CC-BY-SA-3.0 AND CC-BY-SA-4.0"

# Everything that a build needs. Whatever is not listed stays out, so that new data is never included by accident.
SOURCES = (
    "Cargo.lock",
    "Cargo.toml",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "benches",
    "crates",
    "dictionaries/positional",
    "dictionaries/ru",
    "examples",
    "models/ru",
    "pyproject.toml",
    "python/Cargo.toml",
    "python/flexia",
    "python/src",
    "src",
)

# For each file, regular expressions and their replacements. Each must match at least once.
BULGARIAN_DEPENDENCY = r"^flexia-\w+-bg = .*\n"
CHANGES = {
    "Cargo.lock": {r'^\[\[package\]\]\nname = "flexia-\w+-bg"\n.*\n\n': "", r'^ "flexia-\w+-bg",\n': ""},
    "Cargo.toml": {BULGARIAN_DEPENDENCY: "", r'"\w+/bg", ': "", r'^(default = .*), "bg"': r"\1"},
    "crates/core/Cargo.toml": {BULGARIAN_DEPENDENCY: "", r"^bg = .*": "bg = []"},
    "python/Cargo.toml": {r'^(default = .*), "bg"': r"\1"},
    "pyproject.toml": {r"^license = .*": f'license = "{LICENSE}"'},
}

README = """\
# Flexia, Russian only

A morphological analyzer for Universal Dependencies. This build has the Russian model and dictionary, and no others.

| Part | Licence | Text or credit |
|---|---|---|
| The code | MIT or Apache-2.0, at your choice | `LICENSE-MIT`, `LICENSE-APACHE` |
| The model | [CC BY-SA 4.0](https://creativecommons.org/licenses/by-sa/4.0/) | `models/ru/card.toml` |
| The dictionary | CC BY-SA 4.0; that of release 0.1, which is built in too, CC BY-SA 3.0 | `dictionaries/ru/LICENSE` |
| The lists of positional tags | CC BY-SA 4.0 | `dictionaries/positional/LICENSE` |
"""


def edit(path: Path, replacements: dict[str, str]) -> None:
    text = path.read_text(encoding="utf-8")
    for pattern, replacement in replacements.items():
        text, count = re.subn(pattern, replacement, text, flags=re.MULTILINE)
        if count == 0:
            raise ValueError(f"{path.name}: no line matches {pattern}")
    path.write_text(text, encoding="utf-8")


def copy_sources(folder: Path) -> None:
    built = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
    for name in SOURCES:
        source, target = ROOT / name, folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            shutil.copytree(source, target, ignore=built, copy_function=shutil.copyfile)
        else:
            shutil.copyfile(source, target)
    for name, replacements in CHANGES.items():
        edit(folder / name, replacements)
    (folder / "README.md").write_text(README, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to put the copy; it must not exist yet")
    folder: Path = parser.parse_args().folder
    if folder.exists():
        sys.exit(f"{folder}: it exists already; name a new folder")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".flexia-", dir=folder.parent) as scratch:
            copy_sources(Path(scratch, "copy"))
            Path(scratch, "copy").rename(folder)
    except (OSError, ValueError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
