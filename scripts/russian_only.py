#!/usr/bin/env python3
"""Copy the sources without the Bulgarian model and dictionary, which are non-commercial and GPL.

A Cargo feature can leave that data out of a build, but cannot change the licence that a crate or a wheel declares.
The copy declares what it holds, and builds in the usual ways: `cargo install --locked --path FOLDER` or
`pip wheel FOLDER`.
"""

import argparse
import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
LICENSE = "(MIT OR Apache-2.0) AND CC-BY-SA-3.0 AND CC-BY-SA-4.0"

# All that a build needs. What is not listed stays out, so new data cannot slip in.
SOURCES = (
    "Cargo.lock",
    "Cargo.toml",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "benches",
    "dictionaries/LICENSE-ru",
    "dictionaries/ru/ru.dict",
    "examples",
    "models/ru/ru.model",
    "models/ru/card.toml",
    "pyproject.toml",
    "python/Cargo.toml",
    "python/flexia",
    "python/src",
    "src",
    "templates",
)

# For each manifest, the keys that change and their new values.
CHANGES = {
    "Cargo.toml": {"license": f'"{LICENSE}"', "default": '["cli", "server", "ru"]'},
    "python/Cargo.toml": {"license": f'"{LICENSE}"', "default": '["ru"]'},
    "pyproject.toml": {
        "license": f'"{LICENSE}"',
        "license-files": '["LICENSE*", "dictionaries/LICENSE-ru", "models/ru/card.toml"]',
    },
}

README = """\
# Flexia, Russian only

A morphological analyzer for Universal Dependencies. This build has the Russian model and dictionary, and no others.

| Part | Licence | Text or credit |
|---|---|---|
| The code | MIT or Apache-2.0, at your choice | `LICENSE-MIT`, `LICENSE-APACHE` |
| The model | [CC BY-SA 4.0](https://creativecommons.org/licenses/by-sa/4.0/) | `models/ru/card.toml` |
| The dictionary | [CC BY-SA 3.0](https://creativecommons.org/licenses/by-sa/3.0/) | `dictionaries/LICENSE-ru` |
"""


def set_values(manifest: Path, values: dict[str, str]) -> None:
    text = manifest.read_text(encoding="utf-8")
    for key, value in values.items():
        text, count = re.subn(f"^{key} = .*$", f"{key} = {value}", text, flags=re.MULTILINE)
        if count != 1:
            raise ValueError(f"{manifest.name}: expected one line that sets {key}, found {count}")
    manifest.write_text(text, encoding="utf-8")


def copy_sources(folder: Path) -> None:
    built = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
    for name in SOURCES:
        source, target = ROOT / name, folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            shutil.copytree(source, target, ignore=built, copy_function=shutil.copyfile)
        else:
            shutil.copyfile(source, target)
    for name, values in CHANGES.items():
        set_values(folder / name, values)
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
