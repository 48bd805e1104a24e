#!/usr/bin/env python3
"""Compare Flexia with rumorph, natasha, pymorphy3 and UDPipe, and print the results as Markdown.

Build first with `cargo build --release`, and set FLEXIA_DATA to the folder of treebanks. Any of the other taggers that
this interpreter lacks are installed from PyPI into the cache folder. Needs Linux or macOS.
"""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from pathlib import Path

from bench import install, revision
from bench.measurements import EXTRA_RUNS, GSD_TEST, GSD_TRAIN, ROOT, SPEED_TEXT, TAIGA_TEST, Bench, Result

ONE_THREAD = ["--threads", "1"]
TAIGA_ROWS: dict[str, Callable[[Bench], Result]] = {
    "context": lambda bench: bench.flexia_row("Flexia", ONE_THREAD),
    "threads": lambda bench: bench.flexia_row("Flexia, 2 threads", ["--threads", "2"]),
    "hmm": lambda bench: bench.flexia_row("Flexia HMM", [*ONE_THREAD, "--engine", "hmm"]),
    "avx2": lambda bench: bench.flexia_row("Flexia, AVX2", ONE_THREAD, simd="avx2"),
    "portable": lambda bench: bench.flexia_row("Flexia, portable", ONE_THREAD, simd="portable"),
    "rumorph": lambda bench: bench.peer_row("rumorph", ["rumorph"]),
    "natasha": lambda bench: bench.peer_row("natasha", ["natasha"]),
    "pymorphy3": lambda bench: bench.peer_row("pymorphy3", ["pymorphy3"]),
}
GSD_ROWS: dict[str, Callable[[Bench], Result]] = {
    "gsd": lambda bench: bench.flexia_row("Flexia with ru.dict", ONE_THREAD, bench.flexia_on_gsd()),
    "udpipe": lambda bench: bench.peer_row("UDPipe 1", ["udpipe", bench.udpipe_on_gsd()], GSD_TEST),
}
ROWS = [*TAIGA_ROWS, *GSD_ROWS, "lookup", "raw", "python", "table"]
PLOTTED = {"context", "hmm", "rumorph", "natasha", "pymorphy3"}
MODULES = {
    "rumorph": ["rumorph"],
    "natasha": ["natasha"],
    "pymorphy3": ["pymorphy3", "dawg"],
    "udpipe": ["ufal.udpipe"],
    "lookup": ["rumorph"],
}
SCORES = {"upos": "UPOS", "feats": "FEATS", "cng": "Case, number, gender", "lemma": "Lemma", "folded": "Folded lemma"}


def print_table(title: str, header: list[str], rows: Iterable[list[str]]) -> None:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    print(f"\n{title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def rate(words_per_second: float) -> str:
    return f"{float(f'{words_per_second:.3g}'):,.0f}"


def megabytes(size: int) -> str:
    return f"{size / 1e6:.1f}"


def print_results(title: str, results: Iterable[Result], rumorph: Result | None) -> None:
    header = ["Tagger", "Words/s", "× rumorph", "Peak MB", "Start-up ms", "Model MB", *SCORES.values()]
    rows = [
        [
            result.name,
            rate(result.words_per_second),
            f"{result.words_per_second / rumorph.words_per_second:.1f}" if rumorph else "–",
            megabytes(result.peak_bytes),
            f"{result.start_seconds * 1000:,.0f}",
            megabytes(result.model_bytes),
            *(f"{result.scores[name]:.2f}" if name in result.scores else "–" for name in SCORES),
        ]
        for result in results
    ]
    if rows:
        print_table(title, header, rows)


def run_rows(bench: Bench, rows: dict[str, Callable[[Bench], Result]], chosen: list[str]) -> dict[str, Result]:
    """Measures the rows in rotation, so that a temporary slowdown of the machine cannot affect one row alone."""
    results: dict[str, Result] = {}
    once = replace(bench, runs=1)
    for turn, name in product(range(1, bench.runs + 1), filter(chosen.__contains__, rows)):
        print(f"Measuring {name}, run {turn}", file=sys.stderr)
        result = rows[name](once)
        results[name] = result.merged(results.get(name, result))
    for _, result in product(range(bench.runs * EXTRA_RUNS), results.values()):
        if result.try_again:
            result.words_per_second = max(result.words_per_second, result.try_again())
    return results


def revision_rows(name: str, folder: Path, with_avx2: bool) -> dict[str, Callable[[Bench], Result]]:
    def row(label: str, simd: str) -> Callable[[Bench], Result]:
        binary = revision.binary(folder)
        return lambda bench: replace(bench, flexia=binary, sources=folder).flexia_row(label, ONE_THREAD, simd=simd)

    labels = {f"Flexia at {name}": ""} | ({f"Flexia at {name}, AVX2": "avx2"} if with_avx2 else {})
    return {label: row(label, simd) for label, simd in labels.items()}


def run(bench: Bench, chosen: list[str], revisions: list[str], memory: int | None, plot: Path | None) -> None:
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Speed on {len(bench.forms):,} words, {bench.runs} runs; {machine}.")
    if "avx2" in chosen and not bench.has_instructions("avx2"):
        print("Leaving out the AVX2 rows: this processor does not support AVX2.", file=sys.stderr)
        chosen = [name for name in chosen if name != "avx2"]
    earlier: dict[str, Callable[[Bench], Result]] = {}
    for name in revisions:
        earlier |= revision_rows(name, revision.checkout(ROOT, name, bench.cache), "avx2" in chosen)
    taiga = run_rows(bench, TAIGA_ROWS | earlier, [*chosen, *earlier])
    print_results("As shipped; accuracy on Taiga test:", taiga.values(), taiga.get("rumorph"))
    if plot:
        points = [[row.name, row.words_per_second, row.scores] for name, row in taiga.items() if name in PLOTTED]
        bench.plot(json.dumps(points), plot)
    gsd = run_rows(bench, GSD_ROWS, chosen)
    print_results("Trained on GSD; accuracy on GSD test:", gsd.values(), taiga.get("rumorph"))
    if "lookup" in chosen:
        lookups = {"running words": bench.lookup(distinct=False), "distinct words": bench.lookup(distinct=True)}
        rows = [[f"{n:,} {kind}", rate(a), rate(b), f"{a / b:.1f}"] for kind, (n, a, b) in lookups.items()]
        print_table("Lemmas without context:", ["Input", "Flexia words/s", "rumorph words/s", "Ratio"], rows)
    if {"raw", "python"} & set(chosen):
        rows = [[job, rate(speed)] for job, speed in bench.raw_text("python" in chosen).items()]
        print_table("Lemmas in context, one thread:", ["Job", "Words/s"], rows)
    if "table" in chosen:
        rows = [[job, f"{usage.seconds:.1f}", megabytes(usage.peak_bytes)] for job, usage in bench.million_rows()]
        print_table("A million rows, all cores:", ["Job", "Seconds", "Peak MB"], rows)
    if memory:
        sizes = sorted({size for size in (1, 10, 100) if size < memory} | {memory})
        rows = [[f"{n} M", *(megabytes(bench.piped_peak(n * 10**6, new)) for new in (False, True))] for n in sizes]
        print_table("Peak MB on piped input:", ["Words", "Repeated text", "All different"], rows)


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def arguments() -> argparse.Namespace:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "flexia-benchmark"
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--only", nargs="*", choices=ROWS, metavar="ROW", help=f"measure only these rows, out of: {' '.join(ROWS)}")
    add("--revision", action="append", default=[], metavar="REV", help="add rows for Flexia at this git revision")
    add("--runs", type=positive, default=3, metavar="N", help="keep the best of N runs (default: 3)")
    add("--plot", type=Path, metavar="SVG", help="plot accuracy against speed in this file")
    add(
        "--memory",
        type=positive,
        nargs="?",
        const=100,
        metavar="N",
        help="also measure peak memory on up to N million piped words (N defaults to 100)",
    )
    add(
        "--text", type=Path, metavar="CONLLU", help=f"the text to measure speed on (default: $FLEXIA_DATA/{SPEED_TEXT})"
    )
    add(
        "--flexia",
        type=Path,
        default=ROOT / "target" / "release" / "flexia",
        metavar="FILE",
        help="the binary to measure",
    )
    add(
        "--cache",
        type=Path,
        default=cache,
        metavar="DIR",
        help=f"the folder for the other taggers, UDPipe's model and built revisions (default: {cache})",
    )
    return parser.parse_args()


def main() -> None:
    args = arguments()
    if not os.environ.get("FLEXIA_DATA"):
        sys.exit("Set FLEXIA_DATA to the folder of treebanks; scripts/get_treebanks.py downloads them.")
    data = Path(os.environ["FLEXIA_DATA"])
    text = args.text or data / SPEED_TEXT
    chosen = list(ROWS if args.only is None else args.only)
    if "python" in chosen and not install.imports(Path(sys.executable), "from flexia import Tagger"):
        print("Leaving out the Python row: this interpreter has no flexia package.", file=sys.stderr)
        chosen = [name for name in chosen if name != "python"]
    if args.plot and not PLOTTED & set(chosen):
        sys.exit("--plot needs a one-thread row that is scored on Taiga")

    # A run takes minutes, so missing files are reported before it starts.
    needed = {text: "name another text with --text"}
    fetch = "get it with scripts/get_treebanks.py"
    needed |= {data / TAIGA_TEST: fetch} if args.revision or TAIGA_ROWS.keys() & chosen else {}
    needed |= {data / GSD_TRAIN: fetch, data / GSD_TEST: fetch} if GSD_ROWS.keys() & chosen else {}
    if args.memory or set(chosen) - {"rumorph", "natasha", "pymorphy3", "udpipe"}:
        needed[args.flexia] = "run cargo build --release"
    for path, advice in needed.items():
        if not path.is_file():
            sys.exit(f"{path}: no such file; {advice}")

    modules = [module for name in chosen for module in MODULES.get(name, [])] + (["matplotlib"] if args.plot else [])
    try:
        args.cache.mkdir(parents=True, exist_ok=True)
        python = install.interpreter(modules, args.cache)
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(args.flexia.resolve(), python, data, text, args.cache, Path(scratch), args.runs)
            run(bench, chosen, args.revision, args.memory, args.plot)
    except (OSError, RuntimeError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
