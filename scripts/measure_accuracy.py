#!/usr/bin/env python3
"""Measures accuracy, and rewrites the tables of the README and the docs.

FLEXIA_DATA names the folder of treebanks. FLEXIA names the binary; if it is not set, cargo builds one.
"""

import argparse
import difflib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from accuracy import annotating, inflection, markdown, methods, names, readings, reviewing, tagging
from accuracy.runner import MeasurementError, Runner
from output import replacing

ROOT = Path(__file__).resolve().parent.parent


class Table(NamedTuple):
    """A generated table between markers in a Markdown page, or a plot. A quick one needs no training, only seconds."""

    name: str
    file: str
    measure: Callable[[Runner], str]
    is_quick: bool = False

    def placed_in(self, old: str, text: str) -> str:
        """Returns the file's content `old` with this table replaced by `text`."""
        try:
            return markdown.with_table(old, self.name, text) if self.file.endswith(".md") else text
        except MeasurementError as error:
            raise MeasurementError(f"{self.file}: {error}") from None


TABLES = [
    Table("headline", "README.md", tagging.headline, is_quick=True),
    Table("bundled", "docs/accuracy.md", tagging.bundled, is_quick=True),
    Table("genres", "docs/accuracy.md", tagging.genres, is_quick=True),
    Table("readings", "docs/accuracy.md", readings.readings, is_quick=True),
    Table("confidence", "docs/accuracy.md", annotating.confidence, is_quick=True),
    Table("audit", "docs/accuracy.md", annotating.audit, is_quick=True),
    Table("segmentation", "docs/raw-text.md", tagging.segmentation, is_quick=True),
    Table("multiwords", "docs/raw-text.md", tagging.multiwords),
    Table("trained", "docs/accuracy.md", tagging.trained),
    Table("unknown-words", "docs/accuracy.md", tagging.unknown_words),
    Table("candidates", "docs/accuracy.md", tagging.candidates),
    Table("word-kinds", "docs/methods.md", methods.word_kinds),
    Table("methods", "docs/methods.md", methods.methods),
    Table("learning-curve", "docs/images/learning-curve.svg", methods.learning_curve),
    Table("classes", "docs/methods.md", methods.classes),
    Table("estimates", "docs/methods.md", methods.estimates),
    Table("morphorueval", "docs/accuracy.md", tagging.morphorueval),
    Table("inflection", "docs/accuracy.md", inflection.inflection),
    Table("names", "docs/inflecting.md", names.names),
    Table("retraining", "docs/annotating.md", annotating.retraining),
    Table("review", "docs/reviewing.md", reviewing.savings),
    Table("review-plot", "docs/images/review-savings.svg", reviewing.plot),
]


def refresh(tables: Iterable[Table], runner: Runner, check: bool) -> list[str]:
    """Prints a diff for each stale table, rewrites it unless `check` is set, and returns the stale tables' names."""
    stale = []
    for table in tables:
        print("measuring", table.name, file=sys.stderr)
        text = table.measure(runner)
        # The page is read after measuring, so that edits made during a long measurement are not lost.
        path = ROOT / table.file
        old = path.read_text(encoding="utf-8")
        new = table.placed_in(old, text)
        if new == old:
            continue
        stale.append(table.name)
        before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
        sys.stdout.writelines(difflib.unified_diff(before, after, table.file, "measured", n=0))
        if not check:
            with replacing(path) as file:
                file.write(new.encode())
    return stale


def find_binary() -> Path:
    if name := os.environ.get("FLEXIA"):
        if found := shutil.which(name):
            return Path(found).resolve()
        raise MeasurementError(f"FLEXIA names {name}, which is not a program")
    build = ["cargo", "build", "--bin", "flexia", "--message-format", "json-render-diagnostics"]
    messages = map(json.loads, subprocess.check_output(build, cwd=ROOT).splitlines())
    return next(Path(message["executable"]) for message in messages if message.get("executable"))


def parse_arguments(arguments: list[str]) -> argparse.Namespace:
    listing = "".join(f"  {table.name:16}{table.file}{' (quick)' if table.is_quick else ''}\n" for table in TABLES)
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"tables:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="TABLE", help="the tables to measure (default: all)")
    parser.add_argument("--quick", action="store_true", help="measure the quick tables, and any that are named")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a table is stale")
    parser.add_argument("--cache", type=Path, metavar="FOLDER", help="keep models and slow results here for later runs")
    options = parser.parse_args(arguments)
    if unknown := sorted(set(options.names) - {table.name for table in TABLES}):
        parser.error(f"no table is called {unknown[0]}; --help lists them")
    if not os.environ.get("FLEXIA_DATA"):
        parser.error("FLEXIA_DATA must name the folder of treebanks; see ud-data/README.md")
    return options


def main(arguments: list[str]) -> None:
    options = parse_arguments(arguments)
    tables = [table for table in TABLES if table.name in options.names or (options.quick and table.is_quick)] or TABLES
    try:
        # Report missing table markers before any slow work.
        for table in tables:
            table.placed_in((ROOT / table.file).read_text(encoding="utf-8"), "")
        with tempfile.TemporaryDirectory() as scratch:
            cache = options.cache or Path(scratch)
            cache.mkdir(parents=True, exist_ok=True)
            runner = Runner(find_binary(), Path(os.environ["FLEXIA_DATA"]), cache, Path(scratch))
            stale = refresh(tables, runner, options.check)
    except (MeasurementError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    if stale and options.check:
        sys.exit(f"error: stale tables; rewrite them with `scripts/measure_accuracy.py {' '.join(stale)}`")


if __name__ == "__main__":
    main(sys.argv[1:])
