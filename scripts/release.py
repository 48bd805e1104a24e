#!/usr/bin/env python3
"""The steps of a release, which .github/workflows/release.yml runs."""

import argparse
import json
import shutil
import subprocess
import sys
import tomllib
import venv
from collections.abc import Callable, Sequence
from graphlib import TopologicalSorter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
# Each bundled language, with a text and its lemmas.
SAMPLES = {"ru": ("Кошки спят", "кошка спать"), "bg": ("Котките спят", "котка спя")}


def version() -> str:
    manifest = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))
    return str(manifest["workspace"]["package"]["version"])


def check(tag: str) -> None:
    """Checks that a tag names the workspace's version."""
    if tag != f"v{version()}":
        sys.exit(f"the tag is {tag}, but the version in Cargo.toml is {version()}")


def try_command(command: Path) -> None:
    """Checks that a built command starts, and has working models."""
    for language, (text, expected) in SAMPLES.items():
        arguments = [str(command), "lemmatize", "--language", language]
        found = subprocess.run(arguments, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
        if found.strip() != expected:
            sys.exit(f"{command}: expected the lemmas {expected!r}, found {found.strip()!r}")


def archive(target: str, command: Path, folder: Path) -> Path:
    """Packs the command with the README and the licence files that a wheel has, and returns the archive."""
    try_command(command)
    name = f"flexia-{version()}-{target}"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    with TemporaryDirectory() as scratch:
        for pattern in ["README.md", "CHANGELOG.md", *project["license-files"]]:
            for file in ROOT.glob(pattern):
                copy = Path(scratch, name, file.relative_to(ROOT))
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, copy)
        shutil.copy(command, Path(scratch, name))
        kind = "zip" if "windows" in target else "gztar"
        return Path(shutil.make_archive(str(folder.resolve() / name), kind, scratch, name))


def try_wheel(folder: Path) -> None:
    """Installs the wheel in a new environment, and tries its command."""
    with TemporaryDirectory() as scratch:
        venv.create(scratch, with_pip=True)
        programs = Path(scratch, "Scripts" if sys.platform == "win32" else "bin")
        wheels = [str(wheel) for wheel in folder.glob("*.whl")]
        subprocess.run([str(programs / "python"), "-m", "pip", "install", "--no-index", *wheels], check=True)
        try_command(programs / "flexia")


def crates_in_order() -> list[str]:
    """The crates to publish, each after those that it depends on."""
    arguments = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    packages: list[dict[str, Any]] = json.loads(subprocess.check_output(arguments, cwd=ROOT))["packages"]
    # Cargo leaves a development dependency without a version out of the package.
    needs = {
        package["name"]: sorted(own["name"] for own in package["dependencies"] if "path" in own and own["req"] != "*")
        for package in packages
        if package["publish"] != []
    }
    return list(TopologicalSorter(needs).static_order())


def run_cargo(arguments: Sequence[str]) -> tuple[int, str]:
    done = subprocess.run(["cargo", *arguments], cwd=ROOT, stderr=subprocess.PIPE, encoding="utf-8", check=False)
    return done.returncode, done.stderr


def publish(cargo: Callable[[Sequence[str]], tuple[int, str]] = run_cargo) -> None:
    """Publishes the crates. After a failure it can be run again, since it skips those that are already published."""
    for crate in crates_in_order():
        status, messages = cargo(["publish", "--locked", "--package", crate])
        print(messages, end="", file=sys.stderr)
        if status != 0 and "already exists on" not in messages and "is already uploaded" not in messages:
            sys.exit(f"{crate} was not published, nor were the crates after it")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    steps = parser.add_subparsers(dest="step", required=True)
    steps.add_parser("check", help=check.__doc__).add_argument("tag")
    steps.add_parser("archive", help="Packs the release build for a target into dist/archives.").add_argument("target")
    steps.add_parser("try-wheel", help="Installs the wheel in dist/python, and tries its command.")
    steps.add_parser("order", help="Prints the crates in the order in which they are published.")
    steps.add_parser("publish", help="Publishes the crates to crates.io.")
    arguments = parser.parse_args()
    if arguments.step == "check":
        check(arguments.tag)
    elif arguments.step == "archive":
        program = "flexia.exe" if "windows" in arguments.target else "flexia"
        command = ROOT / "target" / arguments.target / "release" / program
        print(archive(arguments.target, command, ROOT / "dist/archives"))
    elif arguments.step == "try-wheel":
        try_wheel(ROOT / "dist/python")
    elif arguments.step == "order":
        print("\n".join(crates_in_order()))
    else:
        publish()


if __name__ == "__main__":
    main()
