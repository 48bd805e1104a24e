#!/usr/bin/env python3
"""Measures every method of `flexia compare`, and rewrites the tables and the plot of docs/methods.md.

FLEXIA_DATA names the folder of treebanks. FLEXIA names the binary, which is otherwise built with cargo.
"""

import json
import os
import platform
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/methods.md"
CORPORA = ["conll2000", "bg-btb", "ru-gsd", "et-ewt", "uk-parlamint"]

Results = dict[str, dict[str, Any]]


def compare(corpus: str, *flags: str) -> Results:
    folder = Path(os.environ["FLEXIA_DATA"]).resolve() / corpus
    extension = "txt.gz" if corpus == "conll2000" else "conllu"
    files = ["--train", f"{folder}/train.{extension}", "--test", f"{folder}/test.{extension}"]
    program = [os.environ["FLEXIA"]] if "FLEXIA" in os.environ else ["cargo", "run", "--release", "--quiet", "--"]
    print("measuring", corpus, *flags, file=sys.stderr)
    results: Results = json.loads(subprocess.check_output([*program, "compare", "--json", *files, *flags], cwd=ROOT))
    return results


def table(header: list[str], rows: dict[str, list[float]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1)]
    lines += [[name, *(f"{value:.2f}" for value in values)] for name, values in rows.items()]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"^model name\s*: (.+)", info.read_text(), re.MULTILINE) if info.exists() else None
    return found[1] if found else platform.machine()


def measure() -> dict[str, str]:
    """The text of each generated part of the page."""
    curve = ["--curve", "docs/images/learning-curve.svg"]
    results = {corpus: compare(corpus, *(curve if corpus == "uk-parlamint" else [])) for corpus in CORPORA}
    english = results["conll2000"]
    accuracy = {f"`{name}`": [results[corpus][name]["accuracy"] for corpus in CORPORA] for name in english}
    keys = ["known", "unknown", "ambiguous", "train_seconds", "tag_seconds"]
    details = {f"`{name}`": [result[key] for key in keys] for name, result in english.items()}

    estimates = {}
    for unknown in ["uniform", "hapax", "product", "suffix"]:
        flags = ["--methods", "bigram", "--unknown", unknown, "--estimate"]
        runs = [
            compare(corpus, *flags, estimate) for corpus in ["conll2000", "ru-gsd"] for estimate in ["ml", "add-half"]
        ]
        estimates[f"`{unknown}`"] = [run["bigram"]["accuracy"] for run in runs]

    classes = compare("et-ewt", "--methods", "bigram,context", "--classes", "docs/examples/estonian-classes.tsv")
    stages = {"before": classes["bigram"]["readings"]["before"]}
    stages |= {f"after `{name}`": result["readings"]["after"] for name, result in classes.items()}
    readings = {name: [stage["per_word"], stage["ambiguous"], stage["recall"]] for name, stage in stages.items()}
    return {
        "accuracy": table(["method", *CORPORA], accuracy),
        "details": table(["method", "known", "unknown", "ambiguous", "training, s", "tagging, s"], details)
        + f"\nTimes are from one run on {os.cpu_count()} cores ({processor()}).\n",
        "estimates": table(
            ["`--unknown`", "conll2000, `ml`", "conll2000, `add-half`", "ru-gsd, `ml`", "ru-gsd, `add-half`"], estimates
        ),
        "classes": table(["", "readings per word", "ambiguous words, %", "gold tag kept, %"], readings),
    }


def main() -> None:
    if len(sys.argv) > 1 or "FLEXIA_DATA" not in os.environ:
        sys.exit(__doc__)
    tables = measure()
    page = PAGE.read_text(encoding="utf-8")
    for name, text in tables.items():
        before, start, rest = page.partition(f"<!-- {name} -->\n")
        _, end, after = rest.partition(f"<!-- /{name} -->\n")
        if not end:
            sys.exit(f"{PAGE}: the marks of the table {name!r} are missing")
        page = f"{before}{start}\n{text}\n{end}{after}"
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
