"""Checks what was built from the copy of scripts/russian_only.py. Arguments: that copy, its binary and its wheel."""

import os
import subprocess
import sys
import zipfile
from email import message_from_bytes
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
LICENSE = "(MIT OR Apache-2.0) AND CC-BY-SA-3.0 AND CC-BY-SA-4.0"


def languages_in(content: bytes) -> set[str]:
    """The languages whose model or dictionary is in these bytes, judged by a sample from the middle of each file."""
    found = set()
    for path in [*ROOT.glob("models/*/*.model"), *ROOT.glob("dictionaries/*/*.dict")]:
        data = path.read_bytes()
        if data[len(data) // 2 :][:4096] in content:
            found.add(path.stem)
    return found


def check_command(command: list[str], environment: dict[str, str]) -> None:
    def run(*arguments: str) -> subprocess.CompletedProcess[str]:
        line = [*command, *arguments]
        return subprocess.run(line, input="Кошки спят.", capture_output=True, encoding="utf-8", env=environment)

    assert run("tag", "-l", "ru", "--output-format", "lemmas").stdout == "кошка спать .\n"
    for arguments in [("tag", "-l", "bg"), ("train", "--dict", "bg", "-o", os.devnull)]:
        refusal = run(*arguments)
        assert refusal.returncode == 1 and "this build has: ru\n" in refusal.stderr, refusal


def check_wheel(path: Path) -> None:
    with zipfile.ZipFile(path) as wheel, TemporaryDirectory() as folder:
        files = {name: wheel.read(name) for name in wheel.namelist()}
        wheel.extractall(folder)
        check_command([sys.executable, "-S", "-m", "flexia"], {**os.environ, "PYTHONPATH": folder})
    assert languages_in(b"".join(files.values())) == {"ru"}
    described = {name.split(".dist-info/")[1]: content for name, content in files.items() if ".dist-info/" in name}
    metadata = message_from_bytes(described["METADATA"])
    assert metadata["License-Expression"] == LICENSE
    notices = {"LICENSE-APACHE", "LICENSE-MIT", "dictionaries/positional/LICENSE", "dictionaries/ru/LICENSE"}
    notices |= {"models/ru/LICENSE", "models/ru/card.toml"}
    assert set(metadata.get_all("License-File")) == notices
    # This covers the bill of materials too, which repeats the licence of each crate.
    for name, content in described.items():
        assert name == "RECORD" or not (b"BY-NC" in content or b"GPL-2.0" in content), name


def main() -> None:
    sources, binary, wheel = map(Path, sys.argv[1:])
    assert set().union(*(languages_in(path.read_bytes()) for path in sources.rglob("*") if path.is_file())) == {"ru"}
    assert languages_in(binary.read_bytes()) == {"ru"}
    check_command([str(binary)], dict(os.environ))
    check_wheel(wheel)
    print("The binary and the wheel hold Russian alone, and say so.")


if __name__ == "__main__":
    main()
